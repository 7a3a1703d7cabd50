import type { Command } from '@oclif/core'

/**
 * What may follow some words. Keys are `coffret`, `coffret env`, and so on; after a flag that takes a value they are
 * `coffret export --format`, with no words where the value is free. `coffret get #0` is a command's first argument,
 * and `#more` any that has no key of its own. A lone word such as `:variables` stands for the project's names.
 */
export type Table = Map<string, string[]>

/** Anything else, from a plugin, is left out: these words go into scripts without quoting. */
const isPlain = (word: string) => /^[\w.-]+$/.test(word)

const ENVIRONMENTS = ':environments'
const VARIABLES = ':variables'
const ENVIRONMENT_FLAG = /^(.* (env|extends|required-in)|copy to)$/

/** The commands whose arguments are names, and which of their arguments. */
const NAMED_ARGUMENTS: [commands: RegExp, names: string, positions: string[]][] = [
  [/^(get|set|rename|resolve|schema:(add|remove))$/, VARIABLES, ['#0']],
  [/^(delete|copy)$/, VARIABLES, ['#more']],
  [/^(env:(edit|delete|rotate)|auth:(grant|revoke|list))$/, ENVIRONMENTS, ['#0']],
  [/^diff$/, ENVIRONMENTS, ['#0', '#1']],
]

export function completionTable(commands: readonly Command.Loadable[]): Table {
  const table = new Map<string, Set<string>>()
  const names: Table = new Map()
  const keyOf = (words: readonly string[]) => ['coffret', ...words].join(' ')
  const add = (before: readonly string[], words: readonly string[]) => {
    const key = keyOf(before)
    if (before.every(isPlain)) table.set(key, new Set([...(table.get(key) ?? []), ...words.filter(isPlain)]))
  }
  add([], ['--help', '--version'])
  for (const flag of ['--vault', '-V']) add([flag], [])
  const aliases = new Set(commands.flatMap(({ hiddenAliases = [] }) => hiddenAliases))
  for (const { id, hidden, hiddenAliases = [], flags, args } of commands) {
    if (hidden || aliases.has(id)) continue
    const own = id.split(':')
    for (const [depth, word] of own.entries()) add(own.slice(0, depth), [word])
    // An alias is not offered, but what follows it is.
    for (const path of [own, ...hiddenAliases.map((alias) => alias.split(':'))].filter((each) => each.every(isPlain))) {
      add(path, ['--help', ...(Object.values(args)[0]?.options ?? [])])
      const [, kind = '', positions = []] = NAMED_ARGUMENTS.find(([ids]) => ids.test(id)) ?? []
      for (const position of positions) names.set(keyOf([...path, position]), [kind])
      for (const [name, flag] of Object.entries(flags)) {
        if (flag.hidden || !isPlain(name)) continue
        add(path, flag.type === 'boolean' && flag.allowNo ? [`--${name}`, `--no-${name}`] : [`--${name}`])
        if (flag.type !== 'option') continue
        for (const form of (flag.char ? [`--${name}`, `-${flag.char}`] : [`--${name}`]).filter(isPlain)) {
          add([...path, form], flag.options ?? [])
          if (!flag.options && ENVIRONMENT_FLAG.test(`${id} ${name}`)) names.set(keyOf([...path, form]), [ENVIRONMENTS])
        }
      }
    }
  }
  return new Map([...[...table].map(([key, words]): [string, string[]] => [key, [...words].sort()]), ...names])
}
