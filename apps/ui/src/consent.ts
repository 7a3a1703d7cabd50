import { type Environment, placeName, type Reencryption } from '@coffret/vault/internal'
import { planOf } from './visit.js'

export interface Outcome {
  /** What the action would do. It is done when the request comes again with this `plan`. */
  effects: string[]
  plan: string
  done?: string
  /** What could not be re-encrypted, and who can finish it. */
  unfinished?: string[]
  /** Shown this once. */
  token?: string
}

export const listed = (environments: readonly Environment[]): string =>
  environments.map(placeName).join(', ') || 'no environment'

/** Acts only if the user has agreed to exactly these effects. */
export async function withConsent(
  agreed: string | undefined,
  all: readonly (string | false | undefined)[],
  act: () => Promise<Pick<Reencryption, 'unfinished'> & { said: string; token?: string }>,
): Promise<Outcome> {
  const effects = all.filter((each) => typeof each === 'string')
  const plan = planOf(effects)
  if (agreed !== plan) return { effects, plan }
  const { said, token, unfinished } = await act()
  const left = unfinished.map(
    ({ environment, error }) => `${placeName(environment)} is not re-encrypted: ${error.message}`,
  )
  return { effects, plan, done: said, token, unfinished: left }
}

export const alsoBases = (name: string, bases: readonly Environment[]) =>
  bases.length > 0 && `${name} also gets to read ${listed(bases)}, which it inherits from.`
