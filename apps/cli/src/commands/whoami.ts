import { findMember, placeName } from '@coffret/vault/internal'
import { recognise } from '../agent/recognise.js'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { print, printJson, say } from '../ui/output.js'
import { printTable } from '../ui/table.js'
import { printable } from '../ui/text.js'
import { localTime } from '../ui/time.js'

export default class WhoamiCommand extends CoffretCommand<typeof WhoamiCommand> {
  static override summary = 'Show your key, and what you may do'
  static override examples = ['coffret whoami']
  static override flags = { json: shared.json }

  async run(): Promise<void> {
    const { log, keys } = await recognise(this.project())
    const [{ source, publicKey, protection, unlockedUntil }, ...others] = keys
    const { fingerprint = null, line = null } = publicKey ?? {}
    const member = log && fingerprint ? findMember(log, fingerprint) : undefined
    const environments = (log?.environments ?? []).flatMap((each) => {
      const role = member && log?.roleOf(each, member.fingerprint)
      return role ? { name: each.name, layer: each.layer, role } : []
    })
    const otherKeys = others.map((each) => ({
      name: log && each.publicKey ? log.nameOf(each.publicKey.fingerprint) : null,
      key: each.source,
    }))
    if (this.flags.json) {
      const { name = null, kind = null, admin = null } = member ?? {}
      const state = {
        locked: !!protection && !unlockedUntil,
        unlockedUntil: unlockedUntil ? new Date(unlockedUntil) : null,
      }
      const access = { environments: member ? environments : null, otherKeys }
      return printJson({ name, kind, admin, key: source, publicKey: line, fingerprint, ...state, ...access })
    }
    const state = unlockedUntil
      ? ` (unlocked until ${localTime(unlockedUntil)})`
      : protection === 'agent'
        ? ' (opened by your SSH agent)'
        : protection
          ? ' (locked)'
          : ''
    const lines = [
      ['member', member && `${member.name} (${member.admin ? 'admin' : member.kind})`],
      ['key', source + state],
      ['fingerprint', fingerprint],
      ...otherKeys.map(({ name, key }) => ['also', name ? `${name}, with ${key}` : key]),
    ]
    print(`${lines.flatMap(([label, text]) => (text ? `${label?.padEnd(13)}${printable(text)}\n` : [])).join('')}\n`)
    if (!member) return say('This key is locked, so Coffret cannot tell whether it is a member. Run `coffret unlock`.')
    if (environments.length === 0)
      return say(
        'You have no access to an environment yet. An owner gives it with `coffret auth grant development NAME --role write`.',
      )
    printTable(
      ['ENVIRONMENT', 'ROLE'],
      environments.map((each) => [placeName(each), each.role]),
    )
  }
}
