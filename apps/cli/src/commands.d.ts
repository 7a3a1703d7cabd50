// The build writes these two modules from the files in src/commands.

/** Every command by its id. Importing this loads them all. */
declare module 'coffret:commands' {
  export const COMMANDS: Record<string, import('@oclif/core').Command.Class>
}

declare module 'coffret:command-loaders' {
  export const LOADERS: Record<string, () => Promise<{ default: import('@oclif/core').Command.Class }>>
  /** The id that each hidden alias stands for. */
  export const ALIASES: Record<string, string>
}
