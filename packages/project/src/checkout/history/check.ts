import { CoffretError, hasCode } from '@coffret/base'
import type { PrivateKey } from '@coffret/crypto'
import { type AccessLog, checkAgainstGit, type Finding, findingOf, placeName } from '@coffret/vault/internal'
import type { Project } from '../../project.js'
import { isInCheckout } from '../git.js'
import { openRepository, type Scope } from './repository.js'

const MOST_NAMED = 20

/** Whatever else keeps this check from an answer is reported by the others. */
async function unlessRefused<T>(attempt: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await attempt()
  } catch (error) {
    if (error instanceof CoffretError && error.code !== 'unreachable') return undefined
    throw error
  }
}

async function disputes(
  project: Project,
  log: AccessLog,
  keyIfAny: () => Promise<PrivateKey | undefined>,
  scope?: Scope,
): Promise<Finding[]> {
  const { folder } = project.storage
  const repository = folder && isInCheckout(folder) && (await unlessRefused(() => openRepository(project, scope)))
  if (!repository) return []
  const mixed = log.environments.filter((each) => repository.hasMixed(each))
  const key = mixed.length > 0 && (await unlessRefused(keyIfAny))
  if (!key) return []

  const findings: Finding[] = []
  for (const environment of mixed.filter((each) => log.may(key.publicKey.fingerprint, 'read', each))) {
    const names = await unlessRefused(async () => {
      const states = await checkAgainstGit({ store: repository.workingTree.store, key }, repository, log, environment)
      if (!states) return []
      const { before, after } = states
      const variables = after.variables
        .differencesFrom(before.variables)
        .filter(({ section, name }) => ![before, after].some((each) => each.variables.cell(name, section)?.sides))
      const files = await repository.fileChanges(environment, before.files?.state, after.files?.state)
      return [...variables.map(({ name }) => name), ...files.map(({ path }) => path)]
    })
    if (!names?.length) continue
    const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : ''
    const error = new CoffretError(
      'conflict',
      `${placeName(environment)} does not hold what git's history gives for ${names.slice(0, MOST_NAMED).join(', ')}${more}`,
      "Run `coffret resolve --replay`, which works out the values from git's history, and commit the result.",
    )
    findings.push(findingOf(error))
  }
  return findings
}

/** The layers that read, and yet not as git would have left plain files. The key is asked for only if there may be any. */
export const otherInGit: typeof disputes = (project, ...others) =>
  disputes(project, ...others).catch((error) => {
    if (!hasCode(error, 'unreachable')) throw error
    project.context.warn(`${error.reason}, so the values were not checked against it. ${error.hint}`)
    return []
  })
