import { CoffretError } from '@coffret/base'
import { parseDuration } from '@coffret/project/variables'
import { Flags } from '@oclif/core'
import { AUDIT_FORMATS } from '../reports/audit-export.js'
import { moment } from '../reports/words.js'
import { CoffretCommand } from '../support/command.js'
import * as shared from '../support/flags.js'
import { print, printJson, say } from '../ui/output.js'
import { printTable } from '../ui/table.js'

const PAGE = 1000

function timeOf(since: string): number {
  const time = /^\d{4}-\d\d-\d\d/.test(since) ? Date.parse(since) : Number.NaN
  return Math.max(0, Math.floor(Number.isNaN(time) ? Date.now() - parseDuration(since, '--since') : time))
}

/** Anyone can ask to join under any name, so a stranger's stands beside their key. */
function whoOf(entry: { actor?: string | undefined; fingerprint?: string | undefined }): string {
  const { actor, fingerprint = '-' } = entry
  return Object(entry).standing === 'stranger'
    ? `stranger "${actor}" (${fingerprint.slice(0, 19)})`
    : (actor ?? fingerprint)
}

export default class AuditCommand extends CoffretCommand<typeof AuditCommand> {
  static override summary = "Show the server's log of who read and changed what, and when"
  static override description =
    'Only an HTTP vault keeps this log. The server writes it, so Coffret cannot verify it. Admins see every entry, and other members their own. The newest comes first.'
  static override examples = [
    'coffret audit',
    'coffret audit -e production --action read --since 7d',
    'coffret audit --format csv > audit.csv',
  ]
  static override flags = {
    env: Flags.string({ char: 'e', helpValue: 'NAME', summary: 'Only this environment, with its layers' }),
    member: Flags.string({ char: 'm', helpValue: 'NAME', summary: 'Only this member, by name or fingerprint' }),
    action: Flags.string({
      helpValue: 'ACTION',
      summary: 'Only this action, such as read, write, rollback or register',
    }),
    since: Flags.string({ helpValue: 'WHEN', summary: 'A date such as 2026-03-01, or an age such as 12h' }),
    limit: Flags.integer({
      char: 'n',
      min: 1,
      helpValue: 'N',
      summary: 'Only the newest N. Default: 100, or all with --format',
    }),
    format: Flags.option({ options: ['jsonl', 'csv'] as const })({
      summary: 'Export as JSON lines, or as CSV for a spreadsheet',
      exclusive: ['json'],
    }),
    json: shared.json,
  }

  async run(): Promise<void> {
    const { env, member, action, since, format, json, limit = format ? Number.POSITIVE_INFINITY : 100 } = this.flags
    const { storage, location } = this.project()
    if (!storage.http) {
      const hint =
        '`coffret versions` shows who wrote. To record reads too, move to an HTTP vault with `coffret backend move`.'
      throw new CoffretError('failure', `${storage.backend.location} keeps no audit log: only an HTTP vault does`, hint)
    }
    const query = { environment: env, actor: member, action, since: since === undefined ? undefined : timeOf(since) }
    const { log, key } = await this.session()
    if (!log.members.get(key.publicKey.fingerprint)?.admin) say('You are not an admin, so only your own entries show.')
    const entries: Awaited<ReturnType<typeof storage.http.audit>> = []
    for (let count = 0, before: number | undefined; count < limit; count += PAGE) {
      const page = await storage.http.audit(location.id, { ...query, before, limit: Math.min(limit - count, PAGE) })
      // An export may be millions of entries, so it keeps none.
      if (format) print((count ? '' : AUDIT_FORMATS[format].head) + page.map(AUDIT_FORMATS[format].line).join(''))
      else entries.push(...page)
      if (page.length < PAGE) break
      before = page.at(-1)?.id
    }
    if (format) return
    if (json) return printJson({ entries })
    if (entries.length === 0) return say('No entry matches.')
    printTable(
      ['TIME', 'MEMBER', 'ACTION', 'ENVIRONMENT', 'FROM', 'DETAIL'],
      entries.map((entry) => [
        moment(entry.time),
        whoOf(entry),
        entry.action === 'denied' ? { text: entry.action, tone: 'bad' } : entry.action,
        entry.environment ?? '-',
        entry.address,
        entry.detail ?? '',
      ]),
    )
    if (entries.length === limit) say(`These are the newest ${limit}; --limit shows more.`)
  }
}
