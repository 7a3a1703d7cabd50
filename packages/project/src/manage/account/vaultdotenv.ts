import { readAccount } from '@coffret/compat/vaultdotenv'
import { sha256 } from '@coffret/crypto'
import { signVaultdotenv } from '@coffret/crypto/other-tools'
import type { Context } from '../../context.js'
import { serverName } from '../../machine/logins.js'
import { callerOf } from '../../variables/foreign-project.js'
import { call, requireLogin, withServer } from './server.js'

/** Links a vaultdotenv project with the proof that its own clients cannot give: its key, and an approved device. */
export async function linkVaultdotenv(context: Context, url: string, envFile: string) {
  const token = requireLogin(context, url)
  const { key, project: id, deviceSecret = '' } = readAccount({ envFile }, callerOf(context))
  const body = JSON.stringify({ project_id: id, device_hash: sha256(deviceSecret), login: sha256(token) })
  const headers = { 'x-vault-signature': signVaultdotenv(key, body, Date.now()) }
  await withServer(context, url, (server) => call(server, '/v1/account/vaultdotenv', { body, token, headers }))
  return { id, page: `${serverName(url)}/#/projects/${id}` }
}
