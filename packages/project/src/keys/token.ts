import { CoffretError, newerFormat } from '@coffret/base'
import { sha256 } from '@coffret/crypto'

const FORMAT = 1
const PREFIX = 'coffret_'
const CHECK_LENGTH = 8

/** All that a server needs: its key, the project it must find, and where. */
export interface Token {
  seed: Uint8Array
  project: string
  backend: string
  /** The folder whose layers to load where there is no checkout. */
  folder: string
}

/** `coffret_1_`, base64url of seed (32 bytes), project id (32) and "URL\nfolder", then a checksum against bad pastes. */
export function formatToken({ seed, project, backend, folder }: Token): string {
  const body = Buffer.concat([seed, Buffer.from(project, 'hex'), Buffer.from(`${backend}\n${folder}`)])
  const text = `${PREFIX}${FORMAT}_${body.toString('base64url')}`
  return text + sha256(text).slice(0, CHECK_LENGTH)
}

/** Undefined for text that is not meant as a token. */
export function parseToken(pasted: string | undefined): Token | undefined {
  const text = pasted
    ?.trim()
    .replace(/^(["'])(.*)\1$/s, '$2')
    .replace(/\s+/g, '')
  if (!text?.startsWith(PREFIX)) return undefined
  const [, format, encoded] = /^coffret_(\d{1,6})_([\w-]*)$/.exec(text.slice(0, -CHECK_LENGTH)) ?? []
  if (Number(format) > FORMAT) throw newerFormat('the token in COFFRET_KEY', Number(format), FORMAT)
  const body = Buffer.from(encoded ?? '', 'base64url')
  const [backend, folder] = body.toString('utf8', 64).split('\n')
  if (!backend || folder === undefined || !text.endsWith(sha256(text.slice(0, -CHECK_LENGTH)).slice(0, CHECK_LENGTH))) {
    throw new CoffretError(
      'no-access',
      'the token in COFFRET_KEY is cut short or altered',
      'Paste the whole line that `coffret token create` printed.',
    )
  }
  return { seed: body.subarray(0, 32), project: body.toString('hex', 32, 64), backend, folder }
}
