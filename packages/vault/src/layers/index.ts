export { isWithin, type LayerMoves, movedPath, moveLayers } from './move.js'
export { findUndoneMoves, moveBack } from './move-back.js'
export { movedTo } from './moved.js'
export { joinedLayers, type LayerSurvey, surveyLayer } from './survey.js'
