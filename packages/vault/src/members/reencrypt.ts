import { CoffretError } from '@coffret/base'
import type { AccessLog, Environment } from '../access/log.js'
import { listNames } from '../access/lookup.js'
import { commandAt, placeName } from '../names.js'
import type { Session } from '../store.js'
import { writeEnvironment } from '../write.js'

/** What became of the environments whose readers a change of access touched. */
export interface Reencryption {
  done: Environment[]
  /** The layers of bases that a grant has opened to the member too. */
  bases?: Environment[] | undefined
  /** Those still encrypted for their earlier readers, each with the cause and who can finish. */
  unfinished: { environment: Environment; error: CoffretError }[]
}

/** Brings each environment's ciphertext in line with its readers. One that fails does not stop the others. */
export async function reencrypt(
  session: Session,
  log: AccessLog,
  environments: readonly Environment[],
  note: string,
): Promise<Reencryption> {
  const result: Reencryption = { done: [], unfinished: [] }
  for (const environment of environments) {
    try {
      if (!log.may(session.key.publicKey.fingerprint, 'write', environment)) throw needsWriter(log, environment)
      await writeEnvironment(session, environment, (next) => {
        next.note = note
      })
      result.done.push(environment)
    } catch (error) {
      if (!(error instanceof CoffretError)) throw error
      result.unfinished.push({ environment, error })
    }
  }
  return result
}

function needsWriter(log: AccessLog, environment: Environment): CoffretError {
  const writers = listNames(log.holders(environment, 'write'))
  return new CoffretError(
    'no-access',
    `you may not write to ${placeName(environment)}`,
    writers
      ? `Ask ${writers} to run ${commandAt(environment, `env rotate ${environment.name}`)}.`
      : `Nobody may any more. A reader can export it, and an admin can then delete it and create it again.`,
  )
}
