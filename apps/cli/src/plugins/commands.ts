import type { CommandCall, PluginCommand } from '@coffret/plugin'
import { Args, type Command, Config, type Interfaces } from '@oclif/core'
import { helpFlags } from '../commands/run.js'
import type { FlagSpec } from '../run/flags.js'
import { CoffretCommand } from '../support/command.js'
import { usageError } from '../support/usage.js'
import { print, say } from '../ui/output.js'
import { PluginGuard } from './guard.js'
import { type Installed, importOutside, passOver, readManifest, usablePlugins } from './installed.js'

const withNames = (specs: Record<string, object>) =>
  Object.fromEntries(Object.entries(specs).map(([name, spec]) => [name, { ...spec, name }]))

/** A command of the typed API, in the form in which oclif lists and runs commands. */
function fromTyped(pluginName: string, name: string, definition: PluginCommand): Command.Loadable {
  const guard = new PluginGuard(pluginName)
  const id = name.replaceAll(' ', ':')
  const args = Object.entries(definition.args ?? {}).map(([arg, { description, required }]) => [
    arg,
    Args.string({ description, required, ignoreStdin: true }),
  ])

  class Typed extends CoffretCommand<typeof Typed> {
    static override id = id
    static override args = Object.fromEntries(args)
    static override flags = helpFlags((definition.flags ?? {}) as Record<string, FlagSpec>)

    async run(): Promise<void> {
      const variables = async (env?: string) => {
        const loaded = [...(await this.values({ env })).variables.values()]
        guard.handOver(loaded.map(({ value }) => value))
        return Object.fromEntries(loaded.map((variable) => [variable.name, variable.value]))
      }
      const { args, flags } = { args: this.args, flags: this.flags } as Pick<CommandCall, 'args' | 'flags'>
      await guard.run(() => definition.run({ args, flags, variables, print, say: (text) => say(guard.clean(text)) }))
    }
  }

  return {
    id,
    pluginName,
    summary: definition.summary,
    examples: definition.examples,
    aliases: [],
    hiddenAliases: [],
    hidden: false,
    args: withNames(Typed.args),
    flags: withNames({ ...Typed.baseFlags, ...Typed.flags }),
    load: async () => Typed,
  } as unknown as Command.Loadable
}

/** A command written for oclif itself, whose failures are then reported like ours. */
function fromOclif(pluginName: string, command: Command.Loadable): Command.Loadable {
  const guard = new PluginGuard(pluginName)
  async function load() {
    const loaded = await guard.run(() => command.load())
    const run = (...args: Parameters<typeof loaded.run>) =>
      loaded.run(...args).catch((error) => {
        const exit = error?.oclif?.exit
        if (error?.code !== 'EEXIT') throw error?.parse ? usageError(error, loaded) : guard.explain(error)
        process.exitCode = exit
      })
    return Object.create(loaded, { run: { value: run } })
  }
  return { ...command, load }
}

async function asOclifPlugin({ name, root }: Installed): Promise<Interfaces.Plugin> {
  const manifest = readManifest(root)
  if (!manifest?.oclif?.commands) {
    const pjson = { ...manifest, oclif: { ...manifest?.oclif } }
    const described = { name, root, pjson, version: manifest?.version, type: 'user' }
    return { ...described, commands: [], topics: [], hooks: {} } as unknown as Interfaces.Plugin
  }
  // The copy of oclif in our bundle cannot load ES modules.
  const { Plugin } = await importOutside<typeof import('@oclif/core')>('@oclif/core')
  const plugin = new Plugin({ root, type: 'link' })
  await new PluginGuard(name).run(() => plugin.load())
  plugin.commands = plugin.commands.map((command) => fromOclif(name, command))
  return plugin
}

/** The built-in commands, and those of every installed plugin. */
export async function withPluginCommands(builtIn: Config): Promise<Config> {
  const plugins = new Map(builtIn.plugins)
  try {
    for await (const installed of usablePlugins()) {
      const { name, plugin } = installed
      const loaded = await asOclifPlugin(installed).catch(passOver)
      if (!loaded) continue
      const typed = Object.entries(plugin.commands ?? {}).map(([id, definition]) => fromTyped(name, id, definition))
      loaded.commands = [...loaded.commands, ...typed].filter(({ id }) => !builtIn.findCommand(id))
      plugins.set(name, loaded)
    }
  } catch (error) {
    // Help still works when the list of plugins is damaged.
    passOver(error)
  }
  return plugins.size > builtIn.plugins.size
    ? Config.load({ root: builtIn.root, plugins, userPlugins: false })
    : builtIn
}
