import { Args, Flags } from '@oclif/core'

// oclif would otherwise fill a missing argument from standard input.
export const required = (description: string) => Args.string({ description, required: true, ignoreStdin: true })
export const optional = (description: string) => Args.string({ description, ignoreStdin: true })
export const several = (description: string) =>
  Args.string({ description, required: true, multiple: true, ignoreStdin: true })

export const env = Flags.string({
  char: 'e',
  helpValue: 'NAME',
  summary: 'The environment. Default: COFFRET_ENV, NODE_ENV, development',
})

export const section = Flags.string({
  char: 's',
  helpValue: 'NAME',
  summary: 'The section, if you group variables into sections',
})

export const json = Flags.boolean({ summary: 'Print JSON' })

export const reveal = Flags.boolean({ summary: 'Show values in full, not masked' })

export const yes = Flags.boolean({
  char: 'f',
  aliases: ['force'],
  charAliases: ['y'],
  summary: 'Do not ask for confirmation',
})

/** For commands that ask nothing, so that scripts may pass it all the same. */
export const unaskedYes = Flags.boolean({ char: 'f', aliases: ['force', 'confirm'], charAliases: ['y'], hidden: true })

export const role = Flags.option({
  options: ['read', 'write', 'owner'] as const,
  default: 'write',
  summary: 'Their role. An owner can also give others access',
})()

/** What every command that reads variables takes. */
export const reading = {
  env: Flags.string({
    char: 'e',
    helpValue: 'A,B',
    summary: 'One or more environments; later ones win. Default: COFFRET_ENV, NODE_ENV, development',
  }),
  section: Flags.string({ char: 's', helpValue: 'NAME', summary: 'Only this section' }),
  'local-only': Flags.boolean({ summary: "Only this folder's own values, without those of the folders above" }),
  offline: Flags.boolean({ summary: "Use this machine's offline copy, and no network" }),
}

export const ownKey = {
  key: Flags.string({
    char: 'k',
    helpValue: 'PATH',
    summary: 'The private key to use, or its name in ~/.ssh. Default: COFFRET_IDENTITY, or one in ~/.ssh',
  }),
  agent: Flags.boolean({
    summary: "Use a key that Coffret generates and only your SSH agent can unlock; --key picks among the agent's keys",
    exclusive: ['generate-key'],
  }),
  'generate-key': Flags.boolean({
    summary: 'Use a key that Coffret generates, even if you have SSH keys',
    exclusive: ['key'],
  }),
}
