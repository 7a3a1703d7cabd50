// Fills layers so that Coffret gives what a loader gave: with templates where those do, and with results where not.
import { namesIn, type Part, type Values } from '@coffret/dotenv/loaders'
import { DEFAULT_SECTION, layersDownTo, type Variable, Variables } from '@coffret/vault/internal'
import { flatten, type Layer } from '../../variables/flatten.js'
import { formatTemplate, type Part as TemplatePart } from '../../variables/references.js'
import { Resolver } from '../../variables/resolver.js'
import type { Expected, View } from './expected.js'

export const BASE = 'base'

export interface Draft {
  name: string
  layer: string
  cells: Map<string, Variable>
  /** The files whose variables it takes. */
  sources: Set<string>
  footer?: string | undefined
  /** It has to exist even if it stays empty. */
  isNeeded?: boolean
  /** Names that are here only because another layer would have given them another value. */
  corrected: Set<string>
}

/** An unknown name is an error in a template, so one that the files do not set gets an empty fallback. */
function templateParts(parts: readonly Part[], isOurs: (name: string) => boolean, caller: Values): TemplatePart[] {
  return parts.map((part) => {
    if (typeof part === 'string') return part
    const { name, operator, word = [], written } = part
    if (operator) return { name, operator, text: templateParts(word, isOurs, caller) }
    if (isOurs(name) || (written !== undefined && caller.has(name))) return { name }
    return written ?? { name, operator: ':-' }
  })
}

function literal(name: string, { winners, trials: [{ values }] }: Expected): Variable {
  const { above, inline } = winners.get(name)?.file.annotated.get(name) ?? {}
  return { name, value: values.get(name) as string, above, inline }
}

/** The variable as a template, if its definition refers to others and can be written as one. */
function candidate(name: string, expected: Expected): Variable {
  const { definition, file } = expected.winners.get(name) ?? {}
  const [{ values, caller }] = expected.trials
  const marked = file?.annotated.get(name)
  if (marked?.template) return marked
  const parts = templateParts(definition?.parts ?? [], (other) => other !== name && values.has(other), caller)
  const text = parts.some((part) => typeof part !== 'string') ? formatTemplate(parts) : undefined
  const plain = literal(name, expected)
  return text === undefined || text.includes('\0') ? plain : { ...plain, value: text, template: true }
}

export class Drafts {
  readonly #drafts = new Map<string, Draft>()

  constructor(
    /** The environments that extend the base. */
    readonly extending: readonly string[] = [],
    /** What the project holds already. */
    readonly held: readonly Layer[] = [],
  ) {}

  all(): Draft[] {
    return [...this.#drafts.values()]
  }

  find(name: string, layer: string): Draft | undefined {
    return this.#drafts.get(`${name}/${layer}`)
  }

  at(name: string, layer: string): Draft {
    const draft = this.find(name, layer) ?? { name, layer, cells: new Map(), sources: new Set(), corrected: new Set() }
    this.#drafts.set(`${name}/${layer}`, draft)
    return draft
  }

  /** The layers as a load stacks them. Of the view's own folder only the files count, whatever else it holds. */
  definitionsIn({ names, layer: folder }: View) {
    const stack = names.flatMap((name) => (this.extending.includes(name) ? [BASE, name] : name))
    const layers = stack.flatMap((name) =>
      layersDownTo(folder).flatMap((layer) => {
        const cells = this.find(name, layer)?.cells ?? new Map()
        const variables = new Variables(new Map([[DEFAULT_SECTION, { cells }]]))
        const held = this.held.filter(
          ({ environment: at }) => at.name === name && at.layer === layer && layer !== folder,
        )
        return [...held, { environment: { name, layer }, variables } as Layer]
      }),
    )
    return flatten(layers)
  }

  /** The names for which a load would give another value than the loader did. */
  wrongIn(view: View, { trials }: Expected): string[] {
    const definitions = this.definitionsIn(view)
    const checks = trials.map(({ caller, values }) => {
      const resolver = new Resolver(definitions, { outside: (name) => caller.get(name), givesWay: () => false })
      return (name: string) => {
        const definition = definitions.get(name)
        return definition !== undefined && resolver.outcomeOf(definition) === values.get(name)
      }
    })
    return [...trials[0].values.keys()].filter((name) => !checks.every((isRight) => isRight(name)))
  }

  /** Puts the view's own variables into its last environment, and then whatever else that needs to give the same. */
  fit(view: View, expected: Expected): void {
    const top = this.at(view.names.at(-1) as string, view.layer)
    for (const { path, footer } of view.own) {
      top.sources.add(path)
      top.footer ??= footer
    }
    for (const [name, { file }] of expected.winners) {
      if (view.own.includes(file) && !expected.omitted.has(name)) top.cells.set(name, candidate(name, expected))
    }
    const settled = new Set<string>()
    for (;;) {
      const wrong = new Set(this.wrongIn(view, expected).filter((name) => !settled.has(name)))
      if (wrong.size === 0) return
      // A template that is wrong only through one of its parts comes right with that part.
      const partsOf = (name: string) => namesIn(expected.winners.get(name)?.definition.parts ?? [])
      const causes = [...wrong].filter((name) => !partsOf(name).some((other) => other !== name && wrong.has(other)))
      for (const name of causes.length > 0 ? causes : wrong) {
        const isNew = !top.cells.has(name)
        if (isNew) top.corrected.add(name)
        else settled.add(name)
        top.cells.set(name, isNew ? candidate(name, expected) : literal(name, expected))
      }
    }
  }
}
