// The orders in which loaders work through a set of files.
import { CoffretError } from '@coffret/base'
import { showName } from '../text.js'
import { bounded, evaluate, type Lookup } from './parts.js'
import type { Definition, Loader, Values } from './types.js'

const LONGEST_CHAIN = 200

export const circular = ({ place, name }: Definition): CoffretError =>
  new CoffretError(
    'invalid',
    `${place}: the references of ${showName(name)} form a loop, or are nested too deeply`,
    'Correct the line. If its $ is meant as text, write it as \\$.',
  )

const resultOf = (definition: Definition, lookup: Lookup, assign: (name: string, value: string) => void) =>
  bounded(definition.resolve?.(lookup, assign) ?? evaluate(definition.parts, lookup))

export const unlessSet = (values: Values, caller: Values): Map<string, string> =>
  new Map([...values].map(([name, value]) => [name, caller.get(name) ?? value]))

/** Line by line from the lowest file up, so that a reference sees only what came before it. */
export function lineByLine(files: readonly (readonly Definition[])[], caller: Values, overrides = false) {
  const values = new Map<string, string>()
  const [first, second] = overrides ? [values, caller] : [caller, values]
  const assign = (name: string, value: string) => void values.set(name, value)
  for (const definition of files.flat()) {
    assign(
      definition.name,
      resultOf(definition, (name) => first.get(name) ?? second.get(name), assign),
    )
  }
  return overrides ? values : unlessSet(values, caller)
}

/** File by file from the highest down: each adds the names that are not set yet, and cannot see the files below it. */
export const highestFirst =
  (loadOne: (file: readonly Definition[], env: Values) => Values): Loader['load'] =>
  (files, caller) => {
    const env = new Map(caller)
    const values = new Map<string, string>()
    for (const file of files.toReversed()) {
      for (const [name, value] of unlessSet(loadOne(file, env), env)) {
        env.set(name, value)
        values.set(name, value)
      }
    }
    return values
  }

/** A reference means the name's last definition, wherever that is; a definition's own name means the one before. */
export const allAtOnce: Loader['load'] = (files, caller) => {
  const last = new Map<string, Definition>()
  const earlier = new Map<Definition, Definition | undefined>()
  for (const definition of files.flat()) {
    earlier.set(definition, last.get(definition.name))
    last.set(definition.name, definition)
  }
  const done = new Map<Definition, string>()
  const assigned = new Map<string, string>()
  const result = (definition: Definition, depth: number): string => {
    if (depth > LONGEST_CHAIN) throw circular(definition)
    const lookup = (name: string) => {
      const other = name === definition.name ? earlier.get(definition) : last.get(name)
      return caller.get(name) ?? (other ? result(other, depth + 1) : assigned.get(name))
    }
    if (!done.has(definition)) done.set(definition, resultOf(definition, lookup, assigned.set.bind(assigned)))
    return done.get(definition) as string
  }
  const values = [...last].map(([name, definition]) => [name, result(definition, 0)] as const)
  return unlessSet(new Map([...assigned, ...values]), caller)
}
