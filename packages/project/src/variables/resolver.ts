import { CoffretError } from '@coffret/base'
import { commandAt, DEFAULT_SECTION, LIMITS } from '@coffret/vault/internal'
import type { Definition } from './flatten.js'
import { type Part, parseTemplate } from './references.js'

export interface Surroundings {
  /** A name's value below all layers: the caller's, or else the schema's default. */
  outside(name: string): string | undefined
  /** Whether the caller's value stands in place of this one. */
  givesWay(definition: Definition): boolean
}

type Outcome = string | CoffretError
/** Yields each template whose result it needs. A chain may be longer than the call stack allows. */
type Rendering = Generator<Definition, string, string>

const broken = (definition: Definition, problem: string, advice = 'Change') =>
  new CoffretError(
    'invalid',
    `the template of ${definition.name} ${problem}`,
    `${advice} it with ${commandAt(definition, `set ${definition.name} --template TEXT -e ${definition.environment}${definition.section === DEFAULT_SECTION ? '' : ` -s ${definition.section}`}`)}.`,
  )

/** Gives templates their results, each once. What is inserted is never read again. */
export class Resolver {
  readonly #outcomes = new Map<Definition, Outcome>()
  #bytes = 0

  constructor(
    readonly variables: ReadonlyMap<string, Definition>,
    readonly surroundings: Surroundings,
  ) {}

  /** The value, or why there is none. */
  outcomeOf(definition: Definition): Outcome {
    if (!definition.template) return definition.value
    const open = new Map<Definition, Rendering>()
    const stack = this.#outcomes.has(definition) ? [] : [definition]
    let answer = ''
    try {
      for (let top = stack.at(-1); top; top = stack.at(-1)) {
        const rendering = open.get(top) ?? this.#render(top, parseTemplate(top.value, top.name))
        open.set(top, rendering)
        const step = rendering.next(answer)
        if (step.done) {
          answer = this.#keep(top, step.value)
          open.delete(top)
          stack.pop()
          continue
        }
        const known = this.#outcomes.get(step.value)
        if (known instanceof CoffretError) throw known
        if (known !== undefined) answer = known
        else if (!open.has(step.value)) stack.push(step.value)
        else throw this.#circle(stack.slice(stack.indexOf(step.value)))
      }
    } catch (error) {
      if (!(error instanceof CoffretError)) throw error
      for (const each of stack) this.#outcomes.set(each, error)
    }
    return this.#outcomes.get(definition) as Outcome
  }

  valueOf(definition: Definition): string {
    const outcome = this.outcomeOf(definition)
    if (typeof outcome === 'string') return outcome
    throw outcome
  }

  #circle(circle: readonly Definition[]): CoffretError {
    const names = circle.slice(0, 12).map(({ name }) => name)
    const way = [...names, ...(circle.length > 12 ? ['…'] : []), names[0]].join(' → ')
    return broken(circle[0] as Definition, `is part of a cycle: ${way}`)
  }

  #keep(definition: Definition, result: string): string {
    // Counting bytes copies the text, which is spared where its length alone is too much.
    const bytes = this.#bytes + result.length > LIMITS.environmentBytes ? result.length : Buffer.byteLength(result)
    if (bytes > LIMITS.valueBytes) throw broken(definition, 'gives a result over the limit of 1 MiB')
    if (this.#bytes + bytes > LIMITS.environmentBytes) {
      throw broken(definition, 'takes the results of all templates over the limit of 16 MiB')
    }
    this.#bytes += bytes
    this.#outcomes.set(definition, result)
    return result
  }

  *#render(owner: Definition, parts: readonly Part[]): Rendering {
    const { outside, givesWay } = this.surroundings
    let result = ''
    for (const part of parts) {
      if (typeof part === 'string') {
        result += part
        continue
      }
      const { name, operator, text = [] } = part
      const isOwn = name === owner.name
      const found = isOwn ? owner.below : this.variables.get(name)
      const value = !found || (!isOwn && givesWay(found)) ? outside(name) : found.template ? yield found : found.value
      const isSet = operator?.startsWith(':') ? !!value : value !== undefined
      if (operator && isSet === operator.endsWith('+')) result += yield* this.#render(owner, text)
      else if (operator || value !== undefined) result += value ?? ''
      else {
        const problem = isOwn ? 'its own name, which nothing below it sets' : `${name}, which is not set`
        throw broken(owner, `refers to ${problem}`, `Set ${name}, or write \${${name}:-} to make it optional. Change`)
      }
      if (result.length > LIMITS.valueBytes) throw broken(owner, 'gives a result over the limit of 1 MiB')
    }
    return result
  }
}

/** Whether a template is built on the caller's own value of its name. */
export function extendsCaller({ name, value, template, below }: Definition): boolean {
  if (!template || !value.includes(`\${${name}`)) return false
  const names = (parts: readonly Part[]): string[] =>
    parts.flatMap((part) => (typeof part === 'string' ? [] : [part.name, ...names(part.text ?? [])]))
  return names(parseTemplate(value, name)).includes(name) && (!below || extendsCaller(below))
}
