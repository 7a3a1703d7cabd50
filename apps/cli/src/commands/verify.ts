import type { PrivateKey } from '@coffret/crypto'
import { type AccessLog, runTask, verifyProject } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { counted } from '../reports/words.js'
import { findingsJson, warnOf } from '../reports/writes.js'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { printJson, reportError, say } from '../ui/output.js'

export default class VerifyCommand extends CoffretCommand<typeof VerifyCommand> {
  static override summary = 'Check that the vault has not been damaged or tampered with'
  static override description =
    "It checks every signature, version and file, uses no cache, and says how to repair what it finds. It needs no key; with one, it also decrypts what that key may read. It exits with 4 for damage or forgery. It exits with 5 for a conflict, a removal that git undid, or a value that does not match git's history."
  static override examples = ['coffret verify', 'coffret verify --json']
  static override flags = { json: shared.json, env: Flags.string({ char: 'e', hidden: true }) }

  async run(): Promise<void> {
    const project = this.project()
    let key: PrivateKey | undefined
    let verified: AccessLog | undefined
    const records = await verifyProject(project.store(), async (log) => {
      verified = log
      // A job whose token is no member any more cannot load.
      const isToken = this.context.env.COFFRET_KEY?.trim().startsWith('coffret_')
      key = isToken ? (await runTask(project.identify(log))).key : await project.keyIfAny(log)
      return key
    })
    const { otherInGit, undoneInCheckout, verifyFiles } = await import('@coffret/project/checkout')
    const stored = await verifyFiles(project.store(), key)
    const undone = verified ? await undoneInCheckout(project, verified) : []
    const other = verified ? await otherInGit(project, verified, async () => key) : []
    const findings = [...records.findings, ...stored.findings, ...undone, ...other]
    const { accessRecords, versions, decrypted } = records
    const { fileObjects, files } = stored
    // No record names a file object, so the first count holds all of those.
    const unreferenced = Math.max(0, records.unreferenced - fileObjects) + stored.unreferenced
    const counts = { accessRecords, versions, decrypted, fileObjects, files, unreferenced }
    const errors = findings.flatMap(({ error }) => error ?? [])
    if (this.flags.json) printJson({ valid: errors.length === 0, ...counts, findings: findingsJson(findings) })
    else warnOf(findings.filter(({ error }) => !error))
    for (const error of errors) reportError(error)
    if (errors.length > 0) {
      // Damage comes before a conflict.
      process.exitCode = Math.min(...errors.map(({ exitCode }) => exitCode))
      return
    }
    say(
      `Verified ${counted(accessRecords, 'access record')} and ${counted(versions, 'version')}; ${decrypted} could also be decrypted.`,
    )
    if (fileObjects > 0)
      say(`Verified ${counted(fileObjects, 'file object')}, and decrypted ${counted(files, 'current file')}.`)
    if (unreferenced > 0) say(`${counted(unreferenced, 'unreferenced object')} can be deleted with \`coffret prune\`.`)
  }
}
