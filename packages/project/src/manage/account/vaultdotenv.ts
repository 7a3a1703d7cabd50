import { join } from 'node:path'
import { CoffretError, decodeText, readIfPresent } from '@coffret/base'
import { sha256 } from '@coffret/crypto'
import { signVaultdotenv } from '@coffret/crypto/other-tools'
import type { Context } from '../../context.js'
import { homeFolder } from '../../machine/folders.js'
import { serverName } from '../../machine/logins.js'
import { call, requireLogin, withServer } from './server.js'

function textOf(path: string): string {
  const bytes = readIfPresent(path)
  return bytes ? decodeText(bytes, path) : ''
}

/** Links a vaultdotenv project with the proof that its own clients cannot give: its key, and an approved device. */
export async function linkVaultdotenv(context: Context, url: string, envFile: string) {
  const { env } = context
  const token = requireLogin(context, url)
  const setting = (name: string) =>
    env[name]?.trim() ||
    [...textOf(envFile).matchAll(new RegExp(`^\\s*${name}\\s*=\\s*["']?([^\\s"']+)`, 'gm'))].at(-1)?.[1]
  const key = setting('VAULT_KEY') ?? ''
  const id = /^vk_([A-Za-z0-9-]+)_./.exec(key)?.[1]
  if (!id)
    throw new CoffretError('no-access', 'VAULT_KEY is not a vaultdotenv key', 'One has the form vk_PROJECT_SECRET.')
  const secret = setting('VAULT_DEVICE_SECRET') ?? textOf(join(homeFolder(env) ?? '~', '.vault', `${id}.key`)).trim()
  const body = JSON.stringify({ project_id: id, device_hash: sha256(secret), login: sha256(token) })
  const headers = { 'x-vault-signature': signVaultdotenv(key, body, Date.now()) }
  await withServer(context, url, (server) => call(server, '/v1/account/vaultdotenv', { body, token, headers }))
  return { id, page: `${serverName(url)}/#/projects/${id}` }
}
