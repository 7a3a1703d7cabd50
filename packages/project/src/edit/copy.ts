import {
  type AccessLog,
  type Environment,
  type Member,
  placeName,
  type Variables,
  type Written,
} from '@coffret/vault/internal'
import type { MemberSession, Project } from '../project.js'
import { writeChecked } from '../variables/editing.js'
import type { Definition } from '../variables/flatten.js'
import type { Loaded } from '../variables/load.js'
import { WouldReplace } from './consent.js'
import { notSet } from './remove.js'
import { inheritedBy } from './templates.js'

export interface Copied extends Written {
  /** Those who read the target, and could not read these variables where they came from. */
  newReaders: Member[]
}

type Held = Pick<Partial<Definition>, 'value' | 'template'> | undefined

const isSame = (held: Held, copy: Definition) => held?.value === copy.value && held.template === copy.template

/** Puts a copy into a layer, where a variable of that name keeps its section and comments. Returns what was there. */
export function putCopy(variables: Variables, copy: Definition): Held {
  const section = variables.sectionsWith(copy.name).at(-1) ?? copy.section
  const own = variables.cell(copy.name, section)
  const { above, inline } = own?.above || own?.inline ? own : copy
  if (!isSame(own, copy)) variables.set(copy.name, copy.value, section, { above, inline, template: copy.template })
  return own
}

/** Those who read `to`, and cannot read all of these where they come from. */
export function newReadersOf(log: AccessLog, to: Environment, copies: readonly Definition[]): Member[] {
  const origins = log.environments.filter(({ name, layer }) =>
    copies.some((copy) => copy.environment === name && copy.layer === layer),
  )
  return log
    .holders(to, 'read')
    .filter(({ fingerprint }) => origins.some((each) => !log.may(fingerprint, 'read', each)))
}

/**
 * Copies loaded variables in one version, with their comments, sections and template marks. A different value that the
 * target holds or inherits stays, unless `replace`.
 */
export async function copyVariables(
  project: Project,
  session: MemberSession,
  { from, to, names, replace }: { from: Loaded; to: Environment; names: readonly string[]; replace: boolean },
): Promise<Copied> {
  const copies = [...new Set(names)].map((name) => {
    const definition = from.variables.get(name)
    if (definition) return definition
    const hint = `\`coffret list -e ${from.names.join()}\` lists the variables, and -e picks the environment to copy from.`
    throw notSet(name, names, from.names.join(', '), hint)
  })
  const inherited = await inheritedBy(session, to)
  const written = await writeChecked(project, session, to, ({ variables }) => {
    const replaced: string[] = []
    for (const copy of copies) {
      const now = putCopy(variables, copy) ?? inherited.get(copy.name)
      if (now && !isSame(now, copy)) replaced.push(copy.name)
    }
    if (!replace && replaced.length > 0) throw new WouldReplace(`replace ${replaced.join(', ')} in ${placeName(to)}`)
  })
  const changed = copies.filter(({ name }) => written.changes.some((change) => change.name === name))
  return { ...written, newReaders: newReadersOf(session.log, to, changed) }
}
