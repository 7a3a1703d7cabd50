import { CoffretError } from '@coffret/base'
import { canWrite, read, write } from '@coffret/dotenv'
import {
  commandAt,
  type Environment,
  mergeVariables,
  placeName,
  readEnvironment,
  requireRole,
  THIS_VERSION,
  type Written,
} from '@coffret/vault/internal'
import type { MemberSession, Project } from '../project.js'
import { writeChecked } from './editing.js'
import { markedForEditing, withTemplates } from './template-marks.js'

/** One section as text to edit, and the way to store what comes back. */
export interface EditableDocument {
  text: string
  /** What the text leaves out. */
  notes: string[]
  /** Merges the edit with whatever was written meanwhile. Where both changed a variable, both values are kept as a conflict. */
  save(bytes: Uint8Array): Promise<Written & { conflict?: CoffretError }>
}

export async function editDocument(
  project: Project,
  session: MemberSession,
  target: Environment,
  section: string,
): Promise<EditableDocument> {
  const opened = await readEnvironment(session, target)
  requireRole(opened.view.log, session.key.publicKey.fingerprint, 'write', target)
  const { variables: base } = opened
  const cells = base.sections.get(section)?.cells ?? new Map()
  const shown = base.list(section).filter((variable) => canWrite(variable, 'dotenv'))
  const names = new Set(shown.map(({ name }) => name))
  const hidden = [...cells].filter(([name]) => !names.has(name))
  const others = [...base.sections.keys()].filter((name) => name !== section)
  const text = write(shown.map(markedForEditing), 'dotenv', { footer: base.sections.get(section)?.footer })
  return {
    text,
    notes: [
      ...(hidden.length > 0
        ? [
            `Not shown, and kept as they are: ${hidden.map(([name]) => name).join(', ')}. Use \`coffret set\` for these.`,
          ]
        : []),
      ...(opened.bases[0] ? [`What ${target.name} inherits from ${opened.bases[0].name} is not shown.`] : []),
      ...(others.length > 0 ? [`This is the section ${section}; -s opens ${others.join(', ')}.`] : []),
    ],
    async save(bytes) {
      if (Buffer.from(text).equals(bytes))
        return { environment: target, number: opened.number, created: false, changes: [] }
      const { entries, footer, warnings } = read(bytes, {
        source: `${target.name}.env`,
        format: 'dotenv',
        strict: true,
      })
      for (const warning of warnings) project.context.warn(warning)
      const edited = base.clone()
      edited.replace(section, withTemplates(entries, project.context.warn), footer)
      for (const [name, cell] of hidden) if (edited.get(name, section) === undefined) edited.keep(name, cell, section)

      let clashes: string[] = []
      const written = await writeChecked(project, session, target, (next, current) => {
        const theirs = { variables: current.variables, version: current.heads[0]?.id ?? '' }
        next.variables = mergeVariables(base, { variables: edited, version: THIS_VERSION }, theirs)
        clashes = next.variables
          .conflicts()
          .filter(({ sides }) => sides.some(({ version }) => version === THIS_VERSION))
          .map(({ name }) => name)
      })
      if (clashes.length === 0) return written
      const reason = `${clashes.join(', ')} was also changed in ${placeName(target)} while you were editing, and both values are kept`
      const hint = `Nothing loads until you choose, with ${commandAt(target, `resolve -e ${target.name}`)}, or set the value again.`
      return { ...written, conflict: new CoffretError('conflict', reason, hint) }
    },
  }
}
