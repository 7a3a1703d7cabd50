// What the page has gathered for one save, and how it is tried on a layer.
import { CoffretError } from '@coffret/base'
import type { Project } from '@coffret/project'
import {
  ALPHABETS,
  type Alphabet,
  checkEdit,
  doubtsOfText,
  generateSecret,
  inheritedBy,
  newReadersOf,
  originOf,
  putCopy,
  readSchema,
} from '@coffret/project/edit'
import { type Definition, flatten, type Layer } from '@coffret/project/variables'
import {
  DEFAULT_SECTION,
  type Difference,
  LIMITS,
  labelOf,
  listVersions,
  placeName,
  requireRole,
  type Snapshot,
  shape,
  type Variables,
} from '@coffret/vault/internal'
import { tagOf } from './tags.js'
import { messageOf, type Visit } from './visit.js'

const { count, either, environmentId, fields, listOf, matching, oneOf, optional, text } = shape

const tag = matching(/^([0-9a-f]{16})?$/)

/** `seen` is the tag of what the layer held when the user made the change. */
const cell = { environment: environmentId, name: text, seen: tag }
const section = optional(text)

const change = either(
  fields({
    ...cell,
    do: oneOf('set'),
    value: text,
    template: optional(oneOf(true)),
    section,
    above: optional(text),
    inline: optional(text),
  }),
  fields({
    ...cell,
    do: oneOf('generate'),
    alphabet: oneOf(...(Object.keys(ALPHABETS) as Alphabet[])),
    length: optional(count),
    section,
  }),
  fields({ ...cell, do: oneOf('copy'), source: environmentId, sourceSeen: tag }),
  fields({ ...cell, do: oneOf('delete') }),
)

export const changeList = listOf(change, LIMITS.variables * 5)

export type Change = shape.Of<typeof change>

/** Someone has changed what a change replaces, or what it copies, since the user saw it. */
export interface Collision {
  name: string
  of: 'target' | 'source'
  /** The layer in which it has changed. */
  environment: string
  /** What is there now. */
  tag: string
  author?: string | undefined
  time?: string | undefined
}

export interface Trial {
  changes: Difference[]
  collisions: Collision[]
  /** What is worth knowing first, such as who could not read a copy before. */
  notes: string[]
  problem?: string
}

/** Fewer bits than this can be guessed. */
const WEAK_BITS = 64
/** How many versions are opened to find who changed a variable. */
export const RECENT = 30

/** Makes one layer's changes. `sources` holds every layer that they copy from. */
export function applyChanges(
  { location }: Project,
  variables: Variables,
  changes: readonly Change[],
  sources: ReadonlyMap<string, Layer>,
): { copies: Definition[]; notes: string[] } {
  const copies: Definition[] = []
  const notes: string[] = []
  const definitions = new Map([...sources].map(([id, layer]) => [id, flatten([layer])]))
  const declared = new Map(readSchema(location)?.variables.map((each) => [each.name, each]))
  let generated = 0
  for (const change of changes) {
    const { name } = change
    const held = variables.sectionsWith(name)
    if (change.do === 'delete') for (const section of held) variables.delete(name, section)
    else if (change.do === 'copy') {
      const copy = definitions.get(change.source)?.get(name)
      if (!copy) throw new CoffretError('not-found', 'a variable to copy is no longer set', 'Discard that change.')
      putCopy(variables, copy)
      copies.push(copy)
    } else {
      const section = held.find((each) => each === change.section) ?? held.at(-1) ?? change.section ?? DEFAULT_SECTION
      const made = change.do === 'generate' ? generateSecret(change, declared.get(name)) : undefined
      // A short request can ask for gigabytes, and a layer's size is only checked once all is in it.
      generated += made?.value.length ?? 0
      if (generated > LIMITS.environmentBytes) {
        throw new CoffretError(
          'invalid',
          'the values to generate are over the limit of 16 MiB',
          'Ask for shorter ones.',
        )
      }
      const given = change.do === 'set' ? change : undefined
      const { above, inline } = (given?.above || given?.inline ? given : variables.cell(name, section)) ?? {}
      variables.set(name, made?.value ?? given?.value ?? '', section, { above, inline, template: given?.template })
      if (made && made.bits < WEAK_BITS) notes.push(`${name} gets ${made.bits} bits, which can be guessed`)
    }
  }
  return { copies, notes }
}

async function collisionsIn(snapshot: Snapshot, of: Collision['of'], names: readonly string[]): Promise<Collision[]> {
  const recent = names.length > 0 ? await listVersions(snapshot, RECENT) : []
  return names.map((name) => {
    const { author, time } = recent.find(({ changes }) => changes?.some((each) => each.name === name)) ?? {}
    return { name, of, environment: snapshot.environment.id, tag: tagOf(snapshot, name), author, time }
  })
}

/** What saving one layer's changes would do now. Nothing is written. */
export async function tryChanges(
  { session, me }: Visit,
  project: Project,
  snapshot: Snapshot,
  changes: readonly Change[],
  sources: ReadonlyMap<string, Snapshot>,
): Promise<Trial> {
  const { environment } = snapshot
  const trial: Trial = { changes: [], collisions: [], notes: [] }
  for (const [id, source] of sources) {
    const moved = changes.filter(
      (each) => each.do === 'copy' && each.source === id && each.sourceSeen !== tagOf(source, each.name),
    )
    const names = moved.map(({ name }) => name)
    trial.collisions = trial.collisions.concat(await collisionsIn(source, 'source', names))
  }
  try {
    requireRole(session.log, me, 'write', environment)
    const variables = snapshot.variables.clone()
    const disputed = new Set(trial.collisions.map(({ name }) => name))
    const undisputed = changes.filter(({ name }) => !disputed.has(name))
    const { copies, notes } = applyChanges(project, variables, undisputed, sources)
    trial.changes = variables.differencesFrom(snapshot.variables)
    // Two people who made the same change have nothing to settle.
    const changed = new Set(trial.changes.map(({ name }) => name))
    const overtaken = changes.filter(({ name, seen }) => changed.has(name) && seen !== tagOf(snapshot, name))
    const names = overtaken.map(({ name }) => name)
    trial.collisions = trial.collisions.concat(await collisionsIn(snapshot, 'target', names))

    const copied = copies.filter(({ name }) => changed.has(name))
    const readers = newReadersOf(session.log, environment, copied).map(labelOf)
    if (readers[0])
      notes.push(`${readers.join(', ')} will read what is copied to ${placeName(environment)}, and cannot today`)
    for (const { name, template } of copied)
      if (template) notes.push(`${name} is copied as a template, so it will use this environment's variables`)
    const inherited = await inheritedBy(session, environment)
    for (const { name, kind } of trial.changes) {
      const below = kind === 'removed' && inherited.get(name)
      if (below) notes.push(`${name} will have its value from ${originOf(below)}`)
    }
    const isKnown = (name: string) => variables.sectionsWith(name).length > 0 || inherited.has(name)
    for (const each of changes) {
      if (each.do !== 'set' || !changed.has(each.name)) continue
      const { name, value, template = false } = each
      // A doubt's further lines are about flags and shells.
      for (const doubt of doubtsOfText(name, value, template, isKnown)) notes.push(doubt.replace(/\n.*/s, ''))
      if (value === '') notes.push(`${name} gets an empty value`)
      if (value !== value.trim() && !/^-----BEGIN /.test(value)) {
        notes.push(`the value of ${name} starts or ends with white space, which counts as part of it`)
      }
    }
    trial.notes = notes.concat(await checkEdit(project, session, snapshot, variables))
  } catch (error) {
    trial.problem = messageOf(error)
  }
  return trial
}
