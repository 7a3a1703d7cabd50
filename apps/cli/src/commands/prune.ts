import { CoffretError } from '@coffret/base'
import { chooseEnvironments } from '@coffret/project/locate'
import { allLayers, findMember, placeName, pruneLeftovers } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { counted } from '../reports/words.js'
import { CoffretCommand } from '../support/command.js'
import { requireConsent } from '../support/confirm.js'
import * as shared from '../support/flags.js'
import { say, warn } from '../ui/output.js'

export default class PruneCommand extends CoffretCommand<typeof PruneCommand> {
  static override summary = 'Drop old versions, and objects that nothing refers to'
  static override description =
    'It is safe while others write. Dropping versions adds one, which records what is gone; the stored files that only they held go too. In a repository, merge open branches first: a merge needs the version that they started from.'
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
    for (const environment of environments) {
      const { versions, unreferenced, skipped } = await pruneWithFiles(
        session,
        environment,
        keep ?? Number.POSITIVE_INFINITY,
      )
      say(
        `${placeName(environment)}: dropped ${counted(versions, 'version')} and ${counted(unreferenced, 'unreferenced object')}.`,
      )
      if (skipped) warn(`no file object of ${placeName(environment)} was deleted: ${skipped}`)
    }
    const leftovers = me.admin && !named ? await pruneLeftovers(session) : 0
    if (leftovers > 0) say(`Dropped ${counted(leftovers, 'object')} that belonged to no environment.`)
  }
}
