import type { Finding, HookResult } from '@coffret/leaks'

interface Row {
  file: string
  line: number
  kind: 'value' | 'file' | 'token'
  name: string | null
  environments: string[]
}

/** One row for a name on a line, however many environments give it that value. No row holds a value. */
export function leakRows(findings: readonly Finding<{ name: string; environment: string; file?: unknown }>[]): Row[] {
  const rows = new Map<string, Row>()
  for (const { file, line, secret } of findings) {
    const name = secret?.name ?? null
    const kind = !secret ? 'token' : secret.file ? 'file' : 'value'
    const key = JSON.stringify([file, line, kind, name])
    const row = rows.get(key) ?? { file, line, kind, name, environments: [] }
    if (secret && !row.environments.includes(secret.environment)) row.environments.push(secret.environment)
    rows.set(key, row)
  }
  return [...rows.values()]
}

export function leakLine({ file, line, kind, name, environments }: Row): string {
  const what = `${kind === 'file' ? 'the secret file ' : ''}${name} (${environments.join(', ')})`
  return `${file}:${line}: ${kind === 'token' ? 'a Coffret token' : what}`
}

/** The first names of what may be thousands. */
export const someOf = (names: readonly string[], most = 40): string =>
  names.slice(0, most).join(', ') + (names.length > most ? ` and ${names.length - most} more` : '')

export function hookMessage({ path, outcome, moved, manager }: HookResult): string {
  if (outcome === 'present') return `${path} already scans before each commit.`
  if (manager) return `Added the scan to ${path}, where ${manager} keeps it. Stage it to share the scan.`
  if (outcome === 'chained') return `Created ${path}. It scans, then runs your hook, which is now ${moved}.`
  if (outcome === 'created') return `Created ${path}, which scans before each commit.`
  return `Added the scan to ${path}. The rest of it runs as before.`
}
