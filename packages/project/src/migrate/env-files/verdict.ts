// Reads back what `run` would give, and says which files are no longer needed.
import { basename, join } from 'node:path'
import { CoffretError } from '@coffret/base'
import type { Context } from '../../context.js'
import { HANDOVER } from '../../locate/handover.js'
import { valuesOf } from '../../variables/compose.js'
import { openSource } from '../../variables/source.js'
import type { EnvFilesReport } from '../importer.js'
import type { App, Arrangement, Fitted } from './arrange.js'
import type { Drafts } from './layers.js'
import { isHarmless, listed } from './notes.js'

/** By file, why a view does not read back as its loader gives it. */
async function faultsIn(context: Context, view: Fitted, drafts: Drafts): Promise<[path: string, why: string][]> {
  const { app, names, layer, own, files, expected } = view
  const [{ caller, values }] = expected.trials
  const load = `\`coffret run -e ${names.join()}\`${app.folder && ` in ${app.folder}`}`
  try {
    const source = openSource({
      ...context,
      cwd: join(context.cwd, app.folder),
      env: { ...context.env, [HANDOVER]: undefined },
    })
    const reading = await source.read({ environment: names })
    const given = valuesOf({ place: source.place, context: { ...context, env: Object.fromEntries(caller) } }, reading)
    for (const { problem } of given.values()) if (problem) throw problem
    const top = names.at(-1) as string
    // An environment that has no file here, or none any more, may set what it likes over the base.
    const isOverride = (name: string) =>
      own.length === 0 &&
      given.get(name)?.environment === top &&
      !drafts.find(top, layer)?.cells.has(name) &&
      given.get(name)?.layer === layer
    const wrong = [...values].flatMap(([name, value]) =>
      given.get(name)?.value === value || isOverride(name) ? [] : name,
    )
    return files.flatMap((file) => {
      const its = wrong.filter((name) => (expected.winners.get(name)?.file ?? file) === file)
      return its.length > 0 ? [[file.path, `${load} gives other values for ${listed(its)}`] as [string, string]] : []
    })
  } catch (error) {
    if (!(error instanceof CoffretError)) throw error
    return files.map(({ path }) => [path, `${load} fails: ${error.reason}`])
  }
}

/** Why an app needs a file although Coffret has its values. */
function needFor({ reader }: App, path: string, mode: string | undefined, isLocal: boolean): string | undefined {
  if (reader.convention.needsFile && mode === undefined && !isLocal) {
    return 'the app does not start without it. Its values are in the vault, so you can empty it'
  }
  const words = reader.manifests.replace(/--env-file-if-exists[= ]\S+/g, '').split(/[\s'"=,;[\]]+/)
  const isNamed = words.some((word) => word.replace(/^\.\//, '') === basename(path))
  return isNamed
    ? 'a script or a Compose file names it. Its values are in the vault, so take it out there first'
    : undefined
}

export async function verdictOn(
  context: Context,
  apps: readonly App[],
  { views, drafts }: Arrangement,
): Promise<Pick<EnvFilesReport, 'removable' | 'kept'> & { isExact: boolean }> {
  const kept = new Map<string, string>()
  for (const view of views) {
    for (const [path, why] of await faultsIn(context, view, drafts)) if (!kept.has(path)) kept.set(path, why)
  }
  const isExact = kept.size === 0
  for (const { omitted, winners } of views.map(({ expected }) => expected)) {
    for (const [name, omission] of omitted) {
      const path = winners.get(name)?.file.path
      if (path && !isHarmless(omission) && !kept.has(path)) kept.set(path, 'some of its variables were not migrated')
    }
  }
  const removable: string[] = []
  for (const app of apps) {
    for (const file of app.files.filter((each) => views.some(({ files }) => files.includes(each)))) {
      const why = kept.get(file.path) ?? needFor(app, file.path, file.mode, file.isLocal)
      if (why) kept.set(file.path, why)
      else removable.push(file.path)
    }
  }
  // A link that stays needs the file that it leads to.
  for (const { path, target } of apps.flatMap(({ files }) => files)) {
    if (target && kept.has(path) && removable.includes(target)) kept.set(target, `${path} is a link to it`)
  }
  return {
    removable: removable.filter((path) => !kept.has(path)),
    kept: [...kept].map(([path, why]) => ({ path, why })),
    isExact,
  }
}
