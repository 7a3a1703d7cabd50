import { existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { CoffretError } from '@coffret/base'
import type { Context } from '../../context.js'
import { git } from '../git.js'

const noHistory = (reason: string, hint: string) =>
  new CoffretError('not-found', reason, `${hint} Or settle it by hand with \`coffret resolve --adopt ID\`.`)

/** A commit's time, parents and message, each on lines of its own. */
const ABOUT = '%ct%n%P%n%B'

/** One commit, as far as it concerns the vault's folder. Git is asked on first use. */
export class GitCommit {
  #files: Set<string> | undefined
  #about: string[] | undefined
  #isChange = false

  constructor(
    readonly repository: GitRepository,
    readonly id: string,
  ) {}

  /** Takes what a list of the vault's changes has said, which spares two calls of git. */
  listedAs(about: string): this {
    this.#about = about.split('\n')
    this.#isChange = true
    return this
  }

  #lines(): string[] {
    this.#about ??= this.repository.text('log', '-1', `--format=${ABOUT}`, this.id).split('\n')
    return this.#about
  }

  get files(): Set<string> {
    const { repository, id } = this
    this.#files ??= new Set(
      repository.bytes('ls-tree', '-r', '-z', '--name-only', id, '--', '.').toString().split('\0'),
    )
    return this.#files
  }

  get time(): number {
    return Number(this.#lines()[0])
  }

  get ownParents(): GitCommit[] {
    return this.repository.commitsIn(this.#lines()[1] ?? '')
  }

  get message(): string {
    return this.#lines().slice(2).join('\n')
  }

  /** The commit at or below this one that last changed the vault. */
  lastChange(): GitCommit | undefined {
    const [last] = this.#isChange ? [this] : this.repository.latest(1, [this])
    if (last && this.repository.shallow.includes(last))
      throw noHistory('this clone is shallow', 'Run `git fetch --unshallow` first.')
    return last
  }

  mergeBases(others: readonly GitCommit[]): GitCommit[] {
    return this.repository.commitsIn(
      this.repository.text('merge-base', '--all', this.id, ...others.map(({ id }) => id)),
    )
  }
}

/** The history of a vault's folder. Paths are relative to that folder. */
export class GitRepository {
  /** HEAD, and what is being merged into it. */
  readonly tips: GitCommit[]
  readonly shallow: GitCommit[]
  /** What git proposes for the commit that it has begun. */
  readonly pendingMessage: string
  readonly #commits = new Map<string, GitCommit>()
  readonly #answers = new Map<string, string>()

  constructor(
    readonly context: Context,
    readonly folder: string,
  ) {
    const names = ['MERGE_HEAD', 'shallow', 'SQUASH_MSG', 'MERGE_MSG']
    const found = git(context, folder, ['rev-parse', 'HEAD', ...names.flatMap((name) => ['--git-path', name])])
    if (found.status !== 0) throw noHistory(`git has no commit for ${folder}`, 'Run this in a clone of the repository.')
    const [head, ...paths] = found.output.toString().split('\n')
    const [merging, shallow = '', squash, message] = paths
      .slice(0, names.length)
      .map((path) => (existsSync(resolve(folder, path)) ? readFileSync(resolve(folder, path), 'utf8') : ''))
    this.tips = this.commitsIn(`${head} ${merging}`)
    this.shallow = this.commitsIn(shallow)
    this.pendingMessage = `${squash}${message}`
  }

  bytes(...args: string[]): Buffer {
    const settings = ['log.showSignature=false', 'log.follow=false', 'core.quotePath=false', 'color.ui=false']
    const options = [...settings, 'i18n.logOutputEncoding=UTF-8'].flatMap((each) => ['-c', each])
    const { status, output } = git(this.context, this.folder, [...options, ...args])
    // An empty answer would pass for a commit with no vault. Only `merge-base` has 1 for "none".
    if (status === 0 || (status === 1 && args[0] === 'merge-base')) return output
    const reason = `\`git ${args[0]}\` could not read the vault's history`
    throw new CoffretError('unreachable', reason, 'Run `git fetch` and `git fsck`.')
  }

  text(...args: string[]): string {
    const answer = this.#answers.get(args.join()) ?? this.bytes(...args).toString()
    this.#answers.set(args.join(), answer)
    return answer
  }

  commitsIn(text: string): GitCommit[] {
    return (text.match(/\b[0-9a-f]{40,64}\b/g) ?? []).map((id) => {
      const commit = this.#commits.get(id) ?? new GitCommit(this, id)
      this.#commits.set(id, commit)
      return commit
    })
  }

  /** The latest commits that change the vault, at or below these. */
  latest(most: number, tips: readonly GitCommit[]): GitCommit[] {
    // An order costs git a walk through the whole history.
    const order = most > 1 ? ['--topo-order'] : []
    const ids = tips.map(({ id }) => id)
    const listed = this.text('log', ...order, `-${most}`, `--format=%x00%H%x00${ABOUT}`, ...ids, '--', '.')
    return Array.from(listed.matchAll(/\0(\w+)\0([^\0]*)/g), ([, id = '', about = '']) =>
      (this.commitsIn(id)[0] as GitCommit).listedAs(about),
    )
  }

  /** Every change below some folders: on this branch, or in any commit that git still knows. */
  #log(scope: 'branch' | 'all', format: string, folders: readonly string[]): string {
    const starts = [...(scope === 'all' ? ['--all', '--reflog'] : []), ...this.tips.map(({ id }) => id)]
    const how = ['--full-history', '-m', '--root', '--raw', '--no-abbrev', '--no-renames', '--relative']
    return this.text('log', `--format=${format}`, ...how, ...starts, '--', ...folders)
  }

  /** The blobs that commits have added as objects, by key. Anyone can push a branch with other bytes under a key. */
  objects(scope: 'branch' | 'all'): Map<string, Set<string>> {
    const added = this.#log(scope, '', ['objects']).matchAll(/ ([0-9a-f]+) A\tobjects\/(.+)$/gm)
    const blobs = new Map<string, Set<string>>()
    for (const [, blob = '', key = ''] of added) blobs.set(key, (blobs.get(key) ?? new Set<string>()).add(blob))
    return blobs
  }

  /** The commits that change something below these folders, newest first. */
  touching(folders: readonly string[]) {
    const found = new Map<string, { commit: GitCommit; time: number; message: string; paths: Set<string> }>()
    const parts = this.#log('all', '%x00%H %ct%x00%B%x00', folders).split('\0')
    for (let at = 1; at + 2 < parts.length; at += 3) {
      const [about = '', message = '', changes = ''] = parts.slice(at, at + 3)
      const [commit] = this.commitsIn(about) as [GitCommit]
      const entry = found.get(about) ?? {
        commit,
        time: Number(about.split(' ')[1]),
        message: message.trim(),
        paths: new Set(),
      }
      for (const [, path = ''] of changes.matchAll(/^:.*\t(.+)$/gm)) entry.paths.add(path)
      found.set(about, entry)
    }
    return [...found.values()]
  }
}
