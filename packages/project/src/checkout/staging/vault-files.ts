import { join, relative } from 'node:path'
import type { Finding } from '@coffret/vault/internal'
import { below, folderOfUrl } from '../../backend-url.js'
import type { Context } from '../../context.js'
import type { Location } from '../../locate/locate.js'
import { PROJECT_FILE } from '../../locate/project-file.js'
import { git, gitList, isInCheckout, shellWord } from '../git.js'

/** A vault's settings for git, and its records, whose paths all hold an id. A file that strayed in is neither. */
const OURS = /\/\.git(ignore|attributes)$|[0-9a-f]{16}[^/]*(\/[^./][^/]*)*$/

export function isVaultFile(vault: string | undefined, path: string): boolean {
  const inner = vault !== undefined && path.startsWith(`${vault}/`) ? path.slice(vault.length) : ''
  return OURS.test(inner) && !inner.startsWith('/.staging/')
}

/** The vault's folder as git names it from the root, if it lies inside the project. */
export function vaultPath({ env }: Context, root: string, url: string): string | undefined {
  const folder = folderOfUrl(url, root, env)
  return (folder && below(root, folder)) || undefined
}

/** How coffret.json and the vault stand with git's index. Paths start at the root. */
export class VaultFiles {
  /** Git has the project, so a commit without the rest would be half of one. */
  readonly isTracked: boolean
  readonly untracked: string[]
  /** Tracked, and changed or deleted since they were staged. */
  readonly modified: string[]
  readonly isUnmerged: boolean

  private constructor(
    readonly context: Context,
    readonly root: string,
    readonly vault: string | undefined,
    listed: readonly string[],
  ) {
    const tagged = (tags: string) => listed.flatMap((line) => (tags.includes(line.charAt(0)) ? line.slice(2) : []))
    this.isTracked = tagged('HSM').length > 0
    this.untracked = tagged('?').filter((path) => path === PROJECT_FILE || this.holds(path))
    this.modified = tagged('C').filter((path) => this.holds(path))
    this.isUnmerged = tagged('M').length > 0
  }

  /** Undefined outside a repository. */
  static of(context: Context, { root, url }: Location): VaultFiles | undefined {
    if (root === undefined || context.global || !isInCheckout(root)) return undefined
    const vault = vaultPath(context, root, url)
    const paths = vault ? [PROJECT_FILE, vault] : [PROJECT_FILE]
    const listed = gitList(context, root, [
      'ls-files',
      '-z',
      '-t',
      '--cached',
      '--others',
      '--modified',
      '--',
      ...paths,
    ])
    return listed && new VaultFiles(context, root, vault, listed)
  }

  holds(path: string): boolean {
    return isVaultFile(this.vault, path)
  }

  /** All that the index lacks. */
  get unstaged(): string[] {
    return [...this.untracked, ...this.modified]
  }

  /** The command that stages these paths, from the caller's folder. */
  addCommand(paths: readonly string[], force = this.#ignored(paths).length > 0): string {
    const { cwd, env } = this.context
    // A hook runs at the top of the repository, wherever its user stands.
    const from = join(cwd, (env.GIT_INDEX_FILE && env.GIT_PREFIX) || '')
    const tops = new Set(paths.map((path) => (path === PROJECT_FILE ? path : (this.vault ?? path))))
    const words = [...tops].map((top) => shellWord(relative(from, join(this.root, top)).replaceAll('\\', '/')))
    return `\`git add ${force ? '--force ' : ''}${words.join(' ')}\``
  }

  #ignored(paths: readonly string[]): { path: string; rule: string }[] {
    if (paths.length === 0) return []
    const input = paths.map((path) => `./${path}\0`).join('')
    const { output } = git(this.context, this.root, ['check-ignore', '-z', '-v', '--no-index', '--stdin'], input)
    return [...output.toString().matchAll(/([^\0]*)\0(\d+)\0([^\0]*)\0\.\/([^\0]*)\0/g)]
      .filter(([, , , pattern]) => !pattern?.startsWith('!'))
      .map(([, source, line, pattern, path = '']) => ({ path, rule: `"${pattern}" (${source}:${line})` }))
  }

  /** What git would leave out of `git add -A`: of today's files, or of those that the next write makes. */
  ignoredFindings(): Finding[] {
    const { vault } = this
    const next = ['objects', 'refs'].flatMap((folder) => (vault ? `${vault}/${folder}/access/${'0'.repeat(64)}` : []))
    const ignored = this.#ignored([...this.untracked, ...next])
    const ruleFor = (isMeant: (path: string) => boolean) => ignored.find(({ path }) => isMeant(path))?.rule
    const [ofFile, ofVault] = [ruleFor((path) => path === PROJECT_FILE), ruleFor((path) => path !== PROJECT_FILE)]
    const finding = (what: string, rule: string, lines: string[]): Finding => ({
      message: `${what} is ignored by git, through the rule ${rule}, so a clone may not open the project`,
      hint: `It holds no plaintext. Remove that rule, or add ${lines.map((line) => `\`${line}\``).join(' and ')} to the end of the .gitignore beside ${PROJECT_FILE}.`,
    })
    return [
      ...(ofFile ? [finding(PROJECT_FILE, ofFile, [`!/${PROJECT_FILE}`])] : []),
      ...(ofVault ? [finding(`${vault}, or part of it,`, ofVault, [`!/${vault}/`, `!/${vault}/**`])] : []),
    ]
  }

  /** New files that `git commit -a` would leave behind. */
  untrackedFindings(): Finding[] {
    if (!this.isTracked || this.untracked.length === 0) return []
    const message = 'the vault has new files that git does not track, and `git commit -a` would leave them out'
    return [{ message, hint: `Run ${this.addCommand(this.untracked)} before you commit.` }]
  }
}
