import { chooseOne } from '@coffret/project/locate'
import { Flags } from '@oclif/core'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { replay } from '../support/replaying.js'
import { adoptHead, dropAccessRecord, dropHead, layersToResolve, settle } from '../support/resolving.js'

export default class ResolveCommand extends CoffretCommand<typeof ResolveCommand> {
  static override summary = 'Settle conflicts after a git merge, rebase, cherry-pick or revert'
  static override description =
    'With no arguments, it shows each variable that was changed on two branches, with both sides and their authors, and on a terminal asks which to keep. It also lists changes that Coffret will not load until someone decides: the unmerged work of a removed member, members and grants that a merge ignored, and work in a deleted environment. Keep each with --adopt, or discard it with --drop; the list shows what adopting would change.'
  static override examples = [
    'coffret resolve',
    'coffret resolve --replay',
    'coffret resolve API_URL --version 9f2c41d07ab3',
    'coffret resolve -e production --drop 51be0c7d22aa',
  ]
  static override args = { key: shared.optional('The variable to settle') }
  static override flags = {
    env: shared.env,
    section: shared.section,
    version: Flags.string({
      helpValue: 'ID',
      summary: 'The version whose value to keep. Without KEY, it wins every conflict that it is part of',
    }),
    adopt: Flags.string({
      helpValue: 'ID',
      summary: 'Keep a change that was refused or set aside, and sign it as yours',
      exclusive: ['version', 'drop'],
    }),
    drop: Flags.string({
      helpValue: 'ID',
      summary:
        'Discard a newest version, a change that was set aside, or a change of access with all that depends on it',
      exclusive: ['version'],
    }),
    replay: Flags.boolean({
      summary:
        "After a cherry-pick, a revert or a rebase, work out the values from git's history, show them and store them",
      exclusive: ['version', 'drop'],
    }),
    reveal: shared.reveal,
    json: shared.json,
    yes: { ...shared.yes, aliases: ['force', 'confirm'] },
  }

  async run(): Promise<void> {
    const { env, adopt, drop, version, section, reveal, json, yes } = this.flags
    const project = this.project()
    if (this.flags.replay) return replay(project, { env, adopt, json, yes })
    if (drop !== undefined && (await dropAccessRecord(project, drop, yes))) return
    const session = await this.session()
    const layers = layersToResolve(
      session,
      chooseOne(this.context, env, project.location.id).name,
      project.location.folder,
    )
    if (adopt !== undefined) return adoptHead(session, layers, { id: adopt, yes, reveal })
    if (drop !== undefined) return dropHead(session, layers, { id: drop, yes, reveal })
    return settle(session, layers, { name: this.args.key, section, version, reveal, json })
  }
}
