import type { ExtractSchema } from 'hono/types'
import type { accountRoutes } from './account-routes.js'
import type { projectRoutes } from './project-routes.js'
import type { teamRoutes } from './team-routes.js'

// What the page gets under /dashboard/api, read off the routes. It imports this file, so it must hold only types.

type Api = ExtractSchema<ReturnType<typeof accountRoutes>> &
  ExtractSchema<ReturnType<typeof teamRoutes>> &
  ExtractSchema<ReturnType<typeof projectRoutes>>

export type Visit = Api['/session']['$get']['output']
export type Account = NonNullable<Visit['account']>
export type Invitation = Api['/invitation']['$post']['output']
export type SignIn = Api['/sessions']['$get']['output'][number]
export type LoginRequest = Api['/logins/:code']['$get']['output']
export type Team = Api['/team']['$get']['output']
export type Project = Api['/projects/:id']['$get']['output']
export type AuditChoices = Api['/projects/:id/audit/choices']['$get']['output']
type AuditPage = Api['/projects/:id/audit']['$get']['output']
export type AuditEvent = AuditPage['items'][number]
export type Page<Item> = Omit<AuditPage, 'items'> & { items: Item[] }
export type { Device, Environment, Version } from './view.js'
