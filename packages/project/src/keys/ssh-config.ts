import { statSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { decodeText, readIfPresent } from '@coffret/base'
import { namesIn } from '@coffret/base/internal'
import type { Context } from '../context.js'
import { homeFolder } from '../machine/folders.js'
import { ifPossible } from '../machine/notes.js'

/** A socket or a pipe would block a read, and a stat of one that is not bigint upsets Node's `require`. */
export const isFile = (path: string): boolean =>
  ifPossible(() => statSync(path, { throwIfNoEntry: false, bigint: true }))?.isFile() ?? false

function wordsOf(text: string): string[] {
  const words = text.match(/(?:"[^"]*"|'[^']*'|\\ |\S)+/g) ?? []
  const comment = words.findIndex((word) => word.startsWith('#'))
  return words
    .slice(0, comment < 0 ? undefined : comment)
    .map((word) => word.replace(/"([^"]*)"|'([^']*)'|\\( )/g, '$1$2$3'))
}

/** Undefined for a path that depends on the host, or on a variable that is not set. */
function expand(word: string, home: string, env: Context['env']): string | undefined {
  const tokens: Record<string, string | undefined> = { '%': '%', d: home, u: env.USER || env.USERNAME }
  let isKnown = true
  const path = word.replace(/^~(?=[\\/])|%(.)|\$\{(\w+)\}|^\$(\w+)$/g, (_, token, braced, bare) => {
    const value = token ? tokens[token] : braced || bare ? env[braced ?? bare] : home
    isKnown &&= value !== undefined
    return value ?? ''
  })
  return isKnown ? path : undefined
}

function matching(pattern: string): string[] {
  if (!/[*?]/.test(pattern)) return [pattern]
  const source = basename(pattern).replace(/\W/g, (sign) => ({ '*': '.*', '?': '.' })[sign] ?? `\\${sign}`)
  const form = new RegExp(`^${source}$`)
  return matching(dirname(pattern)).flatMap((folder) =>
    namesIn(folder)
      .filter((name) => !name.startsWith('.') && form.test(name))
      .sort()
      .map((name) => join(folder, name)),
  )
}

/** Every path that ~/.ssh/config and the files it includes give for a keyword, for whichever host. Nothing is run. */
export function sshConfigPaths(env: Context['env'], keyword: 'identityfile' | 'identityagent'): string[] {
  const home = homeFolder(env)
  if (!home) return []
  const paths = new Set<string>()
  const files = new Set([join(home, '.ssh', 'config')])
  for (const file of files) {
    const bytes = isFile(file) && ifPossible(() => readIfPresent(file, 1))
    // A comment in a legacy code page does not keep ssh from the rest.
    const text = bytes ? (ifPossible(() => decodeText(bytes, file)) ?? bytes.toString()) : ''
    for (const [, name = '', rest = ''] of text.matchAll(/^[ \t]*(include|identity\w+)[ \t=]+(.*)$/gim)) {
      for (const word of wordsOf(rest)) {
        const path = /^(none|SSH_AUTH_SOCK)$/.test(word) ? undefined : expand(word, home, env)
        if (!path) continue
        if (name.toLowerCase() === keyword) paths.add(resolve(home, path))
        if (name.toLowerCase() === 'include') for (const each of matching(resolve(home, '.ssh', path))) files.add(each)
      }
    }
  }
  return [...paths]
}
