import { isAbsolute, join, relative, resolve, sep } from 'node:path'
import { CoffretError } from '@coffret/base'
import type { ConfigSyncState } from '../configsync/read.js'
import { type Caller, DEFAULT_SECTION } from '../types.js'
import { emptyPlan, explained, holdable, type Plan, variablesOf } from './plan.js'

/** Paths start at the home folder, with forward slashes. */
export interface PlannedFiles {
  contents: Map<string, Buffer>
  /** Tracked, with no stored content. */
  others: string[]
  /** When the contents were pushed, in milliseconds. */
  time: number
}

function pathBelow(home: string, typed: string): string | undefined {
  const absolute = /^~[\\/]/.test(typed) ? join(home, typed.slice(2)) : typed
  if (!isAbsolute(absolute) || absolute.includes('\0')) return undefined
  const way = relative(home, resolve(absolute))
  return way === '' || way.split(sep)[0] === '..' || isAbsolute(way) ? undefined : way.split(sep).join('/')
}

function filesOf(plan: Plan, { files, tracked, time }: ConfigSyncState, home: string): PlannedFiles {
  const contents = new Map<string, Buffer>()
  const listed = new Set<string>()
  for (const { path: typed, content } of files) {
    const path = pathBelow(home, typed)
    if (!path) continue
    listed.add(path)
    if (content instanceof CoffretError) plan.left.push({ what: typed, why: explained(content), error: content })
    else if (!contents.has(path)) contents.set(path, content)
    else if (!contents.get(path)?.equals(content)) {
      plan.left.push({
        what: `a second content of ${typed}`,
        why: 'only one version of a path is kept, that of the active environment',
      })
    }
  }
  for (const typed of new Set([...files.map(({ path }) => path), ...tracked])) {
    const why = 'the personal vault holds only paths inside the home folder, and this one is outside it or relative'
    if (!pathBelow(home, typed)) plan.left.push({ what: typed || 'an entry with no path', why })
  }
  const others = new Set(tracked.flatMap((typed) => pathBelow(home, typed) ?? []))
  return { contents, others: [...others].filter((path) => !listed.has(path)), time }
}

export function planConfigSync(state: ConfigSyncState, name: string, caller: Caller & { home: string }) {
  const plan = emptyPlan('configsync')
  const values = new Map<string, string>()
  for (const [variable, stored] of state.variables) {
    // This is where a push would take it from.
    const value = stored ?? (Object.hasOwn(caller.env, variable) ? caller.env[variable] : undefined)
    if (value === undefined) plan.left.push({ what: variable, why: 'it is tracked, but is neither stored nor set' })
    else values.set(variable, value)
  }
  for (const [secret, value] of state.secrets) {
    if (value instanceof CoffretError) {
      plan.left.push({ what: `the secret ${secret}`, why: explained(value), error: value })
      continue
    }
    if ((values.get(secret) ?? value) !== value) {
      plan.left.push({ what: `the variable ${secret}`, why: 'the secret of that name takes its place' })
    }
    values.set(secret, value)
  }
  const files = filesOf(plan, state, caller.home)
  const fault = plan.left.find(({ error }) => error)?.error
  if (fault && files.contents.size === 0 && ![...state.secrets.values()].some((each) => typeof each === 'string'))
    throw fault

  const origin = "ConfigSync's secrets and variables"
  plan.layers.push({
    name,
    layer: '',
    origin,
    content: holdable(plan, origin, [[DEFAULT_SECTION, variablesOf(values)]]),
  })
  for (const what of state.extras) plan.left.push({ what, why: 'Coffret keeps only files and variables' })
  return { plan, files }
}
