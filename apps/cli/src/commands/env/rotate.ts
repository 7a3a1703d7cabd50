import { chooseOne } from '@coffret/project/locate'
import { findLayers, placeName, reencrypt, requireRole } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { reportReencryption } from '../../reports/writes.js'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { warn } from '../../ui/output.js'

export default class EnvRotateCommand extends CoffretCommand<typeof EnvRotateCommand> {
  static override summary = 'Re-encrypt an environment under a fresh key, for its current readers'
  static override description = 'Run it after merging a branch that changed who has access. The values stay the same.'
  static override examples = ['coffret env rotate production', 'coffret env rotate --all']
  static override args = { name: shared.optional('The environment. Default: as for -e') }
  static override flags = {
    env: shared.env,
    all: Flags.boolean({ summary: 'Every environment and layer that you may write' }),
    yes: shared.unaskedYes,
  }

  async run(): Promise<void> {
    const session = await this.session()
    const { log, key } = session
    const { fingerprint } = key.publicKey
    const wanted = this.flags.all
      ? log.environments
      : findLayers(
          log,
          chooseOne(this.context, this.args.name ?? this.flags.env, this.project().location.id).name,
          this.project().location.folder,
        )
    const writable = wanted.filter((each) => log.may(fingerprint, 'write', each))
    const skipped = wanted.filter((each) => !writable.includes(each) && !each.personal)
    if (writable.length === 0 && wanted[0]) requireRole(log, fingerprint, 'write', wanted[0])
    if (skipped.length > 0) warn(`not re-encrypted, as you may not write there: ${skipped.map(placeName).join(', ')}`)
    reportReencryption(await reencrypt(session, log, writable, 're-encrypted'))
  }
}
