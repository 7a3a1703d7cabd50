import { CoffretError } from '@coffret/base'
import type { ExposedFile } from '@coffret/files'
import type { MemberSession } from '@coffret/project'
import { type Environment, placeName } from '@coffret/vault/internal'
import { warn } from '../ui/output.js'

/** The tracked files that former readers know. Damaged files must not keep the variables from being listed. */
export async function listExposedFiles(session: MemberSession, environments: readonly Environment[]) {
  const { exposedFiles } = await import('@coffret/project/checkout')
  const found: (ExposedFile & { environment: Environment })[] = []
  for (const environment of environments) {
    try {
      for (const file of await exposedFiles(session, environment)) found.push({ ...file, environment })
    } catch (error) {
      if (!(error instanceof CoffretError)) throw error
      warn(`the files of ${placeName(environment)} are left out: ${error.reason}`)
    }
  }
  return found
}

/** Those of the environments that were read. */
export const allBut = (environments: readonly Environment[], unread: readonly { environment: Environment }[]) =>
  environments.filter(({ id }) => !unread.some(({ environment }) => environment.id === id))
