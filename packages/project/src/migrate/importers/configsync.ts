import { join } from 'node:path'
import { CoffretError, decodeText, fileError, readBounded } from '@coffret/base'
import { readConfigSync } from '@coffret/compat'
import { applyPlan, carryFiles, planConfigSync } from '@coffret/compat/migrate'
import { look, nearestLayer } from '@coffret/vault/internal'
import { openFiles } from '../../checkout/files.js'
import type { Context } from '../../context.js'
import { expandHome } from '../../keys/key-sources.js'
import { chooseOne } from '../../locate/choice.js'
import { realFolder } from '../../locate/locate.js'
import { homeFolder } from '../../machine/folders.js'
import { callerOf } from '../../variables/foreign-project.js'
import { UNFINISHED } from '../../variables/unfinished.js'
import { atDestination, destinationAt, foundingFor } from '../destination.js'
import type { Importer, MigrationReport, MigrationRequest } from '../importer.js'

async function masterPassword({ env, ask }: Context): Promise<string> {
  const { CONFIGSYNC_MASTER_PASSWORD: given, CONFIGSYNC_MASTER_PASSWORD_FILE: path } = env
  if (given) return given
  try {
    if (path) {
      const bytes = readBounded(path, 64 * 1024)
      if (!bytes) throw new CoffretError('invalid', `${path} is too large to be a password`, 'Check the path.')
      return decodeText(bytes, path).replace(/\r?\n$/, '')
    }
  } catch (error) {
    throw fileError(error, 'read the master password in', path ?? '')
  }
  if (ask) return ask('ConfigSync master password: ')
  const hint = 'Set CONFIGSYNC_MASTER_PASSWORD, or run this on a terminal.'
  throw new CoffretError('no-access', "ConfigSync's state is protected by its master password", hint)
}

/** Carries `~/.configsync`, or the folder `from`, into the personal vault, which is made if there is none. */
async function migrate(given: Context, request: MigrationRequest): Promise<MigrationReport> {
  const { dryRun } = request
  const { from, env } = request.flags
  const context: Context = { ...given, global: true }
  const home = homeFolder(context.env)
  if (!home) throw new CoffretError('failure', 'there is no home folder', 'Set HOME.')
  const folder = from === undefined ? join(home, '.configsync') : expandHome(context, from)
  const state = await readConfigSync(folder, () => masterPassword(context))
  const { name } = chooseOne(context, env)
  const { plan, files } = planConfigSync(state, name, { ...callerOf(context), home })

  const destination = destinationAt(context)
  const isNewProject = 'root' in destination
  const founding = foundingFor(context, destination, request)
  return atDestination(context, destination, { founding, dryRun }, async (session, project) => {
    const outcome = await applyPlan(session, plan, { marker: UNFINISHED, isNewProject })
    const environment = nearestLayer((await look(session.store)).log, name, '')
    const kept = project && (await openFiles(project, await project.session(), { environment: name })).options
    const carried = await carryFiles(kept ?? { session, environment, root: realFolder(home) }, files)
    return {
      ...outcome,
      files: carried.files,
      left: [...carried.left, ...outcome.left],
      created: isNewProject ? destination.root : undefined,
      declared: 0,
      isPersonal: true,
      notes: carried.notes,
    }
  })
}

export const configsync: Importer = {
  flags: { from: { placeholder: 'PATH', summary: 'its folder. Default: ~/.configsync' }, env: {}, offline: {} },
  migrate,
}
