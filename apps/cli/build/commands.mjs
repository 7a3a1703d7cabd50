import { readdirSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'

const found = readdirSync('src/commands', { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => ({ id: file.slice(0, -3).replace(/[\\/]/g, ':'), path: resolve('src/commands', file) }))
  .sort((a, b) => (a.id < b.id ? -1 : 1))

/** Read from the text. One that this misses still works, through oclif's catalogue. */
const aliasesIn = (path) =>
  /\bhiddenAliases\b[^=]*= \[([^\]]*)\]/.exec(readFileSync(path, 'utf8'))?.[1].match(/[\w:-]+/g) ?? []

const quoted = JSON.stringify

/** What src/commands.d.ts declares. */
const MODULES = {
  'coffret:commands': [
    ...found.map(({ path }, index) => `import command${index} from ${quoted(path)}`),
    `export const COMMANDS = { ${found.map(({ id }, index) => `${quoted(id)}: command${index}`)} }`,
  ],
  'coffret:command-loaders': [
    `export const LOADERS = { ${found.map(({ id, path }) => `${quoted(id)}: () => import(${quoted(path)})`)} }`,
    `export const ALIASES = ${quoted(Object.fromEntries(found.flatMap(({ id, path }) => aliasesIn(path).map((alias) => [alias, id]))))}`,
  ],
}

export const commands = {
  name: 'commands',
  resolveId: { filter: { id: /^coffret:command/ }, handler: (id) => `\0${id}` },
  load: { filter: { id: /^\0coffret:command/ }, handler: (id) => MODULES[id.slice(1)].join('\n') },
}

/** A command's chunk is named after it, and the whole catalogue is where package.json tells oclif to look. */
export function commandChunkName({ facadeModuleId, moduleIds }) {
  if (facadeModuleId === '\0coffret:commands') return 'cli.cjs'
  const command = found.find(({ path }) => moduleIds.includes(path))
  return command && `command-${command.id.replaceAll(':', '-')}.cjs`
}
