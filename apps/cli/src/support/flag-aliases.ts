import { CoffretError } from '@coffret/base'
import type { Command } from '@oclif/core'

/** vaultdotenv takes --env on every command, also on these, which are about no one environment. */
const WITHOUT_ENVIRONMENT = /^(init|login|logout|link|whoami|device:.*|.*-devices?)$/

/** Takes `--name VALUE` or `--name=VALUE` out of the words. The value is empty where the flag stands alone. */
function take(words: string[], name: string): string | undefined {
  const at = words.findIndex((word) => word === `--${name}` || word.startsWith(`--${name}=`))
  if (at < 0) return undefined
  const [flag = ''] = words.splice(at, 1)
  if (flag.includes('=')) return flag.slice(flag.indexOf('=') + 1)
  return words[at]?.startsWith('-') ? '' : (words.splice(at, 1)[0] ?? '')
}

/** vaultdotenv's `init [--link [PROJECT_ID]] --url URL`, and dotenc's `init --private-key KEY`. */
function initWords(given: readonly string[]): string[] {
  const words = given.map((word) => word.replace(/^--private-key(?==|$)/, '--key'))
  const link = take(words, 'link')
  const url = take(words, 'url')
  if (link === undefined) return url === undefined ? words : [...words, '--backend', url]
  if (link.includes(':')) return [...words, '--link', link]
  const server = url || process.env.VAULT_URL
  if (server) return [...words, '--link', server, ...(link ? ['--project', link] : [])]
  throw new CoffretError(
    'usage',
    '--link needs the URL of the backend, as there is no default host',
    'Write it as `coffret init --link URL`, and add `--project ID` where it holds several.',
  )
}

/** Rewrites what users of other tools type into our own flags. */
export function withFlagAliases({ id, flags }: Command.Class, argv: string[]): string[] {
  const words = [...argv]
  if (WITHOUT_ENVIRONMENT.test(id) && !flags?.env) take(words, 'env')
  return id === 'init' ? initWords(words) : words
}
