import { expect, it } from 'vitest'
import { asVariables, runExport } from '../../../test/support/ci'
import { maskTexts } from '../src/index.js'

function recorder(overrides = {}) {
  const calls = []
  const provider = {
    title: 'Example CI',
    detect: () => true,
    reserves: (name) => name === 'EXAMPLE_JOB',
    cannotCarry: ({ name }) => (name.includes('#') ? 'it has a hash' : undefined),
    mask: async (secrets) => calls.push(['mask', secrets]),
    export: async (variables) => calls.push(['export', variables.map(({ name }) => name)]),
    ...overrides,
  }
  return { calls, provider }
}

it('masks every secret, however short or left out, before it exports', async () => {
  const { calls, provider } = recorder()
  const variables = [...asVariables({ A: '1', BLANK: ' ', GONE: 'two' }), ...asVariables({ PORT: '80' }, false)]
  expect(await runExport(provider, variables, { except: ['GONE'] })).toEqual({ stdout: '', warnings: '' })
  expect(calls).toEqual([
    ['mask', ['1', 'two']],
    ['export', ['A', 'BLANK', 'PORT']],
  ])
})

it.runIf(process.platform === 'linux')('refuses a variable with which no program could start', async () => {
  const { provider } = recorder()
  const exporting = (bytes) => runExport(provider, asVariables({ A: 'x'.repeat(bytes) }))
  expect((await exporting(128 * 1024 - 3)).error).toBeUndefined()
  const { error } = await exporting(128 * 1024 - 2)
  expect([error.reason, error.hint]).toEqual([
    expect.stringMatching(/A \(.*128 KiB/),
    'Leave it out with --except NAME.',
  ])
})

it('exports nothing if masking fails', async () => {
  const { calls, provider } = recorder({ mask: () => Promise.reject(new Error('no agent')) })
  expect((await runExport(provider, asVariables({ A: 'one' }))).error.message).toBe('no agent')
  expect(calls).toEqual([])
})

it.each([
  'NODE_OPTIONS',
  'BASH_ENV',
  'LD_PRELOAD',
  'node_options',
  'ld.preload',
  'PATH',
  'PS4',
  'npm_config_node-options',
  'npm_config_script-shell',
  'MAVEN_OPTS',
  'GOFLAGS',
  'PYTHONWARNINGS',
  'COFFRET_BACKEND',
  'EXAMPLE_JOB',
])('refuses %s by name, unless it is allowed', async (name) => {
  const { calls, provider } = recorder()
  const variables = asVariables({ FINE: 'one', [name]: 'hunter2' }, false)
  const { error } = await runExport(provider, variables, { allow: ['FINE'] })
  expect(error).toMatchObject({ reason: expect.stringContaining(name), hint: expect.stringContaining('--allow') })
  expect(error.message).not.toContain('hunter2')
  expect(calls).toEqual([])
  await runExport(provider, variables, { allow: [name] })
  expect(calls).toEqual([['export', ['FINE', name]]])
})

it('takes names that only resemble those', async () => {
  const variables = asVariables({ LD_SDK_KEY: 'a', ENV: 'b', NODE_ENV: 'c', MY_PATH: 'd' })
  expect((await runExport(recorder().provider, variables)).error).toBeUndefined()
})

it('lets nothing overrule a name that cannot be carried, and makes no log command of it', async () => {
  const name = '##vso[task.complete]::'
  const { error } = await runExport(recorder().provider, asVariables({ [name]: 'one' }), { allow: [name] })
  expect(error.reason).toContain('%23%23vso%5Btask.complete%5D%3A%3A (it has a hash)')
})

it('leads to run --redact where nothing masks', async () => {
  const { warnings } = await runExport(recorder({ mask: undefined }).provider, asVariables({ A: 'one' }))
  expect(warnings).toMatch(/Example CI cannot mask.*run --redact/s)
})

it('gives a masker each value and each of its lines', () => {
  expect(maskTexts(['a\r\n  b\n\n', 'a', ' '])).toEqual(['a\r\n  b\n\n', 'a', 'b'])
})
