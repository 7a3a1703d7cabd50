import { knownEnvironments } from '@coffret/project/edit'
import { contextFor } from './context.js'

const STANDARD = ['development', 'staging', 'production']

/**
 * The environment that one of these stray words stands for, as `production`, `prod` and `--production` do. It is
 * safe to show, which the words are not: any of them may be a secret.
 */
export function environmentMeant(words: readonly string[], context = contextFor({})): string | undefined {
  const known = knownEnvironments(context)
  const names = known.length > 0 ? known : STANDARD
  const bare = words.map((word) => word.replace(/^--?/, ''))
  return (
    names.find((name) => bare.includes(name)) ??
    names.find((name) => bare.some((word) => /^(dev|prod|stag)/.test(word) && name.startsWith(word)))
  )
}
