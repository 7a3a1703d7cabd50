import { spawnSync } from 'node:child_process'
import { systemCode } from '@coffret/base'
import { type CiJob, type CiProvider, type CiVariable, CoffretError, maskTexts, type Plugin } from '@coffret/plugin'

/** Values go in on stdin, never as arguments. What the agent prints is dropped, as it may quote them. */
function agent({ env }: CiJob, args: string[], input: string): void {
  const { status, error } = spawnSync('buildkite-agent', args, {
    env,
    input,
    stdio: ['pipe', 'ignore', 'ignore'],
    windowsHide: true,
  })
  if (status === 0 && !error) return
  if (systemCode(error) === 'ENOENT') {
    throw new CoffretError('failure', 'buildkite-agent is not on the PATH', 'Run this in a Buildkite job.')
  }
  throw new CoffretError(
    'failure',
    `\`buildkite-agent ${args.slice(0, 2).join(' ')}\` failed, so nothing was exported`,
    'It needs agent 3.66 or later, and the Job API, whose socket a container must be given. Or use `coffret run --redact`.',
  )
}

/** `env set` reads one JSON object a line, into a buffer of 64 KiB that must also hold the line feed. */
const LONGEST_LINE = 65_535

const field = ({ name, value }: CiVariable) => `${JSON.stringify(name)}:${JSON.stringify(value)}`
const fits = (fields: string) => Buffer.byteLength(fields) + '{}'.length <= LONGEST_LINE

function asLines(variables: readonly CiVariable[]): string {
  const lines: string[] = []
  for (const each of variables.map(field)) {
    const last = lines.pop()
    if (last === undefined) lines.push(each)
    else lines.push(...(fits(`${last},${each}`) ? [`${last},${each}`] : [last, each]))
  }
  return lines.map((fields) => `{${fields}}`).join('\n')
}

const buildkite: CiProvider = {
  title: 'Buildkite',
  detect: (env) => env.BUILDKITE === 'true',
  reserves: (name) => /^BUILDKITE(_|$)/i.test(name),
  cannotCarry(variable) {
    if (variable.name.includes('=')) return 'a name cannot have ='
    return fits(field(variable)) ? undefined : 'the agent takes under 64 KiB for a name and its value, as JSON'
  },
  mask(secrets, job) {
    agent(
      job,
      ['redactor', 'add', '--format', 'json'],
      JSON.stringify(Object.fromEntries(maskTexts(secrets).entries())),
    )
  },
  export(variables, job) {
    if (variables.length === 0) return
    agent(job, ['env', 'set', '--input-format=json', '--output-format=quiet', '-'], asLines(variables))
  },
}

export default { ci: { buildkite } } satisfies Plugin
