import { warnOfDotencFile } from '@coffret/project/variables'
import {
  createEnvironment,
  deleteEnvironment,
  findMember,
  look,
  placeName,
  requireBase,
  setRole,
} from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { reportReencryption } from '../../reports/writes.js'
import { CoffretCommand } from '../../support/command.js'
import { extend } from '../../support/extend.js'
import * as shared from '../../support/flags.js'
import { say, warn } from '../../ui/output.js'

export default class EnvCreateCommand extends CoffretCommand<typeof EnvCreateCommand> {
  static override summary = 'Create an environment, or give a subfolder its own values for one'
  static override description =
    'In a subfolder it creates a layer: values that load on top of the environment of the same name, for commands run in that folder or below.'
  static override examples = [
    'coffret env create preview',
    'coffret env create preview --extends staging',
    'cd apps/api && coffret env create production',
  ]
  static override args = { name: shared.required('The name'), member: shared.optional('A member to own it with you') }
  static override flags = {
    extends: Flags.string({
      helpValue: 'BASE',
      summary: 'Inherit the variables of this environment. Whoever is granted the new one reads it too',
    }),
    yes: shared.yes,
    // dotenc's spelling of MEMBER.
    'public-key': Flags.string({ char: 'k', multiple: true, multipleNonGreedy: true, hidden: true }),
  }

  async run(): Promise<void> {
    const session = await this.session()
    const owners = [this.args.member ?? [], this.flags['public-key'] ?? []]
      .flat()
      .map((name) => findMember(session.log, name))
    const { extends: base, yes } = this.flags
    const { folder } = this.project().location
    if (base === this.args.name)
      throw this.usage(
        'an environment cannot extend itself',
        'Leave out --extends: a subfolder already inherits from the folders above it.',
      )
    if (base !== undefined) requireBase(session.log, session.key.publicKey.fingerprint, base, folder)
    const environment = await createEnvironment(session, this.args.name, folder)
    if (base !== undefined) {
      // Left without its base, it would load as if it were empty.
      await extend(session, environment, base, yes).catch(async (error) => {
        await deleteEnvironment(session, environment).catch(() =>
          warn(`${placeName(environment)} was created without its base; \`coffret env extend\` gives it one`),
        )
        throw error
      })
    }
    say(`Created ${placeName(environment)}, which you own.`)
    warnOfDotencFile(this.project(), environment.name)
    const others = (await look(session.store)).log
      .holders(environment, 'read')
      .filter(({ name }) => name !== session.name)
    if (others.length > 0)
      say(
        `As a layer of an existing environment, it starts with the same access: ${others.map(({ name }) => name).join(', ')}.`,
      )
    for (const { name, fingerprint } of owners.filter((each) => each.name !== session.name)) {
      reportReencryption(await setRole(session, [environment], fingerprint, 'owner'))
      say(`${name} owns it too.`)
    }
  }
}
