import { basename } from 'node:path'
import { decodeText } from '@coffret/base'
import { isReadable, isTelling, passwordsIn, secretTexts } from './judgement.js'

const SHORTEST_TOKEN = 16
/** A file with less is a secret only if it would be one as a value. */
const SHORTEST_FILE = 32

/** Certificates and public keys, and the first line of an OpenSSH key, which all of its kind share. */
const PUBLIC =
  /-----BEGIN [A-Z ]*(?:CERTIFICATE|PUBLIC KEY)-----[^-]*|\b(?:ssh|ecdsa)-[\w-]{1,32} AAAA\S+|^[ \t]*b3BlbnNzaC1rZXktdjE\S{0,51}$/gm
const ASSIGNMENT =
  /(?<![\w.-])([\w.-]{1,64})["']?[ \t]*(?:=>|[:=])[ \t]*(?:"([^"]*)"|'([^']*)'|([^\s,;]{1,1024})(?=[,;]?\s*(?:$|#)))/g

/** It has letters and digits, or is base64, and is not made of words, as the id `my-project-412305` is. */
const isGenerated = (token: string) =>
  (/^[\w+/]+=*$/.test(token) || (/\d/.test(token) && /[a-z]/i.test(token))) &&
  !isReadable(token.replace(/(?<=[a-z])-\d+$/, ''))

/** A file of settings shares most of its lines with its example, so only these parts of one give it away. */
function partsOfLine(line: string): string[] {
  const assigned = [...line.matchAll(ASSIGNMENT)].flatMap(([, name = '', ...values]) =>
    isTelling(name) ? secretTexts(name, values.find(Boolean) ?? '').filter((text) => !/^-----.*-----$/.test(text)) : [],
  )
  const tokens = line.match(/[\w+/-]+=*/g)?.map((token) => token.replace(/=+$/, '')) ?? []
  // A recovery code stands alone on its line.
  const shortest = tokens.length === 1 && /\d/.test(line) ? SHORTEST_TOKEN / 2 : SHORTEST_TOKEN
  return [...assigned, ...passwordsIn(line), ...tokens.filter((each) => each.length >= shortest && isGenerated(each))]
}

function textOf(content: Buffer): string | undefined {
  try {
    return decodeText(content, 'a file').trim()
  } catch {
    return undefined
  }
}

/** What gives a file away: all of it, and these `parts` alone. Undefined if it holds too little to be a secret. */
export function fileTraces(path: string, content: Buffer): { values: string[]; parts: string[] } | undefined {
  const text = textOf(content)
  if (text === undefined) return content.length < 8 ? undefined : { values: [content.toString('base64')], parts: [] }
  // A key in JSON has its line breaks escaped.
  const lines = text
    .replace(/(?:\\r)?\\n/g, '\n')
    .replace(PUBLIC, '')
    .split(/[\r\n]+/)
  const parts = [...new Set(lines.flatMap((line) => partsOfLine(line.trim())))]
  const isOneValue = !/[\n=]/.test(text) && secretTexts(basename(path), text).length > 0
  return text.length >= SHORTEST_FILE || parts.length > 0 || isOneValue ? { values: [text], parts } : undefined
}
