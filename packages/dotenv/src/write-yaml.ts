// YAML that versions 1.1 and 1.2 read alike, and the Kubernetes Secret that is written in it.
import { CoffretError } from '@coffret/base'
import { joinLines } from './lines.js'
import type { Entry, WriteOptions, Written } from './types.js'

const LONGEST_KEY = 1_024
const LONGEST_KUBERNETES_NAME = 253
export const LARGEST_SECRET = 1_048_576

/** JSON's string is YAML's too, once what YAML takes for a line break, or for unprintable, is escaped. */
const quoted = (text: string) =>
  JSON.stringify(text).replace(
    /[\u007f-\u009f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )

/** Bare where no version could take it for a boolean, a number or null. */
const keyOf = (name: string) =>
  /^[a-z]\w*$/i.test(name) && !/^(?:y|n|yes|no|on|off|true|false|null|e\d+)$/i.test(name) ? name : quoted(name)

export function writeYaml({ name, value }: Entry): Written {
  const key = keyOf(name)
  return key.length > LONGEST_KEY ? { refused: 'the name is too long for a YAML key' } : `${key}: ${quoted(value)}`
}

export function writeSecretKey({ name, value }: Entry): Written {
  if (!/^[\w.-]+$/.test(name) || /^\.$|^\.\./.test(name) || name.length > LONGEST_KUBERNETES_NAME) {
    return {
      refused: 'a name may have only up to 253 ASCII letters, digits, _, . and -, and not be . or start with ..',
    }
  }
  if (Buffer.byteLength(value) > LARGEST_SECRET) return { refused: 'a Secret holds 1 MiB' }
  return `  ${keyOf(name)}: "${Buffer.from(value).toString('base64')}"`
}

export function frameSecret(lines: string[], { name = '' }: WriteOptions): string {
  const isLabel = (label: string) => /^[a-z\d](?:[a-z\d-]*[a-z\d])?$/.test(label)
  if (name.length > LONGEST_KUBERNETES_NAME || !name.split('.').every(isLabel)) {
    const hint = 'Use up to 253 lower-case letters, digits, - and ., with a letter or digit at each end, as in my-app.'
    throw new CoffretError('usage', 'that is not a valid name for a Kubernetes Secret', hint)
  }
  const head = ['apiVersion: v1', 'kind: Secret', 'metadata:', `  name: ${quoted(name)}`, 'type: Opaque']
  return joinLines([...head, lines.length > 0 ? 'data:' : 'data: {}', ...lines])
}
