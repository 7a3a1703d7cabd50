import { createRequire } from 'node:module'
import { join } from 'node:path'

const flagOf = ({ type, char, aliases = [], charAliases = [], options, multiple, allowNo, required }, name) => ({
  spellings: [
    ...[name, ...aliases, ...(allowNo ? [`no-${name}`] : [])].map((each) => `--${each}`),
    ...[char ?? [], charAliases].flat().map((each) => `-${each}`),
  ],
  takesValue: type === 'option',
  options,
  multiple: multiple || undefined,
  required: required || undefined,
})

/** What a script may type at the CLI of a built checkout, by each command's name and aliases. */
export function commandsOf(checkout) {
  const { COMMANDS } = createRequire(import.meta.url)(join(checkout, 'apps/cli/dist/cli.cjs'))
  return Object.entries(COMMANDS).map(([id, command]) => ({
    names: [id, ...command.aliases, ...command.hiddenAliases],
    args: Object.values(command.args ?? {}).map(({ required, options }) => ({
      required: required || undefined,
      options,
    })),
    takesMore: command.strict === false || undefined,
    flags: Object.entries({ ...command.baseFlags, ...command.flags }).map(([name, flag]) => flagOf(flag, name)),
  }))
}

/** The routes that a running server describes, as `METHOD /path/{}`. */
export async function routesOf(url) {
  const { paths } = await (await fetch(`${url}/openapi.json`)).json()
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods)
      .filter((method) => method !== 'parameters')
      .map((method) => `${method.toUpperCase()} ${path.replace(/\{[^}]*\}/g, '{}')}`),
  )
}
