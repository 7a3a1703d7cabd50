import { existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import type { SyncReader } from '@coffret/backend'
import { CoffretError } from '@coffret/base'
import { type Commit, type GraphFiles, type Repository, Store } from '@coffret/vault/internal'
import { git } from '../checkout/git.js'
import { readOnlyBackend } from '../machine/read-only.js'
import type { Project } from '../project.js'
import { GRAPH_FOLDER } from '../storage/graph-files.js'

const noHistory = (reason: string, hint: string) =>
  new CoffretError('not-found', reason, `${hint} Or settle it by hand with \`coffret resolve --adopt ID\`.`)

/** The commits and the objects of the repository that a vault lies in. Git is asked only for what a replay needs. */
export function openRepository(project: Project): Repository {
  const { context, location, storage } = project
  const { folder } = storage
  const store = project.store()
  const { graph } = store.memory
  const own = store.backend.sync
  if (!folder || !graph || !own) {
    const hint = 'Only git adds or removes versions out of order. `coffret resolve` shows what else there is to settle.'
    throw new CoffretError('usage', 'this vault is not kept in its repository', hint)
  }
  const run = (...args: string[]) =>
    git(context, folder, ['-c', 'log.showSignature=false', '-c', 'log.follow=false', ...args])
  const words = (...args: string[]) =>
    run(...args)
      .output.toString()
      .split(/\s+/)
      .filter(Boolean)

  const found = run('rev-parse', '--git-path', 'MERGE_HEAD', '--git-path', 'shallow', 'HEAD')
  if (found.status !== 0) throw noHistory(`git has no commit for ${folder}`, 'Run this in a clone of the repository.')
  const [mergeFile = '', shallowFile = '', head = ''] = found.output.toString().split('\n')
  const idsIn = (file: string) =>
    existsSync(resolve(folder, file))
      ? (readFileSync(resolve(folder, file), 'latin1').match(/^[0-9a-f]{40,64}$/gm) ?? [])
      : []
  const tips = [head, ...idsIn(mergeFile)]
  const shallow = new Set(idsIn(shallowFile))

  /** The blob of each object that some commit below these has added. */
  function blobsBelow(...starts: string[]): Map<string, string> {
    const how = [
      '--full-history',
      '-m',
      '--root',
      '--raw',
      '--no-abbrev',
      '--no-renames',
      '--diff-filter=A',
      '--relative',
    ]
    const listing = run('log', '--format=', '--no-color', ...how, ...starts, '--', 'objects').output.toString()
    return new Map(
      Array.from(listing.matchAll(/ ([0-9a-f]+) A\tobjects\/(.+)$/gm), ([, blob = '', key = '']) => [key, blob]),
    )
  }
  let held: Map<string, string> | undefined
  let known: Map<string, string> | undefined
  const everyBlob = () => {
    known ??= blobsBelow('--all', '--reflog', ...tips)
    return known
  }
  const archived: SyncReader = {
    getObjects: (keys) =>
      own.getObjects(keys).map((bytes, index) => {
        const blob = bytes ? undefined : everyBlob().get(keys[index] ?? '')
        return blob ? run('cat-file', 'blob', blob).output : bytes
      }),
    listObjects: (prefix) => [
      ...new Set([...own.listObjects(prefix), ...[...everyBlob().keys()].filter((key) => key.startsWith(prefix))]),
    ],
    getRefs: own.getRefs,
  }

  const commits = new Map<string, Commit & { id: string }>()
  function commitAt(id: string): Commit & { id: string } {
    const earlier = commits.get(id)
    if (earlier) return earlier
    let paths: string[] | undefined
    const namesIn = (prefix: string) => {
      paths ??= run('ls-tree', '-r', '-z', '--name-only', id, '--', '.').output.toString().split('\0')
      return paths.filter((path) => path.startsWith(prefix)).map((path) => path.slice(prefix.length))
    }
    let stored: Set<string> | undefined
    const sync: SyncReader = {
      getObjects: (keys) =>
        keys.map((key) => {
          stored ??= new Set(namesIn('objects/'))
          return stored.has(key) ? archived.getObjects([key])[0] : undefined
        }),
      listObjects: (prefix) => namesIn(`objects/${prefix}`).map((name) => prefix + name),
      getRefs: (names) => names.map((name) => namesIn(`refs/${name}/`).filter((each) => /^[0-9a-f]{64}$/.test(each))),
    }
    const files: GraphFiles = { list: (name) => namesIn(`${GRAPH_FOLDER}/${name}/`), update() {} }
    const commit = {
      id,
      store: new Store(readOnlyBackend(`commit ${id.slice(0, 12)}`, sync), location.id),
      graph: files,
      parents() {
        // Commits that left the vault alone are passed over in one step.
        const [last] = words('rev-list', '-1', id, '--', '.')
        if (last && shallow.has(last)) throw noHistory('this clone is shallow', 'Run `git fetch --unshallow` first.')
        return last ? words('rev-parse', `${last}^@`).map(commitAt) : []
      },
      mergeBases: (others: readonly Commit[]) =>
        words('merge-base', '--all', id, ...others.map((each) => (each as Commit & { id: string }).id)).map(commitAt),
    }
    commits.set(id, commit)
    return commit
  }

  return {
    workingTree: { store, graph, parents: () => tips.map(commitAt), mergeBases: () => [] },
    archive: new Store(readOnlyBackend("git's history", archived), location.id),
    hasHeld(key) {
      held ??= blobsBelow(...tips)
      return held.has(key)
    },
  }
}
