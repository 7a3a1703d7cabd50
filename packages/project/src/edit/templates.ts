import { CoffretError } from '@coffret/base'
import type { Environment } from '@coffret/vault/internal'
import type { MemberSession } from '../project.js'
import { type Definition, flatten } from '../variables/flatten.js'
import { layersUnder } from '../variables/layers.js'
import { formatTemplate, type Part, parseTemplate } from '../variables/references.js'

const namesIn = (parts: readonly Part[]): string[] =>
  parts.flatMap((part) => (typeof part === 'string' ? [] : [part.name, ...namesIn(part.text ?? [])]))

const literalsIn = (parts: readonly Part[]): string[] =>
  parts.flatMap((part) => (typeof part === 'string' ? part : literalsIn(part.text ?? [])))

/** Whether a template uses another variable. By its own name it means the layer below, which is another matter. */
export const refersTo = ({ name, value, template }: Pick<Definition, 'name' | 'value' | 'template'>, other: string) =>
  !!template && name !== other && value.includes(`\${${other}`) && namesIn(parseTemplate(value, name)).includes(other)

/** The template with one name in place of another. */
export function withReference({ name, value }: Pick<Definition, 'name' | 'value'>, from: string, to: string) {
  const renamed = (parts: readonly Part[]): Part[] =>
    parts.map((part) =>
      typeof part === 'string'
        ? part
        : { ...part, name: part.name === from ? to : part.name, text: part.text && renamed(part.text) },
    )
  const text = formatTemplate(renamed(parseTemplate(value, name)))
  if (text !== undefined) return text
  const reason = `the template of ${name} refers to ${from}, and could not refer to the new name`
  throw new CoffretError('invalid', reason, 'Choose a name of letters, digits, "_" and ".".')
}

/** What a layer inherits, as far as this member can read it. */
export const inheritedBy = async (session: MemberSession, target: Environment): Promise<Map<string, Definition>> =>
  flatten(await layersUnder(session, target))

/** Why a text may not do what its author meant, as a template or as a plain value. Only `known` names are shown. */
export function doubtsOfText(name: string, text: string, isTemplate: boolean, isKnown: (name: string) => boolean) {
  const found = (form: RegExp, within: string) => [
    ...new Set(Array.from(within.matchAll(form), ([, each = '']) => each)),
  ]
  if (!isTemplate) {
    const known = found(/\$\{([\w.]+)(?:\}|:?[-+])/g, text).filter(isKnown)
    if (known.length === 0) return []
    return [
      `the value of ${name} has \${${known[0]}}, which stays as it is written\nTo fill in ${known.join(', ')}, give the text with --template.`,
    ]
  }
  const parts = parseTemplate(text, name)
  const bare = found(/\$([A-Za-z_]\w*)/g, literalsIn(parts).join(' '))
  if (bare.length > 0) {
    const shown = bare.find(isKnown) ?? 'NAME'
    return [`the template of ${name} has a bare $${shown}, which stays as it is written\nA reference is \${${shown}}.`]
  }
  return namesIn(parts).length > 0
    ? []
    : [`the template of ${name} refers to no variable\nPut it in single quotes, or your shell fills in \${NAME} first.`]
}
