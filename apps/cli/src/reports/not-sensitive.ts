import { CoffretError } from '@coffret/base'
import type { Project } from '@coffret/project'
import { secretNames } from '@coffret/project/variables'
import type { Environment } from '@coffret/vault/internal'
import { say } from '../ui/output.js'
import { printable } from '../ui/text.js'

interface Exposed {
  environment: Environment
  name: string
}

/** Those that their folder's schema calls no secret. They stay listed: whoever left could have edited that file. */
export function notSensitive<T extends Exposed>({ root }: Project['location'], exposed: readonly T[]): Set<T> {
  const folders = new Set(exposed.map(({ environment }) => environment.layer))
  return new Set(
    [...folders].flatMap((folder) => {
      try {
        const isSecret = secretNames({ root, folder })
        return exposed.filter(({ environment, name }) => environment.layer === folder && !isSecret(name))
      } catch (error) {
        if (error instanceof CoffretError) return []
        throw error
      }
    }),
  )
}

/** A name that is a secret in any folder is left out. */
export function sayNotSensitive(exposed: readonly Exposed[], harmless: ReadonlySet<Exposed>): void {
  const secrets = new Set(exposed.filter((each) => !harmless.has(each)).map(({ name }) => name))
  const names = [...new Set(exposed.map(({ name }) => name))].filter((name) => !secrets.has(name))
  if (names.length > 0) say(`The schema marks these as not sensitive: ${printable(names.join(', '))}.`)
}
