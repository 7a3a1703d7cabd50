import { CoffretError } from '@coffret/base'
import { chooseEnvironments } from '@coffret/project/locate'
import { allLayers, findMember, findStranded, placeName, pruneLeftovers, refOf, runTask } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { counted } from '../reports/words.js'
import { headsOnOtherBranches } from '../support/branches.js'
import { CoffretCommand } from '../support/command.js'
import { requireConsent } from '../support/confirm.js'
import * as shared from '../support/flags.js'
import { say, warn } from '../ui/output.js'
import { canPrompt, confirm } from '../ui/prompt.js'

export default class PruneCommand extends CoffretCommand<typeof PruneCommand> {
  static override summary = 'Free space by deleting old versions and unused data'
  static override description =
    'It is safe while others write. Deleting versions adds a new one that records what is gone. Stored files that only those versions held are deleted too. It asks before it deletes work that was dropped or never merged, and keeps whatever awaits `coffret resolve`. In a repository, merge open branches first: a merge needs the version that they started from.'
  static override examples = ['coffret prune --keep 20', 'coffret prune --keep 5 -e development --yes']
  static override flags = {
    keep: Flags.integer({ min: 1, helpValue: 'N', summary: 'Versions to keep in each environment. Default: all' }),
    env: Flags.string({
      char: 'e',
      helpValue: 'A,B',
      summary: 'Only these environments. Default: all that you may write',
    }),
    yes: shared.yes,
  }

  async run(): Promise<void> {
    const { keep, env, yes } = this.flags
    const session = await this.session()
    const { log, key } = session
    const me = findMember(log, key.publicKey.fingerprint)
    const named =
      env === undefined
        ? undefined
        : chooseEnvironments(this.context, env).names.flatMap((name) => allLayers(log, name))
    const environments = named ?? log.environments.filter((each) => log.may(me.fingerprint, 'write', each))
    if (environments.length === 0 && !me.admin) {
      throw new CoffretError('no-access', `${me.name} may not write to any environment`, 'Ask a writer to do this.')
    }
    if (keep !== undefined) {
      await requireConsent(
        `delete all but the newest ${counted(keep, 'version')} of ${environments.map(placeName).join(', ')}`,
        yes,
      )
    }
    const { pruneWithFiles } = await import('@coffret/project/checkout')
    const elsewhere = headsOnOtherBranches(this.project())
    /** Returns how many objects it kept because they could still be adopted. */
    const prune = async (newest: number, discard: boolean): Promise<number> => {
      let kept = 0
      for (const environment of environments) {
        const options = { discard, elsewhere: elsewhere.get(refOf(environment)) }
        const {
          versions,
          unreferenced,
          spared = 0,
          skipped,
        } = await pruneWithFiles(session, environment, newest, options)
        say(
          `${placeName(environment)}: dropped ${counted(versions, 'version')} and ${counted(unreferenced, 'unreferenced object')}.`,
        )
        if (skipped) warn(`no stored file of ${placeName(environment)} was deleted: ${skipped}`)
        kept += spared
      }
      const leftovers = me.admin && !named ? await pruneLeftovers(session, discard, (count) => (kept += count)) : 0
      if (leftovers > 0) say(`Dropped ${counted(leftovers, 'object')} that belonged to no environment.`)
      return kept
    }
    const kept = await prune(keep ?? Number.POSITIVE_INFINITY, yes)
    if (kept === 0) return
    const stranded = await runTask(findStranded(session.store, log))
    if (stranded[0]) {
      return say(`Kept ${counted(kept, 'object')} with work that a merge set aside. \`coffret resolve\` shows it.`)
    }
    const work = `${counted(kept, 'object')} with work that was dropped or never merged`
    if (canPrompt() && (await confirm(`Also delete ${work}?`))) await prune(Number.POSITIVE_INFINITY, true)
    else say(`Kept ${work}. \`coffret prune --yes\` deletes that too.`)
  }
}
