import { hasCode } from '@coffret/base'
import { read as readText, write } from '@coffret/dotenv'
import { Project } from '@coffret/project'
import { stageWrites } from '@coffret/project/checkout/staging'
import {
  type Definition,
  flatten,
  importVariables,
  type Layer,
  layersUnder,
  loadVariables,
  resolverFor,
  setVariable,
  siteOf,
  withTemplates,
  writeChecked,
  writeTargetOf,
} from '@coffret/project/variables'
import { hasTemplates, LIMITS, runTask, type Variables } from '@coffret/vault/internal'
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

/** `beneath` are the layers below, of which a template may take its parts. */
function draftOf(project: Project, layer: Layer, beneath: readonly Layer[]): Draft {
  const { variables } = layer
  return {
    get(name, { section = variables.sectionsWith(name).at(-1) } = {}) {
      if (!variables.isTemplate(name, section)) return variables.get(name, section)
      const resolver = resolverFor(siteOf(project), { variables: flatten([...beneath, layer]) })
      return resolver.valueOf(flatten([...beneath, layer], section).get(name) as Definition)
    },
    set: (name, value, options) => setVariable(variables, name, value, options?.section),
    delete: (name, options) => variables.delete(name, options?.section),
  }
}

/** Opens the project's vault, and checks that the environment can be read. */
export async function openVault(options: VaultOptions = {}): Promise<Vault> {
  const context = contextOf(options)
  const { environment, cache } = options
  context.environment = environment && [environment].flat().join()

  async function withProject<T>(use: (project: Project) => Promise<T>): Promise<T> {
    const project = Project.open(context, { cache })
    try {
      return await use(project)
    } finally {
      await project.close()
    }
  }
  const load = () =>
    withProject((project) =>
      runTask(loadVariables(project, { environment })).then((loaded) => ({ ...loaded, site: siteOf(project) })),
    )
  /** The variables, each with a way to its value: one broken template must not keep `get` from the others. */
  async function read(section?: string) {
    const loaded = await load()
    const { snapshots, site } = loaded
    const resolver = resolverFor(site, loaded)
    const holders = snapshots.filter(({ variables }) => section !== undefined && variables.sections.has(section))
    const variables =
      section === undefined ? loaded.variables : holders[0] ? flatten(holders, section) : new Map<string, Definition>()
    const entries = () => [...variables.values()].map((each) => ({ name: each.name, value: resolver.valueOf(each) }))
    return { variables, resolver, entries }
  }
  function edit(change: (draft: Draft, variables: Variables) => unknown) {
    const staging = stageWrites(context)
    return withProject(async (project): Promise<WriteResult> => {
      const session = await project.session()
      const target = await writeTargetOf(project, session, environment && [environment].flat().join())
      const { number, changes } = await writeChecked(project, session, target, async ({ variables }) => {
        const beneath = hasTemplates(variables) ? await layersUnder(session, target) : []
        await change(draftOf(project, { variables, environment: target }, beneath), variables)
      })
      return { version: number, changed: [...new Set(changes.map(({ name }) => name))] }
    }).finally(() => staging.finish())
  }

  // A conflict is no reason to refuse the handle: `set` is how a program settles one.
  await load().catch((error) => (hasCode(error, 'conflict') ? undefined : Promise.reject(error)))
  return {
    async get(name, where) {
      const { variables, resolver } = await read(where?.section)
      const found = variables.get(name)
      return found && resolver.valueOf(found)
    },
    all: async (where) =>
      Object.fromEntries((await read(where?.section)).entries().map(({ name, value }) => [name, value])),
    sections: async () => [
      ...new Set((await load()).snapshots.flatMap(({ variables }) => [...variables.sections.keys()])),
    ],
    export: async (how) => write((await read(how?.section)).entries(), how?.format ?? 'dotenv'),
    set: (name, value, where) => edit((draft) => draft.set(name, value, where)),
    delete: (name, where) => edit((draft) => draft.delete(name, where)),
    update: (change) => edit((draft) => change(draft)),
    async import(source, where) {
      const { entries, warnings } =
        typeof source === 'string' || source instanceof Uint8Array
          ? readText(source, { source: 'the imported text', mostVariables: LIMITS.variables })
          : { entries: Object.entries(source).map(([name, value]) => ({ name, value })), warnings: [] }
      for (const warning of warnings) context.warn(warning)
      return edit((_, variables) => importVariables(variables, withTemplates(entries, context.warn), where?.section))
    },
  }
}
