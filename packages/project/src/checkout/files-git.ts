import { lstatSync, mkdirSync } from 'node:fs'
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { fileError, readIfPresent, writeAtomically } from '@coffret/base'
import { covers, type FileSync, type Rule } from '@coffret/files'
import type { Context } from '../context.js'
import { realFolder } from '../locate/locate.js'
import { ifPossible } from '../machine/notes.js'
import type { Project } from '../project.js'
import { git } from './git.js'

const HEADING = '# Kept encrypted by Coffret'
const SECTION_START = '# Kept encrypted by Coffret, with exceptions that any later line overrides'
const SECTION_END = '# End of the exceptions'
/** What a pull that was killed leaves behind. */
const UNFINISHED = '.coffret-tmp-*'

const escaped = (path: string) => path.replace(/[*?[\]\\]/g, '\\$&')

/** `prefix` leads from the folder that the line applies to down to the project. */
const lineFor = (pattern: string, prefix = '') =>
  `/${escaped(prefix)}${pattern}`.replace(/[\r\n]/g, '?').replace(/ $/, '\\ ')

const patternOf = ({ path, glob }: Rule) => (glob ? path : escaped(path))

/** The folders from the project's root down to the vault's own. None if the vault is kept elsewhere. */
function wayToVault({ storage }: Project, root: string): string[] {
  const way = storage.folder === undefined ? '' : relative(root, realFolder(storage.folder))
  const names = way.split(sep)
  if (way === '' || names[0] === '..' || isAbsolute(way)) return []
  return names.map((_, depth) => names.slice(0, depth + 1).join('/'))
}

/** Git looks into no folder that it ignores, so each on the way is let in, and all else in it shut out again. */
function vaultLines(rules: readonly Rule[], way: readonly string[], prefix = ''): string[] {
  return way.flatMap((folder) => {
    if (!rules.some(({ path, glob }) => covers({ path, glob }, folder))) return []
    const line = lineFor(`${escaped(folder)}/`, prefix)
    return folder === way.at(-1) ? `!${line}` : [`!${line}`, `${line}*`]
  })
}

function ignoreLines(rules: readonly Rule[], way: readonly string[], prefix = ''): string[] {
  // A pattern such as *.json must not keep the project's own files out of git.
  const own = rules.some(({ glob }) => glob) ? ['coffret.json', '.coffret/', '.gitignore'] : []
  return [
    UNFINISHED,
    ...rules.map((rule) => lineFor(patternOf(rule), prefix)),
    ...own.map((name) => `!${lineFor(name, prefix)}`),
    ...vaultLines(rules, way, prefix),
  ]
}

/** The lines for a rule that leave what it excludes to git. */
function linesWithExceptions(rule: Rule, exceptions: readonly string[], way: readonly string[]): string[] {
  const folder = lineFor(`${patternOf(rule)}/`)
  return [
    ...ignoreLines([rule], way),
    ...[`!${folder}`, `${folder}**`, `!${folder}**/`],
    ...exceptions.flatMap((pattern) => [`!${lineFor(pattern)}`, `!${lineFor(`${pattern}/**`)}`]),
  ]
}

/** Whether git ignores a file that a pattern matches, or would ignore the simplest one. */
function ignoresAny(context: Context, root: string, pattern: string): boolean {
  const example = pattern.replaceAll('**/', '').replace(/\\(.)|\[([^\]])[^\]]*\]|[*?]/g, (_, a, b) => a ?? b ?? 'x')
  if (git(context, root, ['check-ignore', '--quiet', '--no-index', '--', `./${example}`]).status === 0) return true
  const matches = [pattern, `${pattern}/**`].map((each) => `:(glob)${each}`)
  return (
    git(context, root, ['ls-files', '--others', '--ignored', '--exclude-standard', '--', ...matches]).output.length > 0
  )
}

type Insertion = (lines: string[]) => { at: number; added: readonly string[] } | undefined

/** Adds lines to one of git's settings files, in its own line endings. Returns whether there were any. */
function insertLines({ warn }: Context, path: string, choose: Insertion): boolean {
  const stats = lstatSync(path, { throwIfNoEntry: false })
  const bytes = (stats?.isFile() ?? true) ? (readIfPresent(path) ?? Buffer.alloc(0)) : undefined
  if (!bytes || bytes.includes(0)) {
    const problem = bytes ? 'is saved as UTF-16, which git cannot read' : 'is not a plain file'
    warn(`${path} ${problem}, so the files could not be added to it`)
    return false
  }
  // Latin-1 keeps every byte, whatever the file's encoding.
  const [, mark = '', text = ''] = /^(\xef\xbb\xbf)?(.*)$/s.exec(bytes.toString('latin1')) ?? []
  const end = text.includes('\r\n') ? '\r\n' : '\n'
  const saved = text.split(/(?<=\n)/).filter((line) => line !== '')
  const chosen = choose(saved.map((line) => Buffer.from(line.replace(/\r?\n$/, ''), 'latin1').toString()))
  if (!chosen) return false
  const added = Buffer.from(chosen.added.join(end) + end).toString('latin1')
  const content = saved.map((line) => (line.endsWith('\n') ? line : line + end)).toSpliced(chosen.at, 0, added)
  try {
    mkdirSync(dirname(path), { recursive: true })
  } catch (error) {
    throw fileError(error, 'write', path)
  }
  writeAtomically(path, Buffer.from(mark + content.join(''), 'latin1'), { mode: (stats?.mode ?? 0o644) & 0o777 })
  return true
}

/** Adds the lines that a file lacks to its end. */
const appendLines = (context: Context, path: string, wanted: readonly string[]): boolean =>
  insertLines(context, path, (lines) => {
    const present = new Set(lines)
    if (wanted.every((line) => present.has(line))) return undefined
    // An exception counts only after the patterns that it is an exception to.
    const added = [...new Set([HEADING, ...wanted])].filter((line) => !present.has(line) || line.startsWith('!'))
    return { at: lines.length, added }
  })

/** Adds lines to a section at the top of a file, where no exception among them can undo one of the user's lines. */
const prependLines = (context: Context, path: string, wanted: readonly string[]): boolean =>
  insertLines(context, path, (lines) => {
    const end = lines.indexOf(SECTION_END)
    if (end >= 0 && `${lines.slice(0, end).join('\n')}\n`.endsWith(`\n${wanted.join('\n')}\n`)) return undefined
    return end < 0 ? { at: 0, added: [SECTION_START, ...wanted, SECTION_END] } : { at: end, added: wanted }
  })

/**
 * Has this checkout ignore the files on every branch: they stay on disk when one without their lines in .gitignore is
 * checked out. Branches that each added lines there are also made to merge without a conflict.
 */
export function ignoreInCheckout(project: Project, { options: { root } }: FileSync, rules: readonly Rule[]): void {
  const { context } = project
  const { status, output } = git(context, root, ['rev-parse', '--git-path', 'info', '--show-prefix'])
  const [info, prefix = ''] = output.toString().split(/\r?\n/)
  if (status !== 0 || !info) return
  const folder = resolve(root, info)
  // A home folder that is a repository may well keep the same dotfiles in git.
  if (context.global) return void ifPossible(() => appendLines(context, join(folder, 'exclude'), [UNFINISHED]))
  const ownIgnoreFile = `/${escaped(prefix).replace(/\s/g, '?')}.gitignore`
  ifPossible(() => appendLines(context, join(folder, 'exclude'), ignoreLines(rules, wayToVault(project, root), prefix)))
  ifPossible(() => appendLines(context, join(folder, 'attributes'), [`${ownIgnoreFile} merge=union`]))
}

/** Keeps what these rules cover out of git, here and for teammates. Returns whether .gitignore had to be changed. */
export function ignoreInGit(project: Project, files: FileSync, rules: readonly Rule[]): boolean {
  if (project.context.global || rules.length === 0) return false
  const { context } = project
  const { root } = files.options
  const [path, way] = [join(root, '.gitignore'), wayToVault(project, root)]
  // What git ignored before stays ignored: an excluded file may well be a secret too.
  const exceptions = rules.map(({ exclude = [] }) => exclude.filter((each) => !ignoresAny(context, root, each)))
  const plain = rules.filter((_, index) => !exceptions[index]?.length)
  const others = rules.flatMap((rule, index) =>
    exceptions[index]?.length ? linesWithExceptions(rule, exceptions[index], way) : [],
  )
  ignoreInCheckout(project, files, rules)
  const wasPrepended = others.length > 0 && prependLines(context, path, others)
  return (plain.length > 0 && appendLines(context, path, ignoreLines(plain, way))) || wasPrepended
}

const some = (paths: readonly string[]) =>
  paths.slice(0, 5).join(', ') + (paths.length > 5 ? ` and ${paths.length - 5} more` : '')

/** Warns of those of these files that git tracks, or would. Outside a repository there is nothing to say. */
export function warnOfGit({ context }: Project, { options: { root } }: FileSync, paths: readonly string[]): void {
  if (context.global || paths.length === 0) return
  const listed = (output: Buffer) => new Set(output.toString().split('\0'))
  const index = git(context, root, ['ls-files', '-z'])
  if (index.status !== 0) return
  const inIndex = listed(index.output)
  const tracked = paths.filter((path) => inIndex.has(path))
  if (tracked.length > 0) {
    context.warn(
      `git already tracks ${some(tracked)}, so the plaintext is in its history\n` +
        'Run `git rm --cached` on each, and change those secrets.',
    )
  }
  const others = paths.filter((path) => !inIndex.has(path))
  const input = others.map((path) => `./${path}\0`).join('')
  const { status, output } = git(context, root, ['check-ignore', '-z', '--stdin'], input)
  const ignored = listed(output)
  const exposed = status === 0 || status === 1 ? others.filter((path) => !ignored.has(`./${path}`)) : []
  if (exposed.length > 0) context.warn(`git does not ignore ${some(exposed)}\nFix .gitignore before you commit.`)
}
