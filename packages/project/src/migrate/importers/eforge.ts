import { planEforge } from '@coffret/compat/migrate'
import { chooseOne } from '../../locate/choice.js'
import { callerOf } from '../../variables/foreign-project.js'
import { migrateForeign } from '../foreign.js'
import type { Importer } from '../importer.js'

export const eforge: Importer = {
  aliases: ['environment-forge'],
  flags: { env: { char: 'e', placeholder: 'A,B', summary: 'the environment to fill' } },
  migrate: (given, request) =>
    migrateForeign(given, request, {
      tool: 'eforge',
      hint: 'Run this in the folder that has .eforge/, or name the vault with --vault or EFORGE_VAULT_PATH.',
      plan: (context, source, layer) =>
        planEforge(source, { name: chooseOne(context, request.flags.env).name, layer }, callerOf(context)),
    }),
}
