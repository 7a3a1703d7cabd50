import { CoffretError } from '@coffret/base'

export interface FlagSpec {
  summary: string
  char?: 'e' | 'g' | 's' | 'V'
  /** What stands for the value in help. A flag without it is a switch. */
  value?: string
}

/** The one definition of the flags of `run` and `dev`: the fast path parses by it, and oclif's help is made from it. */
export const RUN_FLAGS = {
  env: {
    char: 'e',
    value: 'A,B',
    summary: 'One or more environments; later ones win. Default: COFFRET_ENV, NODE_ENV, development',
  },
  section: { char: 's', value: 'NAME', summary: 'Load only this section' },
  'local-only': { summary: "Load only this folder's own values, without those of the folders above" },
  'no-override': { summary: 'Let variables that are already set win over the vault' },
  'no-validate': { summary: "Skip the schema's checks and defaults" },
  strict: { summary: 'Fail if an environment cannot be loaded. This is the default' },
  'no-strict': { summary: 'Skip an environment that cannot be loaded, with a warning, as long as another loads' },
  offline: { summary: "Use this machine's offline copy, and no network" },
  'max-age': {
    value: 'TIME',
    summary: 'Refuse an offline copy older than this, such as 12h. Default: COFFRET_MAX_AGE',
  },
  'no-cache': { summary: 'Neither keep nor use an offline copy' },
  redact: { summary: "Hide secret values in the command's output" },
  watch: { summary: 'Restart the command when a value changes' },
  interval: {
    value: 'TIME',
    summary: 'How often --watch checks for changes. Default: 1s in a folder, 30s on a remote backend',
  },
  global: { char: 'g', summary: "Use your personal vault, not the project's" },
  vault: { char: 'V', value: 'PATH', summary: 'The folder that holds coffret.json. Default: COFFRET_VAULT_PATH' },
  url: {
    value: 'URL',
    summary: 'Use this backend in place of the configured one. In a vaultdotenv project, its server',
  },
} as const satisfies Record<string, FlagSpec>

type Name = keyof typeof RUN_FLAGS

export type RunFlags = { [N in Name]?: (typeof RUN_FLAGS)[N] extends { value: string } ? string : true }

export interface RunCall {
  flags: RunFlags
  command: string[]
}

/** Our flags end at `--` or at the first word that is not one; the rest is the child's. Undefined asks for help. */
export function parseRunCall(id: string, argv: readonly string[]): RunCall | undefined {
  const flags: Record<string, string | true> = {}
  const usage = (reason: string) => new CoffretError('usage', reason, `See \`coffret ${id} --help\`.`)
  let at = 0
  for (let word = argv[at]; word?.startsWith('-'); word = argv[at]) {
    at++
    if (word === '--') break
    if (word === '--help' || word === '-h') return undefined
    const [, long, short, attached] = /^(?:--([^=]+)(?:=|$)|-(.)=?)(.*)$/s.exec(word) ?? []
    const found = Object.entries<FlagSpec>(RUN_FLAGS).find(([name, { char }]) =>
      long ? name === long : short && char === short,
    )
    if (short === 'i' || long === 'identity') {
      const hint =
        'To pick a key, as in dotenc, set COFFRET_IDENTITY to the path of its file, such as ~/.ssh/id_ed25519.'
      throw new CoffretError('usage', `${id} has no flag ${long ? `--${long}` : '-i'}`, hint)
    }
    if (!found || (id === 'dev' && found[0] === 'env')) {
      throw usage(
        `${id} has no flag ${long ? `--${long}` : `-${short ?? ''}`}; the command's own flags go after its name`,
      )
    }
    const [name, spec] = found
    if (!spec.value && attached) throw usage(`--${name} takes no value`)
    const value = spec.value ? attached || (word.includes('=') ? '' : argv[at++]) : true
    if (!value || (value !== true && value.startsWith('-'))) throw usage(`--${name} needs a value`)
    flags[name] = name === 'env' && flags.env ? `${flags.env},${value}` : value
  }
  const command = argv.slice(at)
  if (command.length > 0) return { flags, command }
  throw new CoffretError('usage', 'no command to run', `Name one, as in: coffret ${id} -- npm start`)
}

/** Whether we stay at work while the child runs. */
export const isSupervised = ({ flags }: RunCall): boolean => Boolean(flags.watch || flags.redact)
