import { mkdirSync, realpathSync, rmSync } from 'node:fs'
import { dirname, isAbsolute, join, relative, resolve } from 'node:path'
import { CoffretError, fileError } from '@coffret/base'
import { gitLine, type Place, topOf } from './git.js'
import { managersAt } from './hooks/managers.js'
import { addToHook, guardFor, type HookResult, removeLine } from './hooks/script.js'
import { asBytes, MARK, quoted, read, save } from './hooks/text.js'

export type { HookResult }

/** In git's own folder. It holds a `coffret` that starts the one that installed the hook. */
const LAUNCHER_FOLDER = 'coffret-hook'

const isInside = (folder: string, path: string) =>
  !relative(folder, path).startsWith('..') && !isAbsolute(relative(folder, path))

function placeOf(options: Place & { project: string }) {
  const cwd = realpathSync.native(options.cwd ?? '.')
  const gitPath = (...args: string[]) => resolve(cwd, gitLine(options, 'rev-parse', ...args))
  const [top, gitFolder] = [topOf(options), gitPath('--git-common-dir')]
  const hook = join(gitPath('--git-path', 'hooks'), 'pre-commit')
  const project = relative(top, realpathSync.native(options.project)) || '.'
  return { top, gitFolder, hook, project, launcher: join(gitFolder, LAUNCHER_FOLDER, 'coffret') }
}

/** The scan as a shell command. Git clients often have a shorter PATH than a shell, so neither relies on it alone. */
function commandsFor(command: readonly string[], project: string) {
  const scan = `scan --staged --vault ${quoted(project)}`
  const isThere = command.map((path) => `[ -f ${quoted(path)} ]`).join(' && ')
  const start = command.map(quoted).join(' ')
  const guarded = (run: string) => `${guardFor(project)}${run} || exit $?; fi`
  return {
    own: guarded(`if ${isThere}; then ${start} ${scan}; else coffret ${scan}; fi`),
    // What gets committed names no path of this machine.
    shared: guarded(
      `PATH="$PATH:node_modules/.bin:$(git rev-parse --git-common-dir)/${LAUNCHER_FOLDER}" coffret ${scan}`,
    ),
    launcher: `#!/bin/sh\nexec ${start} "$@"\n`,
  }
}

function writing<T>(path: string, work: () => T): T {
  try {
    return work()
  } catch (error) {
    throw error instanceof CoffretError ? error : fileError(error, 'write', path)
  }
}

/**
 * Makes git run `coffret scan --staged` before each commit, and keeps any pre-commit hook that is there. Under husky,
 * lefthook or pre-commit it edits their configuration.
 * `command` is the paths that start Coffret, such as Node and its script; `project` is the folder with coffret.json.
 */
export function installHook(options: Place & { command: readonly string[]; project: string }): HookResult {
  const place = placeOf(options)
  const { top, gitFolder, hook, project, launcher } = place
  const commands = commandsFor(options.command, project)
  const shared = () => {
    mkdirSync(dirname(launcher), { recursive: true })
    save(launcher, asBytes(commands.launcher))
    return commands.shared
  }
  return writing(hook, () => {
    const managers = managersAt(place)
    const isUsual = isInside(gitFolder, hook)
    // One that is not set up in this clone yet will replace git's hook when it is. Until then, that hook must scan.
    const manager = managers.find(({ isActive }) => isActive) ?? (isUsual ? managers[0] : undefined)
    if (!manager) return addToHook(hook, project, !isUsual && isInside(top, hook) ? shared() : commands.own)
    if (!manager.isActive) addToHook(hook, project, commands.own)
    const result = manager.add(shared())
    if (manager.isActive) for (const path of [hook, `${hook}.legacy`]) removeLine(path, project)
    return { ...result, manager: manager.name }
  })
}

/** Undoes `installHook`. Returns the files that had the scan. */
export function uninstallHook(options: Place & { project: string }): string[] {
  const place = placeOf(options)
  const { gitFolder, hook, project, launcher } = place
  return writing(hook, () => {
    // pre-commit and lefthook keep the hook that they replace under these names, and husky leaves it where it was.
    const scripts = [hook, `${hook}.legacy`, `${hook}.old`, join(gitFolder, 'hooks', 'pre-commit')]
    const managers = managersAt(place)
    const changed = [
      ...scripts.filter((path) => removeLine(path, project)),
      ...managers.flatMap(({ files, remove }) => files.filter(remove)),
    ]
    const isNeeded = [hook, ...managers.flatMap(({ files }) => files)].some((path) => read(path)?.includes(MARK))
    if (!isNeeded) rmSync(dirname(launcher), { recursive: true, force: true })
    return changed
  })
}
