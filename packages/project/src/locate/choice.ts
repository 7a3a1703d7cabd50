import { CoffretError } from '@coffret/base'
import type { AccessLog } from '@coffret/vault/internal'
import type { Context } from '../context.js'

/** Which environments a call is about, lowest first. */
export interface EnvironmentChoice {
  names: string[]
  /** The variable that named them, if one did. */
  variable?: string
}

export function chooseEnvironments({ env, global }: Context, given?: string | readonly string[]): EnvironmentChoice {
  // The personal vault has one environment unless asked for another, whatever the shell has set for a project.
  const variable =
    given === undefined && !global ? ['COFFRET_ENV', 'NODE_ENV'].find((name) => env[name]?.trim()) : undefined
  const list = given ?? (variable && env[variable]) ?? 'development'
  const names = [list]
    .flat()
    .flatMap((each) => each.split(','))
    .map((name) => name.trim())
  if (names.length === 0 || names.includes('')) {
    throw new CoffretError('usage', 'an environment name is empty', 'Give one name, or several as a,b.')
  }
  return { names, ...(variable && { variable }) }
}

export function chooseOne(context: Context, given?: string): EnvironmentChoice & { name: string } {
  const choice = chooseEnvironments(context, given)
  const [name, another] = choice.names
  if (name !== undefined && another === undefined) return { ...choice, name }
  throw new CoffretError(
    'usage',
    `this works on one environment, not on ${choice.names.join(',')}`,
    'Pick one with -e.',
  )
}

/** Someone who set NODE_ENV for another purpose needs to be told that it chose the environment. */
export function explainChoice(error: unknown, { variable }: EnvironmentChoice): unknown {
  if (!variable || !(error instanceof CoffretError) || !error.reason.startsWith('there is no environment')) return error
  return new CoffretError(error.code, `${error.reason}, which ${variable} asks for`, error.hint)
}

/** The name of a member's personal environment, if they have made one that loads in this folder. */
export function personalEnvironment(log: AccessLog, member: string, folders: readonly string[]): string | undefined {
  return log.environments.find((each) => each.personal && each.creator === member && folders.includes(each.layer))?.name
}
