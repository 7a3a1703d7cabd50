import { CoffretError } from '@coffret/base'
import type { Context } from '../context.js'
import type { Importer, MigrationReport, MigrationRequest } from './importer.js'
import { configsync } from './importers/configsync.js'
import { dotenc } from './importers/dotenc.js'
import { dotenv } from './importers/dotenv.js'
import { dotenvx } from './importers/dotenvx.js'
import { eforge } from './importers/eforge.js'
import { sops } from './importers/sops.js'
import { vaultdotenv } from './importers/vaultdotenv.js'

export const IMPORTERS: Record<string, Importer> = { dotenv, dotenvx, sops, dotenc, eforge, vaultdotenv, configsync }

/** Carries another tool's project into the Coffret project here, which is made if there is none. */
export function migrate(context: Context, tool: string, request: MigrationRequest): Promise<MigrationReport> {
  const all = Object.entries(IMPORTERS)
  const [, importer] = all.find(([name, { aliases = [] }]) => [name, ...aliases].includes(tool.toLowerCase())) ?? []
  if (!importer) {
    const hint = 'From any other tool, pipe its dotenv or JSON output into `coffret import -`.'
    throw new CoffretError('usage', `TOOL is one of ${Object.keys(IMPORTERS).join(', ')}`, hint)
  }
  for (const flag of Object.keys(request.flags).filter((each) => !importer.flags[each])) {
    const takers = all.filter(([, { flags }]) => flags[flag]?.summary).map(([name]) => name)
    throw new CoffretError('usage', `--${flag} is for ${takers.join(', ')}`, 'Leave it out.')
  }
  return importer.migrate(context, request)
}
