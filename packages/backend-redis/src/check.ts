import { hasCode } from '@coffret/base'
import type { Command } from './command.js'
import { Refusal, refusalError } from './errors.js'
import type { Session } from './session.js'
import type { Settings } from './url.js'

/** Tries a read and a write that changes nothing, and returns warnings about the server's settings. */
export async function checkServer(session: Session, settings: Settings, read: Command, write: Command) {
  await session.run([read])
  const [written, ...reports] = await session.run(
    [write, ['INFO'], ...['maxmemory-policy', 'appendonly', 'appendfsync', 'save'].map(configGet)],
    { writes: true, optional: true },
  )
  const warnings = settingWarnings(factsOf(reports), settings)
  if (!(written instanceof Refusal)) return warnings
  const error = refusalError(written, settings.seeds[0], settings)
  if (hasCode(error, 'no-access')) return ['this Redis user can read but not write', ...warnings]
  if (written.is('READONLY')) return ['this Redis server is a read-only replica, and may lag', ...warnings]
  throw error
}

const configGet = (name: string): Command => ['CONFIG', 'GET', name]

/** Hosts often block CONFIG, and an ACL may block INFO. Each tells most of what the other does. */
function factsOf([info, ...config]: unknown[]): Map<string, string> {
  const facts = new Map<string, string>()
  if (Buffer.isBuffer(info)) {
    for (const [, name = '', value = ''] of String(info).matchAll(/^(\w+):(.*?)\r?$/gm)) facts.set(name, value)
  }
  for (const pair of config) if (Array.isArray(pair) && pair.length === 2) facts.set(String(pair[0]), String(pair[1]))
  return facts
}

function settingWarnings(facts: Map<string, string>, settings: Settings): string[] {
  const warnings: string[] = []
  const policy = facts.get('maxmemory-policy') ?? facts.get('maxmemory_policy')
  if (policy === undefined) {
    warnings.push('Redis does not show its eviction policy; make sure that maxmemory-policy is not allkeys-*')
  } else if (/^allkeys-\w+$/.test(policy)) {
    warnings.push(`Redis may evict your secrets when it is full (${policy}); set maxmemory-policy to noeviction`)
  }

  const appendOnly = facts.get('appendonly') ?? facts.get('aof_enabled')
  if (appendOnly === undefined) {
    warnings.push('Redis does not show whether it saves to disk; make sure that appendonly is yes')
  } else if (appendOnly === 'no' || appendOnly === '0') {
    warnings.push(
      facts.get('save') === ''
        ? 'Redis has no persistence, so a restart loses everything; set appendonly to yes'
        : 'Redis keeps no append-only file, so a crash loses every write since its last snapshot; set appendonly to yes',
    )
  } else if (facts.get('appendfsync') === 'no') {
    warnings.push('Redis never syncs its append-only file, so a power cut loses writes; set appendfsync to always')
  } else if (!facts.has('appendfsync')) {
    warnings.push('Redis does not show this user whether it syncs to disk; make sure that appendfsync is not no')
  }

  if (facts.get('cluster_enabled') === '1' && !settings.cluster) {
    warnings.push('this Redis server is a node of a cluster; add cluster=true to the URL, or a failover will break it')
  }
  return warnings
}
