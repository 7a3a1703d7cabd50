// What the user has to know of an arrangement. No message holds a value, nor a name that may be part of one.
import { CoffretError } from '@coffret/base'
import { attempt } from '@coffret/compat/migrate'
import { evaluate, namesIn, type Values } from '@coffret/dotenv/loaders'
import { commandAt, placeName } from '@coffret/vault/internal'
import { type App, type Arrangement, DEVELOPMENT, type Fitted } from './arrange.js'
import { type Expected, loaderOf, type Omission } from './expected.js'
import { BASE } from './layers.js'

const MOST_NAMED = 12

export function listed(names: Iterable<string>): string {
  const all = [...new Set(names)]
  return all.slice(0, MOST_NAMED).join(', ') + (all.length > MOST_NAMED ? ` and ${all.length - MOST_NAMED} more` : '')
}

const OMISSIONS: Record<Omission, (set: string) => string> = {
  command: (set) => `its value comes from a command, which Coffret does not run. ${set} stores a value.`,
  ciphertext: () => 'it is still encrypted.',
  setting: () => 'Coffret takes its own settings from the shell, and not from the vault. Set it there.',
  key: () => "dotenvx's keys are not variables of the app.",
  ignored: () => 'the framework ignores it in a file, and would obey it under `coffret run`.',
}

/** Whether the app loses nothing by it. */
export const isHarmless = (omission: Omission): boolean => omission === 'key' || omission === 'ignored'

/** `place` is where the variables would have gone. */
export function omissionsIn({ omitted, winners }: Expected, place: { name: string; layer: string }) {
  return [...omitted].map(([name, omission]) => {
    const why = OMISSIONS[omission](commandAt(place, `set ${name} -e ${place.name}`))
    return { what: `${name} (${winners.get(name)?.definition.place})`, why, omission }
  })
}

/** The variables that refer to a name which nothing sets. The `$` may well be part of a password. */
export function danglingIn({ winners, omitted, trials: [{ caller }] }: Expected, loader: string): string[] {
  return [...winners].flatMap(([name, { definition }]) => {
    const isUnset = (other: string) => !winners.has(other) && !caller.has(other) && other !== 'NODE_ENV'
    const part = definition.parts.find((each) => typeof each !== 'string' && !each.operator && isUnset(each.name))
    if (typeof part !== 'object' || omitted.has(name)) return []
    const result = part.written === undefined ? 'gives nothing for it' : 'leaves it as text'
    return `${definition.place}: a $ in ${name} refers to a name that nothing sets. The ${loader} loader ${result}, and so does Coffret.`
  })
}

function aboutApp({ folder, reader, files }: App): string[] {
  const { loader, title, evidence, convention } = reader
  const doubtful = listed(files.flatMap((file) => file.doubtful))
  const where = folder ? ` in ${folder}` : ''
  const notes = convention.note ? [convention.note] : []
  if (doubtful && loader === 'common' && evidence !== '--loader') {
    notes.push(
      `No manifest${where} shows a loader, so references and escapes in ${doubtful} have their usual meaning. --loader dotenv keeps them as typed.`,
    )
  }
  if (doubtful && (title === 'dotenv' || title === 'node')) {
    notes.push(
      `${title} follows no references or escapes, so ${doubtful}${where} stay as typed. --loader common follows them.`,
    )
  }
  const doubled = files.flatMap(({ definitions }) =>
    definitions.filter(({ parts }) => evaluate(parts, () => undefined).includes('$$')),
  )
  if (loader === 'common' && title === loader && doubled.length > 0) {
    const names = listed(doubled.map(({ name }) => name))
    notes.push(`The $$ in ${names} stays two dollar signs. If Docker Compose read it as one, set the value again.`)
  }
  const isLayeredByUs = !convention.replaces && !convention.localSkips && loader !== 'common'
  if (isLayeredByUs && files.some(({ mode, isLocal }) => mode ?? isLocal)) {
    notes.push(
      `${title} reads only the files that it is told to; those${where || ' here'} are assumed to override .env.`,
    )
  }
  return notes
}

/** The names that come out differently when the loader runs again, over its files and what `coffret run` has set. */
function changedByLeftovers(view: Fitted): string[] {
  const [{ caller, values }] = view.expected.trials
  const files = view.files.map(({ definitions }) => definitions)
  const loader = loaderOf(view)
  const again = attempt(() => loader.load(files, new Map([...caller, ...values])))
  const isChanged = (name: string, value: string) =>
    again instanceof CoffretError ? value.includes('$') : again.has(name) && again.get(name) !== value
  return loader.overrides ? [] : [...values].flatMap(([name, value]) => (isChanged(name, value) ? name : []))
}

/** A warning for each folder whose files would spoil a value for as long as they are there. */
export function leftoverWarnings({ views }: Arrangement): string[] {
  return [...new Set(views.map(({ app }) => app))].flatMap((app) => {
    const names = views.filter((view) => view.app === app && view.names[0] !== BASE).flatMap(changedByLeftovers)
    const paths = app.files.filter(({ definitions }) => definitions.some(({ name }) => names.includes(name)))
    if (names.length === 0) return []
    return `remove ${listed(paths.map(({ path }) => path))} before you start the app, or at least the lines for ${listed(names)}. While a file has those names, ${app.reader.title} expands the $ in their values a second time`
  })
}

export function notesOn({ drafts, views: all, usual }: Arrangement, env: Values): string[] {
  const views = all.filter(({ names }) => names[0] !== BASE)
  const [frozen, shadowed, external] = [new Set<string>(), new Set<string>(), new Set<string>()]
  const reaching = new Map<string, Set<string>>()
  for (const view of views) {
    const { winners, trials } = view.expected
    const [{ values, caller }] = trials
    for (const [name, { template, layer }] of drafts.definitionsIn(view)) {
      const value = values.get(name)
      const parts = winners.get(name)?.definition.parts ?? []
      if (value === undefined && layer !== view.layer)
        reaching.set(view.layer, (reaching.get(view.layer) ?? new Set<string>()).add(name))
      if (value === undefined) continue
      if (!template && namesIn(parts).some((other) => other !== name && (winners.has(other) || caller.has(other))))
        frozen.add(name)
      if (env.has(name) && env.get(name) !== value && !loaderOf(view).overrides && !namesIn(parts).includes(name))
        shadowed.add(name)
      if (value.startsWith('op://')) external.add(name)
    }
  }
  const notes = [
    ...[...new Set(views.map(({ app }) => app))].flatMap(aboutApp),
    ...views.flatMap(({ expected, app }) => danglingIn(expected, app.reader.title)),
    ...drafts
      .all()
      .filter(({ corrected }) => corrected.size > 0)
      .map((draft) => `${placeName(draft)} also holds ${listed(draft.corrected)}, which would otherwise differ there.`),
    ...[...reaching].map(([layer, names]) => `Apps in ${layer} now also get ${listed(names)} from the folders above.`),
  ]
  for (const [{ folder }, name] of usual) {
    if (name !== DEVELOPMENT)
      notes.push(`The app${folder && ` in ${folder}`} ran as ${name}, which now has to be named with -e.`)
  }
  if (frozen.size > 0)
    notes.push(
      `Stored as plain values, since templates would give other values than the loader did: ${listed(frozen)}.`,
    )
  if (shadowed.size > 0) {
    notes.push(
      `Your shell sets ${listed(shadowed)} too, and used to win. Now the vault does, unless you give \`coffret run\` --no-override.`,
    )
  }
  if (external.size > 0) {
    notes.push(
      `1Password references stay as text: ${listed(external)}. \`coffret run -- op run -- COMMAND\` looks them up.`,
    )
  }
  if (views.some(({ expected }) => expected.trials[0].values.has('NODE_ENV'))) {
    notes.push('NODE_ENV from a file reaches the app, but does not choose the environment: -e does.')
  }
  return [...new Set(notes)]
}
