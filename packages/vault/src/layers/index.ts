export { isWithin, type LayerMoves, movedPath, moveLayers } from './move.js'
export { type LayerSurvey, surveyLayer } from './survey.js'
