import { knownEnvironments, knownVariables } from '@coffret/project/edit'
import { contextFor } from '../support/context.js'

/** A shell puts an offer on the command line as it is, so only names that need no quotes are offered. */
const isPlain = (name: string) => /^[\p{L}\p{N}_][\p{L}\p{N}_.@+-]*$/u.test(name)

/** The names that may stand for the last of `typed`, in the project and environment that the other words pick. */
export function namesToOffer(kind: 'environments' | 'variables', typed: readonly string[]): string[] {
  // bash makes three words of --env=NAME.
  const words = typed.slice(0, -1).filter((word) => word !== '=')
  const given = (short: string, long: string) =>
    words
      .map((word, at) =>
        word === short || word === long ? words[at + 1] : new RegExp(`^(?:${long}=|${short})(.+)`).exec(word)?.[1],
      )
      .findLast(Boolean)
  const context = contextFor({
    global: words.includes('-g') || words.includes('--global'),
    vault: given('-V', '--vault'),
  })
  if (kind === 'variables') return knownVariables(context, given('-e', '--env')).filter(isPlain)
  const earlier = (typed.at(-1) ?? '').replace(/^=/, '').split(',').slice(0, -1)
  if (!earlier.every(isPlain)) return []
  return knownEnvironments(context)
    .filter((name) => isPlain(name) && !earlier.includes(name))
    .map((name) => [...earlier, name].join())
}
