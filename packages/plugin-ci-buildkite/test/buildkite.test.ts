import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { AWKWARD, asVariables, linesOf, runExport } from '../../../test/support/ci'
import { describeWith, scratch } from '../../../test/support/index'
import plugin from '../src/index.js'

const { buildkite } = plugin.ci

/** A stand-in for the agent, which records each call's arguments and input, and fails on one subcommand. */
function agent(failing = 'none') {
  const folder = scratch()
  const log = join(folder, 'calls')
  const script = `#!/bin/sh\n{ echo "$*"; cat; echo; } >> '${log}'\n[ "$1" != ${failing} ]\n`
  writeFileSync(log, '')
  writeFileSync(join(folder, 'buildkite-agent'), script, { mode: 0o755 })
  return { env: { PATH: `${folder}:/usr/bin:/bin` }, lines: () => readFileSync(log, 'utf8').split('\n').slice(0, -1) }
}

describeWith('sh', 'the agent', () => {
  it('is told to redact, then to set, with values only on its stdin', async () => {
    const { env, lines } = agent()
    const variables = [...asVariables(AWKWARD), ...asVariables({ PORT: '8080' }, false)]
    expect(await runExport(buildkite, variables, { env })).toEqual({ stdout: '', warnings: '' })
    const [redact, masks, set, values, ...more] = lines()
    expect([redact, set, ...more]).toEqual([
      'redactor add --format json',
      'env set --input-format=json --output-format=quiet -',
    ])
    const secrets = Object.values(AWKWARD).filter(Boolean)
    expect(new Set(Object.values(JSON.parse(masks)))).toEqual(new Set([...secrets, ...secrets.flatMap(linesOf)]))
    expect(JSON.parse(values)).toEqual({ ...AWKWARD, PORT: '8080' })
  })

  it('is given lines of under 64 KiB, and no value that would need a longer one', async () => {
    const { env, lines } = agent()
    const values = { A: 'é'.repeat(20_000), B: '\n'.repeat(20_000), C: 'small' }
    await runExport(buildkite, asVariables(values, false), { env })
    expect(lines().slice(1).map(JSON.parse)).toEqual([{ A: values.A }, { B: values.B, C: values.C }])
    const { error } = await runExport(buildkite, asVariables({ LARGE: '"'.repeat(33_000) }), { env })
    expect(error.reason).toMatch(/LARGE.*64 KiB/)
  })

  it('is given no variable if it cannot redact', async () => {
    const { env, lines } = agent('redactor')
    expect((await runExport(buildkite, asVariables({ A: 'one' }), { env })).error.reason).toContain('redactor add')
    expect(lines()).toHaveLength(2)
  })

  it('is not called for a protected name', async () => {
    const { env, lines } = agent()
    const { error } = await runExport(buildkite, asVariables({ BUILDKITE_COMMAND: 'x' }), { env })
    expect([error.reason, lines()]).toEqual([expect.stringContaining('BUILDKITE_COMMAND'), []])
  })
})

it('says so where there is no agent', async () => {
  const { error } = await runExport(buildkite, asVariables({ A: 'one' }), { env: { PATH: scratch() } })
  expect(error.reason).toBe('buildkite-agent is not on the PATH')
})
