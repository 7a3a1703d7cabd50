import { chooseOne } from '@coffret/project/locate'
import { Flags } from '@oclif/core'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { replay } from '../support/replaying.js'
import { adoptHead, dropAccessRecord, dropHead, layersToResolve, settle } from '../support/resolving.js'

export default class ResolveCommand extends CoffretCommand<typeof ResolveCommand> {
  static override summary = 'Settle what a merge left open'
  static override description =
    'Alone, it shows each variable that was changed on two branches, with both sides and their authors, and on a terminal asks which to keep. It also shows versions that readers refuse, such as the unmerged work of a removed member, and what a merge has set aside: ignored members and grants, and work in an environment that is gone. Each comes with all that adopting it would change.'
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
      summary: 'The side to keep; without KEY, for every conflict it is a side of',
    }),
    adopt: Flags.string({
      helpValue: 'ID',
      summary: 'Keep a refused version, or what a merge set aside, under your own signature',
      exclusive: ['version', 'drop'],
    }),
    drop: Flags.string({
      helpValue: 'ID',
      summary: 'Discard a head, what a merge set aside, or an access record and all that rests on it',
      exclusive: ['version'],
    }),
    replay: Flags.boolean({
      summary:
        'After a cherry-pick, a revert or a rebase, show and store the values that git would have given plain files',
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
