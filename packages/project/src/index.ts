export { hasCredentials, schemeOf, URL_FORMS, withoutCredentials } from './backend-url.js'
export type { Context } from './context.js'
export { type MemberSession, type OpenOptions, Project } from './project.js'
