export { isWithin, type LayerMoves, movedPath, moveLayers } from './move.js'
export { joinedLayers, type LayerSurvey, surveyLayer } from './survey.js'
