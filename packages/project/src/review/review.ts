import { posix } from 'node:path'
import { CoffretError, hasCode } from '@coffret/base'
import type { PrivateKey } from '@coffret/crypto'
import { runTask } from '@coffret/vault/internal'
import { isInCheckout } from '../checkout/git.js'
import { otherInGit } from '../checkout/history/check.js'
import { vaultPath } from '../checkout/staging/vault-files.js'
import { undoneRemovals } from '../checkout/undone.js'
import { LockedKey } from '../keys/opening.js'
import { PROJECT_FILE } from '../locate/project-file.js'
import type { Project } from '../project.js'
import { SCHEMA_FILE } from '../variables/schema-file.js'
import { reviewLayers } from './layers.js'
import { reviewLoads } from './loads.js'
import { reviewMembers } from './members.js'
import { mergeOf } from './merge.js'
import { orUndefined, Report, type Review } from './report.js'
import { reviewProjectFile, reviewSchemas } from './settings.js'
import { Side } from './side.js'

const MERGE_FIRST = 'Merge the target into the branch, run `coffret resolve --replay` there, and commit that.'

/** The caller's key, if it is a member on either side. */
async function keyFor(project: Project, report: Report, sides: readonly Side[]): Promise<PrivateKey | undefined> {
  for (const { log } of sides) {
    try {
      if (log) return (await runTask(project.identify(log))).key
    } catch (error) {
      if (!hasCode(error, 'no-access')) throw error
      if (!(error instanceof LockedKey)) continue
      report.warn(error.reason, error.hint)
      break
    }
  }
  return undefined
}

/**
 * All that merging a branch would change in the project, read from git's result as readers would read it. The project
 * must be opened `unpinned`, since a branch may name another.
 */
export async function reviewBranch(project: Project, range: string, runsCode: Report['runsCode']): Promise<Review> {
  const { context, location } = project
  const { root } = location
  if (root === undefined || context.global || !isInCheckout(root)) {
    throw new CoffretError('usage', 'a review needs a project in a git repository', 'Run it inside the checkout.')
  }
  const merge = mergeOf(context, root, vaultPath(context, root, location.configuredUrl), range)
  const [before, after] = [new Side(merge.before), new Side(merge.after)]
  const report = new Report(runsCode, merge.hasDiverged)
  await orUndefined(() => before.open())

  const isOurs = (path: string) =>
    path === PROJECT_FILE || posix.basename(path) === SCHEMA_FILE || path.startsWith(`${before.vault}/`)
  const conflicts = merge.conflicts.filter((path) => isOurs(path) && !path.startsWith('../'))
  if (conflicts.length > 0) {
    const reason = `git cannot merge ${conflicts.slice(0, 5).join(', ')}${conflicts.length > 5 ? ' and more' : ''}`
    report.fail(new CoffretError('conflict', reason, 'Merge the target into the branch, and settle that there.'))
  }
  if (!conflicts.includes(PROJECT_FILE)) {
    await report.attempt(() => after.open())
    if (after.file || !after.tree.blobs.has(PROJECT_FILE)) reviewProjectFile(report, before, after)
  }
  if (after.file && after.vault === undefined) {
    report.warn('the vault is not kept in git, so its variables, files and members are no part of this review')
  }
  if (after.log && after.vault) {
    reviewMembers(report, before, after)
    const undone = await undoneRemovals(context, root, after.vault, after.log, [merge.target, merge.branch])
    for (const { error, message, hint } of undone) error ? report.fail(error) : report.warn(message, hint)
    const key = await keyFor(project, report, [after, before])
    await reviewLayers(report, before, after, key)
    if (key) await reviewLoads(report, before, after, key)
    const merged = after.store && { store: after.store, commits: [merge.target, merge.branch] }
    for (const { error } of merged ? await otherInGit(project, after.log, async () => key, { merge: merged }) : []) {
      if (error) report.fail(new CoffretError(error.code, `after the merge, ${error.reason}`, MERGE_FIRST))
    }
  }
  await reviewSchemas(report, before, after, conflicts)
  const { topics, unopened, warnings, problems } = report
  return {
    target: merge.target,
    branch: merge.isWorkingTree ? null : merge.branch,
    topics,
    unopened,
    warnings,
    problems,
  }
}
