import { parseEnv } from 'node:util'

/** Any name counts, so that the lines of its quoted value are not taken for assignments. Only `\n` ends a line. */
const ASSIGNMENT = /(?<![^\n])[ \t]*(?![ \t#])([^=\n]+)=[ \t]*(?:(["'`])(.*?)\2|(["'`][^\n]*)|([^#\n]*))[^\n]*/gs

const trimEnd = (text = '') => text.replace(/(?<![ \t])[ \t]+$/, '')

/** Node's rules: the first like quote ends a value, and the only escape is `\n` between double quotes. */
export function parseLikeNode(text: string): Record<string, string> {
  const pairs = Array.from(text.replaceAll('\r', '').matchAll(ASSIGNMENT), ([, name, quote, inside, open, bare]) => [
    trimEnd(name).replace(/^export [ \t]*/, ''),
    (quote === '"' ? inside?.replaceAll('\\n', '\n') : inside) ?? open ?? trimEnd(bare),
  ])
  return Object.fromEntries(pairs)
}

/** Node's parser changes in corners from one release to the next, so a running Node is asked. Bun's has other rules. */
export const parseAsNode = (text: string): Record<string, string> =>
  process.versions.bun ? parseLikeNode(text) : (parseEnv(text) as Record<string, string>)
