import type { Context } from '@coffret/project'
import type { Location } from '@coffret/project/locate'
import {
  type Loaded,
  type LoadRequest,
  loadVariables,
  openForLoad,
  type RefState,
  refStateOf,
} from '@coffret/project/variables'
import { runTask } from '@coffret/vault/internal'

/** The outcome of a load as plain data, which can cross from a worker. */
export interface Reading {
  values: [name: string, value: string][]
  names: string[]
  version: number
  refs: RefState
}

export const readingOf = ({ variables, names, version, view }: Loaded): Reading => ({
  values: [...variables.values()].map(({ name, value }) => [name, value]),
  names,
  version,
  refs: refStateOf(view),
})

export async function read(context: Context, location: Location, request: LoadRequest): Promise<Reading> {
  const project = openForLoad(context, location, request)
  try {
    return readingOf(await runTask(loadVariables(project, request)))
  } finally {
    await project.close()
  }
}
