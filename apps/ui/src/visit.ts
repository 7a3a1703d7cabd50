import { CoffretError } from '@coffret/base'
import { sha256 } from '@coffret/crypto'
import { type Context, type MemberSession, Project } from '@coffret/project'
import { locate, noProject } from '@coffret/project/locate'
import { type Environment, shape } from '@coffret/vault/internal'

/** What one request works on. Each opens the project afresh, as a command does, so nothing is answered from memory. */
export interface Visit {
  project: Project
  session: MemberSession
  /** The member's fingerprint. */
  me: string
  /** The folders that the page may look from. */
  folders: string[]
  /** What a command would have printed as warnings. */
  warnings: Set<string>
}

export interface Route<Input, Output> {
  input: shape.Shape<Input>
  answer(visit: Visit, input: Input): Promise<Output>
}

/** Every request may name the folder that the page looks from. */
export function route<Fields extends Record<string, shape.Shape<unknown>>, Output>(
  fields: Fields,
  answer: (visit: Visit, input: shape.Of<ReturnType<typeof shape.fields<Fields>>>) => Promise<Output>,
) {
  const input: shape.Shape<unknown> = shape.fields({ ...fields, folder: shape.optional(shape.text) })
  return { input, answer } as Route<Parameters<typeof answer>[1], Output>
}

export const projectAt = ({ context, location }: Project, folder: string): Project =>
  new Project(context, { ...location, folder })

export async function visit<Input extends { folder?: string }>(
  base: Context,
  { answer }: Route<Input, unknown>,
  input: Input,
): Promise<{ data: unknown; warnings: string[] }> {
  const warnings = new Set<string>()
  const context: Context = { ...base, ask: undefined, warn: (message) => void warnings.add(message) }
  const start = locate(context)
  if (!start) throw noProject(context)
  const project = new Project(context, { ...start, folder: input.folder ?? start.folder })
  try {
    const session = await project.session()
    // Any member names a layer, and on Windows one with backslashes could lead out of the project.
    const layers = session.log.environments
      .map(({ layer }) => layer)
      .filter((each) => !each.split(/[\\/]/).includes('..'))
    const folders = [...new Set(['', start.folder, ...layers])].sort()
    if (!folders.includes(project.location.folder)) {
      throw new CoffretError('not-found', 'that folder has no values of its own', 'Choose another folder.')
    }
    const data = await answer({ project, session, me: session.key.publicKey.fingerprint, folders, warnings }, input)
    return { data, warnings: [...warnings] }
  } finally {
    await project.close()
  }
}

/** The page names a layer by its id, which one of the same name that is made later does not have. */
export function layerOf({ session }: Visit, id: string): Environment {
  const found = session.log.environments.find((each) => each.id === id)
  if (found) return found
  throw new CoffretError(
    'not-found',
    'that environment has been deleted',
    'Discard the changes that were meant for it.',
  )
}

/** A failure of one part of a reply, which must not hide the other parts. */
export function messageOf(error: unknown): string {
  if (error instanceof CoffretError && error.code !== 'unreachable') return error.message
  throw error
}

/** Stands for what the user was shown. An action goes ahead only while the same would be shown again. */
export const planOf = (shown: unknown): string => sha256(JSON.stringify(shown))
