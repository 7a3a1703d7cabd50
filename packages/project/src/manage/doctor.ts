import { accessSync, constants, existsSync, readdirSync, statSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { CoffretError, fileError } from '@coffret/base'
import { randomBytes, sha256 } from '@coffret/crypto'
import { type AccessLog, type Finding, look, projectStatus, runTask, shortId } from '@coffret/vault/internal'
import { hasCredentials } from '../backend-url.js'
import { checkoutFindings } from '../checkout/findings.js'
import { git, plaintextWarning } from '../checkout/git.js'
import type { Context } from '../context.js'
import { PROJECT_FILE } from '../locate/project-file.js'
import { userFolder } from '../machine/folders.js'
import { ifPossible } from '../machine/notes.js'
import { Project } from '../project.js'
import { findSchema, readSchema } from '../variables/schema-file.js'

export interface Check {
  topic: 'project' | 'backend' | 'identity' | 'permissions' | 'environments' | 'schema' | 'git'
  level: 'ok' | 'warning' | 'error'
  message: string
  hint?: string | undefined
  exitCode?: number
}

/** Collects what a series of checks finds. */
class Checks {
  readonly all: Check[] = []

  ok(topic: Check['topic'], message: string): void {
    this.all.push({ topic, level: 'ok', message })
  }

  warn(topic: Check['topic'], message: string, hint?: string): void {
    this.all.push({ topic, level: 'warning', message, hint })
  }

  fail(topic: Check['topic'], { reason, hint, exitCode }: CoffretError): void {
    this.all.push({ topic, level: 'error', message: reason, hint, exitCode })
  }

  add(topic: Check['topic'], findings: readonly Finding[]): void {
    for (const { error, message, hint } of findings) {
      if (error) this.fail(topic, error)
      else this.warn(topic, message, hint)
    }
  }

  /** The step's result; undefined, with the failure noted, if it throws. */
  async attempt<T>(topic: Check['topic'], step: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await step()
    } catch (error) {
      if (!(error instanceof CoffretError)) throw error
      this.fail(topic, error)
      return undefined
    }
  }
}

/** Looks at everything that a working set-up needs, going on past a failure wherever it can. */
export async function diagnose(context: Context): Promise<Check[]> {
  const checks = new Checks()
  const project = await checks.attempt('project', () => Project.open(context))
  if (!project) return checks.all
  const { location } = project
  checks.ok(
    'project',
    `${shortId(location.id)}, from ${location.root ? join(location.root, PROJECT_FILE) : 'the token'}`,
  )
  if (location.root && hasCredentials(location.configuredUrl)) {
    checks.warn(
      'project',
      `${PROJECT_FILE} holds a password`,
      'Move the full URL to COFFRET_BACKEND, and change that password.',
    )
  }
  let log: AccessLog | undefined
  try {
    log = (await checks.attempt('backend', () => look(project.store())))?.log
    if (log) await checkVault(checks, project, log)
  } finally {
    await project.close()
  }
  checkHome(checks, context)
  if (await checks.attempt('schema', () => readSchema(location))) checks.ok('schema', `${findSchema(location)} reads`)
  if (location.root) await checkGit(checks, project, location.root, log)
  return checks.all
}

async function checkVault(checks: Checks, project: Project, log: AccessLog): Promise<void> {
  const store = project.store()
  checks.ok('backend', `${project.storage.backend.location} answers, and its access log verifies`)
  const identity = await checks.attempt('identity', () => runTask(project.identify(log)))
  if (!identity) return
  const { key, source } = identity
  const { fingerprint } = key.publicKey
  checks.ok('identity', `${log.nameOf(fingerprint)}, with ${source}`)
  if (process.platform !== 'win32' && ((ifPossible(() => statSync(source).mode) ?? 0) & 0o077) !== 0) {
    checks.warn('permissions', `${source} can be read by other users`, `Run \`chmod 600 ${source}\`.`)
  }
  if (log.environments.some((each) => log.may(fingerprint, 'write', each))) {
    await checks.attempt('backend', async () => {
      for (const warning of (await project.storage.backend.check?.()) ?? []) checks.warn('backend', warning)
      await probeWriting(project)
      checks.ok('permissions', 'the backend accepts changes')
    })
  }
  const status = await checks.attempt('environments', () => projectStatus({ store, key }))
  if (status?.findings.length === 0) checks.ok('environments', 'nothing is left to do')
  checks.add('environments', status?.findings ?? [])
}

async function probeWriting(project: Project): Promise<void> {
  const { folder } = project.storage
  // A write in a checkout would stage the vault, and a check must leave git as it is.
  if (project.isInRepository && folder !== undefined) {
    try {
      return accessSync(folder, constants.W_OK)
    } catch (error) {
      throw fileError(error, 'write', folder)
    }
  }
  const { backend } = project.store()
  const bytes = randomBytes(16)
  const key = `probes/${sha256(bytes)}`
  await backend.putObjects([{ key, bytes }])
  await backend.deleteObjects([key])
}

function checkHome(checks: Checks, { env }: Context): void {
  let folder = userFolder(env, 'state')
  while (folder && !existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder)
  if (folder && ifPossible(() => accessSync(folder, constants.W_OK) ?? true)) return
  checks.warn(
    'permissions',
    'this machine cannot remember what it has seen, so it would not notice a backend that lost changes, and keeps no offline copy',
    'Set COFFRET_HOME to a folder that you can write.',
  )
}

async function checkGit(checks: Checks, project: Project, root: string, log: AccessLog | undefined): Promise<void> {
  const { context, storage, isInRepository } = project
  const run = (...args: string[]) => git(context, root, args)
  if (run('rev-parse', '--is-inside-work-tree').status !== 0) {
    if (isInRepository)
      checks.warn(
        'git',
        'the vault is in no git repository, so this folder is its only copy',
        'Commit it, or back it up.',
      )
    return
  }
  const found = checks.all.length
  const vault = isInRepository && storage.folder ? relative(root, storage.folder) : undefined
  checks.add('git', await checkoutFindings(project, log))
  for (const path of vault ? [PROJECT_FILE, vault] : [PROJECT_FILE]) {
    if (run('status', '--porcelain', '--', path).output.length > 0) {
      checks.warn('git', `${path} has changes that are not committed`, `Run \`git add ${path}\` and commit.`)
    }
  }
  if (vault && !existsSync(join(root, vault, '.gitattributes'))) {
    checks.warn(
      'git',
      `${vault}/.gitattributes is missing, so git may change the vault's files and break their signatures`,
      'Restore it from git.',
    )
  }
  const isPlaintext = (name: string) =>
    /^\.env(\.|$)/.test(name) && !/\.(example|sample|template|enc|d\.ts)$/.test(name)
  for (const name of (ifPossible(() => readdirSync(root)) ?? []).filter(isPlaintext)) {
    const warning = plaintextWarning(context, join(root, name))
    if (warning) checks.warn('git', warning)
  }
  if (checks.all.length === found) checks.ok('git', 'the project is committed, and no .env file is')
}
