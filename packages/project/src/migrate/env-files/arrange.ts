// Decides which environment each file becomes, and fills the layers.
import { posix } from 'node:path'
import type { LeftBehind } from '@coffret/compat/migrate'
import { LOADERS, type Values } from '@coffret/dotenv/loaders'
import type { Layer } from '../../variables/flatten.js'
import type { Detected } from './detect.js'
import { type Expected, expect, type View } from './expected.js'
import { type EnvFile, standardMode } from './find.js'
import { BASE, Drafts } from './layers.js'
import type { OpenFile } from './open.js'

export const DEVELOPMENT = 'development'

/** A folder with files. */
export interface App {
  folder: string
  reader: Detected
  files: OpenFile[]
  /** Files that could not be opened. Their environments are left alone. */
  shut: EnvFile[]
}

export interface Setting {
  /** The layer of the current folder. */
  top: string
  personal: string
  /** Whether development extends the base already. */
  hasBase: boolean
  held: Layer[]
  /** Whether the caller can give an environment a base. */
  mayExtend(name: string): boolean
  env: Values
}

export interface Fitted extends View {
  app: App
  expected: Expected
}

export interface Arrangement {
  drafts: Drafts
  views: Fitted[]
  /** For each environment, what to load on this machine to get its local files too. */
  withLocal: Map<string, string[]>
  /** The environment in which each app started when nothing else was asked for. */
  usual: Map<App, string>
  left: LeftBehind[]
}

/** The environment of a mode's files. `dev` is development, unless that is taken or the framework tells them apart. */
function environmentOf({ reader: { convention }, files, shut }: App, mode: string): string {
  const all = [...files, ...shut]
  const standard = convention.hasExactModes ? mode : (standardMode(mode) ?? mode)
  const name = all.some((each) => each.mode === standard) ? mode : standard
  const isTaken = convention.replaces && all.some((each) => each.mode === undefined && !each.isLocal)
  return isTaken && name === DEVELOPMENT ? 'dev' : name
}

/** An app's files by environment; the empty name has `.env` and `.env.local`. */
function rolesOf(app: App, { personal }: Setting, left: LeftBehind[]) {
  const roles = new Map<string, { shared?: OpenFile; local?: OpenFile }>()
  for (const file of app.files) {
    const isMode = file.isLocal && app.reader.convention.localIsMode
    const mode = isMode ? [file.mode ?? [], 'local'].flat().join('.') : file.mode
    const name = mode === undefined ? '' : environmentOf(app, mode)
    const kind = file.isLocal && !isMode ? 'local' : 'shared'
    const rival = roles.get(name)?.[kind]?.path
    if (rival || name === BASE || name === personal) {
      const why = rival ? `${rival} goes to the same environment` : `the name ${name} has another use here`
      left.push({ what: file.path, why: `${why}. \`coffret import ${file.path} --expand -e NAME\` takes it.` })
    } else roles.set(name, { ...roles.get(name), [kind]: file })
  }
  return roles
}

const present = (...files: (OpenFile | undefined)[]) => files.filter((file) => file !== undefined)

export function arrange(apps: readonly App[], setting: Setting): Arrangement {
  const { top, personal, env } = setting
  const left: LeftBehind[] = []
  const roles = new Map(apps.map((app) => [app, rolesOf(app, setting, left)]))
  const roleAt = (app: App, name: string) => roles.get(app)?.get(name) ?? {}
  const modesIn = (some: readonly App[]) => some.flatMap((app) => [...(roles.get(app)?.keys() ?? [])].filter(Boolean))
  const shut = apps.flatMap((app) => app.shut.map(({ mode = '' }) => environmentOf(app, mode)))

  const layering = apps.filter(({ reader }) => !reader.convention.replaces)
  const hasModes = modesIn(layering).length > 0 || layering.some((app) => app.shut.length > 0)
  const usesBase = (hasModes || setting.hasBase) && layering.some((app) => roleAt(app, '').shared)
  const implied = (hasModes || usesBase) && setting.mayExtend('production') ? ['production'] : []
  const layered = [...new Set([DEVELOPMENT, ...implied, ...modesIn(layering)])].filter((name) => !shut.includes(name))
  const drafts = new Drafts(usesBase ? layered : [], setting.held)
  if (usesBase) for (const name of [BASE, ...layered]) drafts.at(name, top).isNeeded = true

  /** What an app reads for an environment. `over` is the environment that takes its local files, if those count. */
  function viewOf(app: App, name: string, over?: string): Fitted | undefined {
    const { convention } = app.reader
    const [common, { shared, local }] = [roleAt(app, ''), roleAt(app, name)]
    const takesCommon = convention.replaces ? name === DEVELOPMENT : name === BASE || layered.includes(name)
    if (!takesCommon && !(convention.replaces && shared)) return undefined
    const readsLocal = name === DEVELOPMENT || (convention.localSkips ? !convention.localSkips.includes(name) : !!local)
    const [everyMode, thisMode] = over ? [readsLocal ? common.local : undefined, local] : []
    const middle = convention.modeBeatsLocal ? [everyMode, shared] : [shared, everyMode]
    const files = present(takesCommon ? common.shared : undefined, ...middle, thisMode)
    if (files.length === 0) return undefined
    const isBelow = takesCommon && !convention.replaces && usesBase && name !== BASE
    const own = over ? present(everyMode, thisMode) : isBelow ? present(shared) : files
    // A link to a file further up brings nothing that does not reach this folder anyway.
    const isEcho = ({ target, mode, isLocal }: OpenFile) =>
      apps.some(
        ({ folder, files }) =>
          (folder === '' || app.folder.startsWith(`${folder}/`)) &&
          files.some((each) => each.path === target && each.mode === mode && each.isLocal === isLocal),
      )
    const { modeVariable } = convention
    const isSetByFile = modeVariable?.isStored && (name === BASE || !hasModes)
    const view: View = {
      layer: posix.join(top, app.folder).replace(/^\.$/, '').normalize('NFC'),
      names: over ? [name, over] : [name],
      files,
      own: own.filter((file) => !isEcho(file)),
      reader: app.reader,
      mode: isSetByFile
        ? undefined
        : (shared?.mode ?? modeVariable?.modes?.[name] ?? (name === BASE ? DEVELOPMENT : name)),
    }
    return { ...view, app, expected: expect(view, env) }
  }

  const views: Fitted[] = []
  const viewsOf = (name: string, over?: string) => apps.flatMap((app) => viewOf(app, name, over) ?? [])
  const fit = (some: Fitted[]) => {
    for (const view of some) drafts.fit(view, view.expected)
    views.push(...some)
  }
  const names = [...new Set([...layered, DEVELOPMENT, ...modesIn(apps)])]
  for (const name of usesBase ? [BASE, ...names] : names) fit(viewsOf(name))

  // There is one personal environment, which lies on development. Where it does not suit another, that gets its own.
  const addsMore = ({ layer, expected }: Fitted) =>
    [...(drafts.find(personal, layer)?.cells.keys() ?? [])].some((name) => !expected.winners.has(name))
  const withLocal = new Map<string, string[]>()
  for (const name of names) {
    const tried = viewsOf(name, personal)
    if (!tried.some(({ files, reader }) => !reader.convention.localIsMode && files.some((file) => file.isLocal)))
      continue
    const suits = (view: Fitted) =>
      !roleAt(view.app, name).local && !addsMore(view) && drafts.wrongIn(view, view.expected).length === 0
    const isShared = name !== DEVELOPMENT && withLocal.has(DEVELOPMENT) && tried.every(suits)
    const over = name === DEVELOPMENT || isShared ? personal : `${personal}-${name}`.slice(0, 64)
    if (isShared) views.push(...tried)
    else fit(viewsOf(name, over))
    // A load fails in a folder where one of its names has no layer.
    drafts.at(over, top).isNeeded = true
    drafts.at(name, top).isNeeded = true
    withLocal.set(name, [name, over])
  }
  const usual = (app: App) => {
    const { loader, convention } = app.reader
    const { shared, local } = roleAt(app, '')
    const files = present(shared, local).map(({ definitions }) => definitions)
    const { name, isStored } = convention.modeVariable ?? {}
    const mode = name && isStored && hasModes ? LOADERS[loader].load(files, new Map()).get(name) : undefined
    const linked = [...(roles.get(app) ?? [])].find(([, role]) => role.shared?.isLinked)?.[0]
    return names.find((each) => each === (mode ? environmentOf(app, mode) : linked)) ?? DEVELOPMENT
  }
  return { drafts, views, withLocal, usual: new Map(apps.map((app) => [app, usual(app)])), left }
}
