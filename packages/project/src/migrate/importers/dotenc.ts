import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Source } from '@coffret/compat'
import { LockedKey, type Plan, planDotenc } from '@coffret/compat/migrate'
import type { Context } from '../../context.js'
import { namedRoot } from '../../locate/locate.js'
import { PROJECT_FILE } from '../../locate/project-file.js'
import { callerOf } from '../../variables/foreign-project.js'
import { type Destination, destinationAt } from '../destination.js'
import { migrateForeign } from '../foreign.js'
import type { Importer } from '../importer.js'

/** Layers are folders below dotenc's root, so that is the project's, even inside another project. */
function destination(context: Context, { root }: Source): Destination {
  if (context.global || namedRoot(context)) return destinationAt(context)
  return existsSync(join(root, PROJECT_FILE)) ? destinationAt({ ...context, cwd: root }) : { root }
}

/** dotenc never asks for a passphrase, but a migration is made at a terminal. */
async function plan(context: Context, source: Source & { tool: 'dotenc' }): Promise<Plan> {
  try {
    return planDotenc(source, callerOf(context))
  } catch (error) {
    const { ask, env } = context
    if (!ask || !(error instanceof LockedKey) || error.wasTried) throw error
    const passphrase = await ask('Passphrase for your SSH key: ')
    return planDotenc(source, { ...callerOf(context), env: { ...env, DOTENC_PRIVATE_KEY_PASSPHRASE: passphrase } })
  }
}

const hint = 'Run this in or below the folder that has .dotenc/.'

export const dotenc: Importer = {
  flags: {},
  migrate: (context, request) => migrateForeign(context, request, { tool: 'dotenc', hint, destination, plan }),
}
