import { CoffretError } from '@coffret/base'
import { DEFAULT_SECTION, type Finding, placeName, type Reencryption, type Written } from '@coffret/vault/internal'
import { say, warn } from '../ui/output.js'

/** Every write says where it went: "production (apps/api), section db, version 4". */
export function whereOf({ environment, number }: Written, section?: string): string {
  const named = section !== undefined && section !== DEFAULT_SECTION ? `, section ${section}` : ''
  return `${placeName(environment)}${named} (version ${number})`
}

/** Says what was re-encrypted, and fails if anything was not, naming who can finish it. */
export function reportReencryption({ done, unfinished, bases }: Reencryption): void {
  if (bases) say(`That also lets them read ${bases.map(placeName).join(', ')}, which it extends.`)
  if (done.length > 0) say(`Re-encrypted ${done.map(placeName).join(', ')}.`)
  const [first] = unfinished
  if (!first) return
  throw new CoffretError(
    first.error.code,
    `not finished: ${unfinished.map(({ environment }) => placeName(environment)).join(', ')} could not be re-encrypted`,
    unfinished
      .map(({ environment, error }) => `${placeName(environment)}: ${error.reason}. ${error.hint ?? ''}`)
      .join('\n'),
  )
}

export function warnOf(findings: readonly Finding[]): void {
  for (const { message, hint } of findings) warn(hint ? `${message}\n${hint}` : message)
}

export const findingsJson = (findings: readonly Finding[]) =>
  findings.map(({ error, message, hint }) => ({ level: error ? 'error' : 'warning', code: error?.code, message, hint }))
