import { CoffretError } from '@coffret/base'
import { sha256 } from '@coffret/crypto'
import { canWrite, read, write } from '@coffret/dotenv'
import {
  commandAt,
  type Environment,
  mergeVariables,
  placeName,
  readEnvironment,
  requireRole,
  type Snapshot,
  THIS_VERSION,
  type Variables,
  type Written,
} from '@coffret/vault/internal'
import type { MemberSession, Project } from '../project.js'
import { writeChecked } from './editing.js'
import { markedForEditing, withTemplates } from './template-marks.js'

/** What an edit started from. An editor that outlives the command keeps it, and hands it back with the edit. */
export interface Origin {
  /** The id of the layer. */
  environment: string
  section: string
  text: string
  /** A digest of each variable that the text leaves out. */
  hidden: string[]
}

/** One section as text to edit, and the way to store what comes back. */
export interface EditableDocument {
  text: string
  /** What the text leaves out, apart from other sections. */
  notes: string[]
  origin: Origin
  stored: Snapshot
  /** The layer as saving would leave it now. */
  preview(bytes: Uint8Array, warn: (message: string) => void): Variables
  /** Merges the edit with whatever was written meanwhile. Where both changed a variable, both values are kept as a conflict. */
  save(bytes: Uint8Array): Promise<Written & { conflict?: CoffretError }>
}

export interface DocumentOptions {
  /** The edit was made to this earlier text, and not to the one that is stored now. */
  since?: Origin | undefined
  /** The role that opening takes. Saving always takes `write`. */
  role?: 'read' | 'write'
}

type Cell = NonNullable<ReturnType<Variables['cell']>>

const digestOf = ([name, { value, template, sides }]: [string, Cell]) =>
  sha256(JSON.stringify([name, value, template, sides]))

export const isOwnSide = ({ version }: { version: string }) => version === THIS_VERSION

export async function editDocument(
  project: Project,
  session: MemberSession,
  target: Environment,
  section: string,
  { since, role = 'write' }: DocumentOptions = {},
): Promise<EditableDocument> {
  const opened = await readEnvironment(session, target)
  requireRole(opened.view.log, session.key.publicKey.fingerprint, role, target)
  if (since && (since.environment !== target.id || since.section !== section)) {
    throw new CoffretError(
      'conflict',
      `this text was not opened from the current ${placeName(target)}, so nothing is saved`,
      'Copy your changes, close it without saving, and open the environment again.',
    )
  }
  const { variables: stored } = opened
  const cells = [...(stored.sections.get(section)?.cells ?? [])]
  const shown = stored.list(section).filter((variable) => canWrite(variable, 'dotenv'))
  const names = new Set(shown.map(({ name }) => name))
  const hidden = cells.filter(([name]) => !names.has(name))
  const text = write(shown.map(markedForEditing), 'dotenv', { footer: stored.sections.get(section)?.footer })
  // One that has changed since is somebody else's work, which the edit has not seen.
  const unseen = since ? hidden.filter((each) => since.hidden.includes(digestOf(each))) : hidden

  function withText(input: Uint8Array | string, warn: (message: string) => void): Variables {
    const { entries, footer, warnings } = read(input, { source: `${target.name}.env`, format: 'dotenv', strict: true })
    for (const warning of warnings) warn(warning)
    const variables = stored.clone()
    variables.replace(section, withTemplates(entries, warn), footer)
    for (const [name, cell] of unseen)
      if (variables.get(name, section) === undefined) variables.keep(name, cell, section)
    return variables
  }

  const base = since ? withText(since.text, () => {}) : stored
  const merged = (edited: Variables, { variables, heads }: Snapshot) =>
    mergeVariables(base, { variables: edited, version: THIS_VERSION }, { variables, version: heads[0]?.id ?? '' })

  return {
    text,
    origin: { environment: target.id, section, text, hidden: hidden.map(digestOf) },
    stored: opened,
    notes: [
      ...(hidden.length > 0
        ? [
            `Not shown, and kept as they are: ${hidden.map(([name]) => name).join(', ')}. Use \`coffret set\` for these.`,
          ]
        : []),
      ...(opened.bases[0] ? [`What ${target.name} inherits from ${opened.bases[0].name} is not shown.`] : []),
    ],
    preview: (bytes, warn) => merged(withText(bytes, warn), opened),
    async save(bytes) {
      if (Buffer.from(since?.text ?? text).equals(bytes))
        return { environment: target, number: opened.number, created: false, changes: [] }
      const edited = withText(bytes, project.context.warn)
      let clashes: string[] = []
      const written = await writeChecked(project, session, target, (next, current) => {
        next.variables = merged(edited, current)
        clashes = next.variables
          .conflicts()
          .filter(({ sides }) => sides.some(isOwnSide))
          .map(({ name }) => name)
      })
      if (clashes.length === 0) return written
      const reason = `${clashes.join(', ')} was also changed in ${placeName(target)} while you were editing, and both values are kept`
      const hint = `Nothing loads until you choose, with ${commandAt(target, `resolve -e ${target.name}`)}, or set the value again.`
      return { ...written, conflict: new CoffretError('conflict', reason, hint) }
    },
  }
}
