import type { SyncReader } from '@coffret/backend'
import { CoffretError } from '@coffret/base'
import { fileChanges } from '@coffret/files/internal'
import {
  type Commit,
  type Environment,
  graphFolder,
  intact,
  RECENT,
  type Repository,
  refOf,
  Store,
} from '@coffret/vault/internal'
import { readOnlyBackend } from '../../machine/read-only.js'
import type { Project } from '../../project.js'
import { GRAPH_FOLDER } from '../../storage/graph-files.js'
import { type GitCommit, GitRepository } from './commits.js'
import { type Step, sourcesOf } from './sources.js'

function foldersOf(environment: Environment): [objects: string, refs: string, graph: string] {
  const ref = refOf(environment)
  return [`objects/${ref}/`, `refs/${ref}/`, `${GRAPH_FOLDER}/${graphFolder(environment)}/`]
}

export interface Scope {
  recent?: number
  /** In place of the working tree: the vault that a merge of these commits would leave. */
  merge?: { store: Store; commits: string[] }
}

/** The repository that a vault lies in, as a replay reads it. */
export function openRepository(project: Project, { recent = RECENT, merge }: Scope = {}): Repository {
  const { context, location, storage } = project
  const store = merge?.store ?? project.store()
  const { graph } = store.memory
  const own = store.backend.sync
  if (!storage.folder || !graph || !own) {
    const hint = '--replay repairs only what git did to a vault. `coffret resolve` shows what else there is to settle.'
    throw new CoffretError('usage', 'this vault is not kept in its repository', hint)
  }
  const repository = new GitRepository(context, storage.folder)
  const tips = merge ? repository.commitsIn(merge.commits.join(' ')) : repository.tips
  const objects: Partial<Record<'branch' | 'all', Map<string, Set<string>>>> = {}
  const blobs = (scope: 'branch' | 'all') => (objects[scope] ??= repository.objects(scope))
  function fromHistory(key: string): Buffer | undefined {
    let bytes: Buffer | undefined
    for (const blob of blobs('all').get(key) ?? []) {
      bytes = repository.bytes('cat-file', 'blob', blob)
      if (intact(key, bytes)) break
    }
    return bytes
  }
  const archived: SyncReader = {
    getObjects: (keys) => own.getObjects(keys).map((bytes, index) => bytes ?? fromHistory(keys[index] ?? '')),
    listObjects: (prefix) => [
      ...new Set([...own.listObjects(prefix), ...[...blobs('all').keys()].filter((key) => key.startsWith(prefix))]),
    ],
    getRefs: own.getRefs,
  }

  const commits = new Map<GitCommit, Commit>()
  const behind = new Map<Commit, GitCommit>()
  const sources = (step: Step, environment: Environment) =>
    sourcesOf(repository, step, foldersOf(environment)).map(({ bases, theirs, isNamed }) => ({
      isNamed,
      bases: bases.map(vaultAt),
      theirs: vaultAt(theirs),
    }))

  // Git cannot tell what the commit at the edge of a shallow clone has changed.
  const latest = (most: number, from: readonly GitCommit[]) =>
    repository.latest(most, from).flatMap((each) => (repository.shallow.includes(each) ? [] : vaultAt(each)))

  function vaultAt(commit: GitCommit): Commit {
    const known = commits.get(commit)
    if (known) return known
    const namesIn = (prefix: string) =>
      [...commit.files].flatMap((path) => (path.startsWith(prefix) ? path.slice(prefix.length) : []))
    const sync: SyncReader = {
      getObjects: (keys) =>
        keys.map((key) => (commit.files.has(`objects/${key}`) ? archived.getObjects([key])[0] : undefined)),
      listObjects: (prefix) => namesIn(`objects/${prefix}`).map((name) => prefix + name),
      getRefs: (names) => names.map((name) => namesIn(`refs/${name}/`).filter((each) => /^[0-9a-f]{64}$/.test(each))),
    }
    const vault: Commit = {
      store: new Store(readOnlyBackend(`commit ${commit.id.slice(0, 12)}`, sync), location.id),
      graph: { list: (name) => namesIn(`${GRAPH_FOLDER}/${name}/`), update() {} },
      parents: () => commit.lastChange()?.ownParents.map(vaultAt) ?? [],
      lastChange() {
        const last = commit.lastChange()
        return last && vaultAt(last)
      },
      latest: (most) => latest(most, [commit]),
      mergeBases: (others) => commit.mergeBases(others.map((each) => behind.get(each) as GitCommit)).map(vaultAt),
      sources(environment) {
        const last = commit.lastChange()
        const [parent] = last?.ownParents ?? []
        return last && parent
          ? sources({ parent, files: last.files, message: last.message, before: last }, environment)
          : []
      },
    }
    commits.set(commit, vault)
    behind.set(vault, commit)
    return vault
  }

  const workingTree: Commit = {
    store,
    graph,
    parents: () => tips.map(vaultAt),
    lastChange: () => workingTree,
    latest: (most) => latest(most, tips),
    mergeBases: () => [],
    sources(environment) {
      const [ref, [, refs, edges]] = [refOf(environment), foldersOf(environment)]
      const files = new Set([
        ...own.listObjects(`${ref}/`).map((key) => `objects/${key}`),
        ...own.getRefs([ref]).flatMap((ids) => ids.map((id) => refs + id)),
        ...graph.list(graphFolder(environment)).map((name) => edges + name),
      ])
      return sources({ parent: tips[0] as GitCommit, files, message: repository.pendingMessage }, environment)
    },
  }
  const archive = new Store(readOnlyBackend("git's history", archived), location.id)
  return {
    workingTree,
    archive,
    recent,
    fileChanges: (environment, before, after) => fileChanges(archive, environment, before, after),
    hasMixed(environment) {
      const hasSeveral = ({ store }: Commit) => !!store.backend.sync?.getRefs([refOf(environment)])[0]?.[1]
      return hasSeveral(workingTree) || workingTree.latest(recent).some(hasSeveral)
    },
    hasHeld: (key) => blobs('branch').has(key),
  }
}
