import type { Exposures } from '../exposure.js'
import { type Files, storedFiles } from '../files.js'
import {
  count,
  either,
  environmentId,
  fields,
  fingerprint,
  listOf,
  mapOf,
  matching,
  type Of,
  oneOf,
  optional,
  parseAs,
  recordId,
  text,
} from '../shape.js'
import { type Cell, type Difference, isVariableName, type Section, THIS_VERSION, Variables } from '../variables.js'

const variableName = (value: unknown): value is string => text(value) && isVariableName(value)
const variableValue = (value: unknown): value is string => text(value) && !value.includes('\0')

const mark = optional(oneOf(true))

const cell = fields({
  name: variableName,
  value: optional(variableValue),
  template: mark,
  sides: optional(listOf(fields({ value: either(variableValue, oneOf(null)), template: mark, version: recordId }))),
  above: optional(text),
  inline: optional(text),
})

const stored = fields({
  // These tie the ciphertext to its header: otherwise a writer of one environment could pass off another's ciphertext
  // as their own, and wait for someone who reads both to encrypt it again for them.
  project: recordId,
  environment: environmentId,
  author: fingerprint,
  sections: listOf(fields({ name: text, variables: listOf(cell), footer: optional(text) })),
  changes: listOf(fields({ section: text, name: text, kind: oneOf('added', 'changed', 'removed') })),
  note: optional(text),
  parentKeys: mapOf(recordId, matching(/^[0-9a-f]{32}$/)),
  exposures: mapOf(fingerprint, fields({ through: count, digests: text })),
  files: optional(storedFiles),
})

export type Binding = Pick<Of<typeof stored>, 'project' | 'environment' | 'author'>

/** What a version holds once decrypted. */
export interface Payload {
  variables: Variables
  /** What this version changed, against its merged parents. */
  changes: Difference[]
  /** Why it was made, where the changes do not say. */
  note?: string | undefined
  /** The age file key of each parent, in hex, which opens history to later readers. */
  parentKeys: Record<string, string>
  exposures: Exposures
  files?: Files | undefined
}

export const storedSections = ({ sections }: Variables): Of<typeof stored>['sections'] =>
  [...sections].map(([name, { cells, footer }]) => ({
    name,
    variables: [...cells].map(([name, { value, template, sides, above, inline }]) => ({
      name,
      value,
      template,
      sides,
      above: above || undefined,
      inline: inline || undefined,
    })),
    footer: footer || undefined,
  }))

export const hasTemplates = ({ sections }: Variables): boolean =>
  [...sections.values()].some(({ cells }) =>
    [...cells.values()].some(({ template, sides }) => template || sides?.some((side) => side.template)),
  )

export function encodePayload({ project, environment, author }: Binding, payload: Payload): Buffer {
  const { variables, changes, note, parentKeys, files } = payload
  const exposures = Object.fromEntries(
    [...payload.exposures].map(([member, { through, digests }]) => [
      member,
      { through, digests: [...digests].join(' ') },
    ]),
  )
  const sections = storedSections(variables)
  const json: Of<typeof stored> = { project, environment, author, sections, changes, note, parentKeys, exposures }
  return Buffer.from(`${JSON.stringify({ ...json, files })}\n`)
}

/** Undefined for a payload that is malformed, or was made for another header. */
export function decodePayload(id: string, binding: Binding, bytes: Buffer): Payload | undefined {
  const json = parseAs(stored, bytes.toString())
  if (json?.project !== binding.project || json.environment !== binding.environment || json.author !== binding.author) {
    return undefined
  }
  const sections = new Map<string, Section>()
  for (const { name, variables, footer } of json.sections) {
    const cells = new Map<string, Cell>()
    for (const variable of variables) {
      if ((variable.value === undefined) === (variable.sides === undefined)) return undefined
      for (const side of variable.sides ?? []) if (side.version === THIS_VERSION) side.version = id
      cells.set(variable.name, variable)
    }
    sections.set(name, { cells, footer })
  }
  const { changes, note, parentKeys, exposures, files } = json
  return {
    variables: new Variables(sections),
    changes,
    note,
    parentKeys,
    files,
    // Unpacked on use: `run` never looks.
    get exposures() {
      return new Map(
        Object.entries(exposures).map(([member, { through, digests }]) => [
          member,
          { through, digests: new Set(digests.split(' ')) },
        ]),
      )
    },
  }
}
