// Finds out what a command line will start, through package scripts and the programs that only start others.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { isHarmless, type ModeCall, modeCallOf, parseCall } from './known.js'
import { SHELLS, STARTERS } from './names/index.js'
import { type TurboCall, tasksOf, turboCallOf } from './turbo-config.js'
import { mayPickRoot, nearestPackage, type Package, packagesOf, rootPackage, textIn } from './workspace.js'

const ASSIGNMENT = /^\w+=/
const CHOICE = /^(COFFRET_ENV|DOTENC_ENV|NODE_ENV)=(.+)/s
/** A backslash joins two lines, but not at the end of a comment. */
const WORD_OR_BREAK = /\\\r?\n|#.*|(?:"(?:[^"\\]|\\[\s\S])*"|'[^']*'|\\\r?[\s\S]|[<>]&|[^\s;&|()`])+|[;&|()`\n]/g

/**
 * The simple commands of a shell script and the brackets of its subshells, near enough: what is misread counts as a
 * program that is not known.
 */
function commandsIn(script: string): string[][] {
  const commands: string[][] = [[]]
  for (const [written] of script.matchAll(WORD_OR_BREAK)) {
    const word = written.replace(/\\\r?\n/g, '')
    if (!word) continue
    if (/`|".*\$\(/s.test(word) && word[0] !== '#') commands.unshift(['$('])
    if (/^[()]/.test(word)) commands.push([word], [])
    else if (/^[;&|`\n#]/.test(word)) commands.push([])
    else commands.at(-1)?.push(word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'))
  }
  return commands.filter((words) => words.length > 0)
}

export class Plan {
  readonly calls: ModeCall[] = []
  turbo: TurboCall | undefined
  /** For all that is known, it also starts a migration or a test suite, or builds for another environment. */
  hasOthers = false
  readonly #inside = new Set<string>()
  /** The environments that it names itself, as in `NODE_ENV=test next build`. */
  readonly #choices: { variable: string; name: string }[] = []

  constructor(command: readonly string[], cwd: string) {
    this.#command(command, cwd)
    for (const { variable, name } of this.#choices) {
      const agrees = ({ mode, isExplicit }: ModeCall) => mode === name || (isExplicit && variable === 'NODE_ENV')
      if (!this.calls.every(agrees)) this.hasOthers = true
    }
  }

  #command([first, ...args]: readonly string[], cwd: string): void {
    if (first === undefined) return
    const program = first.replace(/^.*[\\/]/, '').replace(/@[\w.^~-]+$|\.(?:[cm]?js|cmd|exe)$/, '')
    for (const word of program === 'set' ? args : [first]) {
      const [, variable, name] = CHOICE.exec(word) ?? []
      if (variable && name) this.#choices.push({ variable, name })
    }
    if (ASSIGNMENT.test(first) || /^(?:env|cross-env|exec|time|corepack)$/.test(program)) this.#command(args, cwd)
    else if (STARTERS.fetcher.includes(program)) this.#afterFlags(args, cwd)
    else if (STARTERS.manager.includes(program)) this.#packageManager(program, args, cwd)
    else if (STARTERS.runAll.includes(program)) this.#runAll(args, cwd)
    else if (STARTERS.turbo.includes(program)) this.#turbo(args, cwd)
    else if (program === 'node') this.#node(args, cwd)
    else if (SHELLS.includes(program)) this.#shell(args, cwd)
    else if (program.endsWith('.sh')) this.#shell([first], cwd)
    else {
      const call = modeCallOf(program, args)
      if (call) this.calls.push(call)
      if (call ? call.isUnclear : !isHarmless(program, args)) this.hasOthers = true
    }
  }

  #afterFlags(args: readonly string[], cwd: string): void {
    const { words, rest } = parseCall(args, { package: 'p' })
    this.#command(words[0] ? args.slice(words[0].index) : rest, cwd)
  }

  #node(args: readonly string[], cwd: string): void {
    const { words, values, rest } = parseCall(args, { run: '' })
    const [script] = values(['run'])
    if (script) this.#scripts(nearestPackage(cwd), script, rest)
    else if (/node_modules[\\/]/.test(words[0]?.value ?? '')) this.#afterFlags(args, cwd)
    else if (/standalone[\\/].*server\.js$/.test(words[0]?.value ?? '')) {
      this.calls.push({ name: 'server.js', mode: 'production', isExplicit: false, serves: true })
    } else this.hasOthers = true
  }

  #shell(args: readonly string[], cwd: string): void {
    const given = args.find((word) => !word.startsWith('-')) ?? ''
    const script = /^-\w*c/.test(args[0] ?? '') ? given : textIn(resolve(cwd, given))
    if (script === undefined) this.hasOthers = true
    else this.#script(script, cwd)
  }

  #script(script: string, folder: string, more: readonly string[] = []): void {
    // Scripts may call each other in a circle.
    const key = [folder, script].join('\0')
    if (this.#inside.has(key)) return
    this.#inside.add(key)
    const commands = commandsIn(script)
    commands.at(-1)?.push(...more)
    let cwd = folder
    const outer: string[] = []
    for (const words of commands) {
      if (words[0] === '(') outer.push(cwd)
      else if (words[0] === ')') cwd = outer.pop() ?? cwd
      else if (words[0] === 'cd') {
        cwd = resolve(cwd, words[1] ?? '')
        if (!existsSync(cwd)) this.hasOthers = true
      } else this.#command(words, cwd)
    }
    this.#inside.delete(key)
  }

  /** Whether any of the packages has such a script. */
  #scripts(packages: readonly Package[], name: string, more: readonly string[] = []): boolean {
    const holders = packages.filter(({ scripts }) => typeof scripts?.[name] === 'string')
    for (const { folder, scripts } of holders) {
      for (const each of [`pre${name}`, name, `post${name}`]) {
        const script = scripts?.[each]
        if (typeof script === 'string') this.#script(script, folder, each === name ? more : [])
      }
    }
    return holders.length > 0
  }

  #packageManager(manager: string, args: readonly string[], from: string): void {
    const isNpm = manager === 'npm'
    const picking: Record<string, string> = isNpm ? { workspace: 'w' } : { filter: 'F' }
    const { words, values, rest } = parseCall(args, { ...picking, dir: 'C', prefix: '', cwd: '' })
    const take = (verb: RegExp) => (verb.test(words[0]?.value ?? '') ? words.shift() : undefined)
    const named = take(/^workspace$/) && words.shift()?.value
    const isAll = take(/^(?:workspaces|recursive)$/)
    const isEach = take(/^foreach$/)
    const isProgram = take(/^(?:exec|dlx|x)$/)
    take(/^run(?:-script)?$/)

    const [target] = words
    // npm takes its own flags anywhere before `--`; the others leave what follows the name to the script.
    const own = (...names: string[]) => values(names, isNpm ? undefined : target?.index)
    const cwd = resolve(from, ...own('dir', 'prefix', 'cwd'))
    const filters = [...own('workspace', 'filter'), ...(named ? [named] : [])]
    const isWide = isAll || filters.length > 0 || own('r', 'recursive', 'workspaces', 'ws').length > 0
    const isAtRoot = own('w', 'workspace-root', 'T', 'top-level').length > 0
    const mayBeRoot = isEach || own('include-workspace-root').length > 0 || (isWide && mayPickRoot(cwd, filters))
    const packages = [
      ...(isAtRoot || mayBeRoot ? rootPackage(cwd) : []),
      ...(isWide ? packagesOf(cwd, filters) : isAtRoot ? [] : nearestPackage(cwd)),
    ]
    const [name, ...more] =
      isNpm || !target
        ? [...words.map(({ value }) => value), ...rest]
        : args.slice(target.index).filter((word) => word !== '--')
    // With these flags, Bun takes every word for a script.
    const hasMoreScripts = manager === 'bun' && own('parallel', 'sequential').length > 0 && more.length > 0
    if (name === undefined || hasMoreScripts || !existsSync(cwd)) this.hasOthers = true
    if (name === undefined || (!isProgram && this.#scripts(packages, name, more))) return
    const folders = (isWide || isAtRoot) && packages[0] ? packages.map(({ folder }) => folder) : [cwd]
    for (const folder of folders) this.#command([name, ...more], folder)
  }

  #runAll(args: readonly string[], cwd: string): void {
    const { words, rest } = parseCall(args, {})
    const packages = nearestPackage(cwd)
    for (const { value } of words) {
      const [pattern = '', ...given] = value.split(' ').flatMap((word) => (word === '{@}' ? rest : word))
      // As in `run-s "build -- --mode staging"`, where npm takes the dashes.
      const more = given.filter((word) => word !== '--')
      const [start = '', wild] = pattern.split('*')
      const names = Object.keys(packages[0]?.scripts ?? {}).filter((name) =>
        wild === undefined ? name === pattern : name.startsWith(start),
      )
      if (names.length === 0) this.hasOthers = true
      for (const name of names) this.#scripts(packages, name, more)
    }
  }

  #turbo(args: readonly string[], cwd: string): void {
    const call = turboCallOf(args, cwd)
    if (!call) {
      this.hasOthers = true
      return
    }
    this.turbo ??= call
    if (call.tasks.some((task) => /[$%]/.test(task))) this.hasOthers = true
    const [picked, all] = [packagesOf(call.root, call.filters), packagesOf(call.root)]
    for (const name of call.tasks) this.#scripts(picked, name, call.rest)
    // What the picked packages depend on runs too. It decides nothing, but it would get the same values.
    const decided = this.calls.length
    for (const task of tasksOf(call, all)) {
      this.#scripts(task.startsWith('//#') ? nearestPackage(call.root) : all, task.replace(/^.*#/, ''))
    }
    if (this.calls.splice(decided).some(({ serves }) => serves)) this.hasOthers = true
  }
}
