import { addressFinder } from './address.js'
import { createAudit } from './audit.js'
import { BodyBudget } from './body-budget.js'
import type { Config } from './config.js'
import type { Database } from './database/database.js'
import { createLimits, useOnce } from './limits.js'
import type { Logger } from './logger.js'
import type { Module, Request, Services } from './module.js'
import { Refusal } from './refusal.js'
import { MIB } from './sizes.js'
import { createQuota } from './usage.js'
import { Gate } from './vault/gate.js'
import { Logs } from './vault/logs.js'
import { createProjects } from './vault/projects.js'
import { checkDigest } from './vault/signature.js'

export interface Platform {
  database: Database
  config: Config
  log: Logger
  now(): number
}

export function createServices({ database, config, log, now }: Platform, modules: readonly Module[]) {
  const findAddress = addressFinder(config.proxies)
  const logs = new Logs(database)
  const upload = Math.max(config.maxBodyBytes, 64 * MIB)
  const basics = {
    ...database,
    config,
    log,
    now,
    audit: createAudit(database, now),
    limits: createLimits(database, now),
    requireRoom: createQuota(database, config.quotaBytes, now),
    bodies: { members: new BodyBudget(2 * upload, upload), strangers: new BodyBudget(64 * MIB, 16 * MIB) },
    projects: createProjects(database, logs),
    address: (c: Request) => findAddress(c.env.peer, c.req.header('x-forwarded-for')),
    url: (c: Request) => config.publicUrl ?? new URL(c.req.url).origin,
    useOnce: (nonce: string, expiresAt: number) => useOnce(database, nonce, expiresAt),
  }
  const gate = new Gate(basics, logs)
  const services: Services = {
    ...basics,
    async signedBy(c, project) {
      const { caller, signed } = await gate.admit(c, project)
      checkDigest(signed, new Uint8Array(await c.req.arrayBuffer()))
      const refusal = caller.exclusion()
      if (caller.member && !refusal) return caller.member
      throw refusal ?? new Refusal(403, 'not-member', 'this key is not a member of the project')
    },
    async accountOf(token) {
      for (const module of modules) {
        const account = await module.accountOf?.(token, services)
        if (account !== undefined) return account
      }
      return undefined
    },
  }
  return { services, gate }
}
