import { isatty } from 'node:tty'
import { CoffretError } from '@coffret/base'
import { type Site, secretNames } from '@coffret/project/variables'
import { warn } from './output.js'

/** Tells whose values a table shows in full: all with `--reveal`, and on a terminal those that the schema calls no secret. */
export function shownInFull(place: Site['place'], reveal: boolean): (name: string) => boolean {
  if (reveal || !isatty(1)) return () => reveal
  try {
    const isSecret = secretNames(place)
    return (name) => !isSecret(name)
  } catch (error) {
    if (!(error instanceof CoffretError)) throw error
    warn(`every value is masked, as ${error.reason}`)
    return () => false
  }
}
