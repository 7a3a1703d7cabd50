import { type Environment, type Member, placeName, type Written } from '@coffret/vault/internal'
import type { MemberSession, Project } from '../project.js'
import { writeChecked } from '../variables/editing.js'
import type { Loaded } from '../variables/load.js'
import { WouldReplace } from './consent.js'
import { notSet } from './remove.js'
import { inheritedBy } from './templates.js'

export interface Copied extends Written {
  /** Those who read the target, and could not read these variables where they came from. */
  newReaders: Member[]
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
    const hint = `\`coffret list -e ${from.names.join()}\` shows what is, and -e picks the environment to copy from.`
    throw notSet(name, names, from.names.join(', '), hint)
  })
  const inherited = await inheritedBy(session, to)
  const written = await writeChecked(project, session, to, ({ variables }) => {
    const replaced: string[] = []
    for (const copy of copies) {
      const section = variables.sectionsWith(copy.name).at(-1) ?? copy.section
      const own = variables.sections.get(section)?.cells.get(copy.name)
      const now = own ?? inherited.get(copy.name)
      const isSame = now?.value === copy.value && now.template === copy.template
      if (now && !isSame) replaced.push(copy.name)
      if (own && isSame) continue
      const { above, inline } = own?.above || own?.inline ? own : copy
      variables.set(copy.name, copy.value, section, { above, inline, template: copy.template })
    }
    if (!replace && replaced.length > 0) throw new WouldReplace(`replace ${replaced.join(', ')} in ${placeName(to)}`)
  })
  const { log } = session
  const changed = copies.filter(({ name }) => written.changes.some((change) => change.name === name))
  const origins = log.environments.filter(({ name, layer }) =>
    changed.some((copy) => copy.environment === name && copy.layer === layer),
  )
  const newReaders = log
    .holders(to, 'read')
    .filter(({ fingerprint }) => origins.some((origin) => !log.may(fingerprint, 'read', origin)))
  return { ...written, newReaders }
}
