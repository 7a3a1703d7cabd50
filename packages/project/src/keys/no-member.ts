import { CoffretError } from '@coffret/base'
import { type AccessLog, adminsOf, listNames } from '@coffret/vault/internal'
import type { Context } from '../context.js'
import type { KeySource, UnusableKey } from './key-sources.js'
import { agentKeys } from './ssh-agent.js'

/** Why none of the user's keys would do. An HTTP vault shows no `log` to them. */
export function noMember(
  context: Context,
  tried: readonly (KeySource | UnusableKey)[],
  { log, hasRecovery }: { log?: AccessLog; hasRecovery: boolean },
): CoffretError {
  const newer = tried.find((each) => 'error' in each && each.error.code === 'newer-format')
  if (newer && 'error' in newer) return newer.error

  const admins = (log && listNames(adminsOf(log).filter(({ kind }) => kind !== 'recovery'))) || 'an admin'
  const refusal = (reason: string, flag = '') =>
    new CoffretError(
      'no-access',
      reason,
      `Run \`coffret device register${flag}\` and ask ${admins} to approve it, or set COFFRET_KEY to a token.` +
        (hasRecovery ? ' A recovery passphrase goes in COFFRET_PASSPHRASE.' : ''),
    )
  const [former] = tried.flatMap(
    (each) => ('file' in each && log?.everyone.get(each.publicKey?.fingerprint ?? '')) || [],
  )
  if (former) {
    const reason = `${former.name} has been removed from this project`
    if (!log || adminsOf(log)[0]) return refusal(reason)
    return new CoffretError('no-access', reason, "No admin is left. A member's `coffret status` shows the way out.")
  }

  const inAgent = [...agentKeys(context.env)]
  const member = inAgent.map(({ fingerprint }) => log?.members.get(fingerprint)).find(Boolean)
  if (member || (inAgent.length > 0 && !tried.some((each) => 'file' in each))) {
    const whose = member ? `the key of ${member.name} is only` : 'your only keys are'
    const canSeal = inAgent.some(({ publicKey }) => publicKey)
    return refusal(`${whose} in an SSH agent, which signs but cannot decrypt`, canSeal ? ' --agent' : '')
  }
  const described = tried.map((each) => ('error' in each ? each.error.reason : each.source))
  return refusal(
    tried.length > 0
      ? `none of your keys is a member of this project (tried ${described.slice(0, 6).join('; ')})`
      : 'found no key in COFFRET_KEY, COFFRET_IDENTITY or ~/.ssh',
  )
}
