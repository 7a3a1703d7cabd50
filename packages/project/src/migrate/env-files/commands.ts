// The commands that start each app with the values that it had.
import { type App, type Arrangement, DEVELOPMENT } from './arrange.js'
import { BASE } from './layers.js'

const SCRIPTS = { dev: 'npm run dev', build: 'npm run build', start: 'npm start', test: 'npm test' }

/** The mode in which a script of package.json reads its files. */
function modeOf(name: string, script: string): string {
  const named = /(?:--mode[ =]|\bNODE_ENV=|\.env\.(?!local\b))([\w-]+)/.exec(script)?.[1]
  if (named) return named
  if (name === 'test') return 'test'
  return name === 'build' || /\b(next start|vite preview)\b/.test(script) ? 'production' : DEVELOPMENT
}

export const shellWord = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`

function commandsFor(app: App, { views, withLocal, drafts, usual }: Arrangement): string[] {
  const { scripts, convention } = app.reader
  const own = views.filter((view) => view.app === app && view.names.length === 1 && view.names[0] !== BASE)
  const everyday = usual.get(app) ?? DEVELOPMENT
  /** The environment for a mode, and the flag that loads it. */
  function loadFor(mode: string): [name: string, flag: string] {
    const wanted = mode === DEVELOPMENT ? everyday : mode
    const view = own.find(({ names, own: files }) => names[0] === wanted || files.some((file) => file.mode === wanted))
    // To a framework, a mode with no file of its own means .env alone.
    const isBare = drafts.extending.length > 0 && convention.localSkips && wanted !== DEVELOPMENT
    // Nor does it mean development's file, where there is no .env.
    const isEmpty = convention.localSkips && wanted === 'production' && app.files.some((file) => file.mode)
    const name = view?.names[0] ?? (isBare ? BASE : isEmpty ? wanted : everyday)
    if (name !== DEVELOPMENT) return [name, ` -e ${(withLocal.get(name) ?? [name]).join()}`]
    // Naming development keeps the personal environment out.
    return [name, convention.localSkips?.includes(mode) && withLocal.has(name) ? ` -e ${name}` : '']
  }
  const starts = Object.entries(convention.start ? {} : SCRIPTS).flatMap(([name, command]) => {
    const script = scripts[name]
    return script && !script.includes('no test specified') ? { mode: modeOf(name, script), command } : []
  })
  const filled = own
    .filter(({ names, layer }) => drafts.find(names[0] as string, layer)?.cells.size)
    .map(({ names }) => names[0] as string)
  const tests = convention.start && convention.localSkips?.includes('test') ? ['test'] : []
  for (const mode of new Set([everyday, ...filled.filter((name) => name !== DEVELOPMENT), ...tests])) {
    const isCovered = !convention.start && starts.some((each) => loadFor(each.mode)[0] === mode)
    if (!isCovered) starts.push({ mode, command: convention.start?.(mode) ?? 'COMMAND' })
  }
  return starts.map(({ mode, command }) => {
    const run = `coffret run${loadFor(mode)[1]} -- ${command}`
    return app.folder ? `(cd ${shellWord(app.folder)} && ${run})` : run
  })
}

export const commandsOf = (apps: readonly App[], arrangement: Arrangement): string[] =>
  apps.flatMap((app) => commandsFor(app, arrangement))
