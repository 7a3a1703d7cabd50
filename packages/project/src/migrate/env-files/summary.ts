// The plan as the user is shown it, whether or not it has been carried out.
import { placeName } from '@coffret/vault/internal'
import { plaintextWarning } from '../../checkout/git.js'
import type { Context } from '../../context.js'
import type { EnvFilesReport } from '../importer.js'
import { type App, type Arrangement, DEVELOPMENT, type Setting } from './arrange.js'
import { commandsOf } from './commands.js'
import { isHarmless, leftoverWarnings, listed, notesOn, omissionsIn } from './notes.js'

interface Planned {
  apps: App[]
  arrangement: Arrangement
  setting: Setting
  passedOver: string[]
}

function sourcesOf(apps: readonly App[], { drafts, views }: Arrangement): EnvFilesReport['sources'] {
  return apps.flatMap(({ files, reader }) =>
    files
      .filter((file) => views.some((view) => view.files.includes(file)))
      .map(({ path, target, definitions }) => {
        const holding = (source: string | undefined) => drafts.all().filter(({ sources }) => sources.has(source ?? ''))
        return {
          path,
          loader: reader.title,
          evidence: reader.evidence,
          environments: (holding(path).length > 0 ? holding(path) : holding(target)).map(placeName),
          variables: new Set(definitions.map(({ name }) => name)).size,
        }
      }),
  )
}

export function summarize(context: Context, { apps, arrangement, setting, passedOver }: Planned) {
  const files = apps.flatMap((app) => app.files)
  const left = [...arrangement.left]
  const notes: string[] = []
  // The lowest environment that lacks a variable is the one to set it in.
  const omissions = arrangement.views
    .toReversed()
    .flatMap((view) => omissionsIn(view.expected, { name: view.names.at(-1) as string, layer: view.layer }))
  for (const { what, why, omission } of [...new Map(omissions.map((each) => [each.what, each])).values()].sort(
    (a, b) => (a.what < b.what ? -1 : 1),
  )) {
    if (isHarmless(omission)) notes.push(`${what} is left out: ${why}`)
    else left.push({ what, why })
  }
  notes.push(...notesOn(arrangement, setting.env))
  if (arrangement.withLocal.has(DEVELOPMENT)) {
    const loads = `On this machine your personal environment, ${setting.personal}, loads on top of development.`
    notes.push(`${loads} \`coffret config personal off\` ends that.`)
  }
  const own = arrangement.withLocal.get('production')?.at(-1)
  const local = arrangement.drafts.all().flatMap(({ name, cells }) => (name === own ? [...cells.keys()] : []))
  if (local.length > 0) {
    notes.push(
      `-e production,${own} puts your own ${listed(local)} on top, as your local files did. To deploy, use -e production alone; \`coffret list --all\` shows what it lacks.`,
    )
  }
  if (passedOver.length > 0) notes.push(`Not read, as they are not environments: ${listed(passedOver)}.`)
  for (const { path, target } of files) {
    if (target && !files.some((each) => each.path === target))
      notes.push(`${path} is a link: its values are in ${target}.`)
  }
  const plain = files.filter(({ isSealed, target }) => !isSealed && !target)
  return {
    left,
    notes,
    sources: sourcesOf(apps, arrangement),
    extending: [...arrangement.drafts.extending],
    warnings: [...leftoverWarnings(arrangement), ...plain.flatMap(({ path }) => plaintextWarning(context, path) ?? [])],
    commands: commandsOf(apps, arrangement),
  }
}
