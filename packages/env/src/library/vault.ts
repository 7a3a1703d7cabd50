import { hasCode } from '@coffret/base'
import { read, write } from '@coffret/dotenv'
import { Project } from '@coffret/project'
import { chooseEnvironments } from '@coffret/project/locate'
import { importVariables, loadVariables, setVariable, writeChecked, writeTargetOf } from '@coffret/project/variables'
import { LIMITS, runTask, type Variables } from '@coffret/vault/internal'
import { contextOf } from './context.js'
import type { VaultOptions } from './options.js'

export interface InSection {
  /** For a write, `default` unless named; for a read, all sections. */
  section?: string | undefined
}

/** The variables of one environment, inside `update()`. */
export interface Draft {
  get(name: string, options?: InSection): string | undefined
  set(name: string, value: string, options?: InSection): void
  /** Whether there was such a variable. */
  delete(name: string, options?: InSection): boolean
}

export interface WriteResult {
  version: number
  /** The names whose values changed. With none, no version was needed. */
  changed: string[]
}

/** An environment, for programs. Every call reads the current state, and no connection stays open between calls. */
export interface Vault {
  get(name: string, options?: InSection): Promise<string | undefined>
  all(options?: InSection): Promise<Record<string, string>>
  sections(): Promise<string[]>
  export(options?: InSection & { format?: 'dotenv' | 'json' | 'shell' | 'docker' | undefined }): Promise<string>
  set(name: string, value: string, options?: InSection): Promise<WriteResult>
  delete(name: string, options?: InSection): Promise<WriteResult>
  /** Merges in the content of a .env or JSON file, or an object. */
  import(source: string | Uint8Array | Readonly<Record<string, string>>, options?: InSection): Promise<WriteResult>
  /** Makes several changes as one version. If another writer gets there first, `change` runs again on their result. */
  update(change: (draft: Draft) => unknown): Promise<WriteResult>
}

const draftOf = (variables: Variables): Draft => ({
  get: (name, options) => variables.get(name, options?.section ?? variables.sectionsWith(name).at(-1)),
  set: (name, value, options) => setVariable(variables, name, value, options?.section),
  delete: (name, options) => variables.delete(name, options?.section),
})

/** Opens the project's vault, and checks that the environment can be read. */
export async function openVault(options: VaultOptions = {}): Promise<Vault> {
  const context = contextOf(options)
  const { environment, cache } = options
  const { names } = chooseEnvironments(context, environment)

  async function withProject<T>(use: (project: Project) => Promise<T>): Promise<T> {
    const project = Project.open(context, { cache })
    try {
      return await use(project)
    } finally {
      await project.close()
    }
  }
  const load = (section?: string) => withProject((project) => runTask(loadVariables(project, { environment, section })))
  async function list(section?: string) {
    const loaded = await load()
    if (section === undefined) return [...loaded.variables.values()]
    return [
      ...new Map(
        loaded.snapshots.flatMap(({ variables }) => variables.list(section)).map((each) => [each.name, each]),
      ).values(),
    ]
  }
  const edit = (change: (variables: Variables) => unknown) =>
    withProject(async (project): Promise<WriteResult> => {
      const session = await project.session()
      const target = await writeTargetOf(project, session, names.join())
      const { number, changes } = await writeChecked(project, session, target, async ({ variables }) => {
        await change(variables)
      })
      return { version: number, changed: [...new Set(changes.map(({ name }) => name))] }
    })

  // A conflict is no reason to refuse the handle: `set` is how a program settles one.
  await load().catch((error) => (hasCode(error, 'conflict') ? undefined : Promise.reject(error)))
  return {
    get: async (name, where) => (await list(where?.section)).find((each) => each.name === name)?.value,
    all: async (where) => Object.fromEntries((await list(where?.section)).map(({ name, value }) => [name, value])),
    sections: async () => [
      ...new Set((await load()).snapshots.flatMap(({ variables }) => [...variables.sections.keys()])),
    ],
    export: async (how) =>
      write(
        (await list(how?.section)).map(({ name, value }) => ({ name, value })),
        how?.format ?? 'dotenv',
      ),
    set: (name, value, where) => edit((variables) => draftOf(variables).set(name, value, where)),
    delete: (name, where) => edit((variables) => draftOf(variables).delete(name, where)),
    update: (change) => edit((variables) => change(draftOf(variables))),
    async import(source, where) {
      const { entries, warnings } =
        typeof source === 'string' || source instanceof Uint8Array
          ? read(source, { source: 'the imported text', mostVariables: LIMITS.variables })
          : { entries: Object.entries(source).map(([name, value]) => ({ name, value })), warnings: [] }
      for (const warning of warnings) context.warn(warning)
      return edit((variables) => importVariables(variables, entries, where?.section))
    },
  }
}
