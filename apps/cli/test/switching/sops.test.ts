// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the references of .env files
import { chmodSync, existsSync } from 'node:fs'
import { delimiter } from 'node:path'
import { describe, expect, it } from 'vitest'
import { User } from '../../../../test/support/cli'

/**
 * Neither npm nor Debian has SOPS. This stand-in follows its documented command line, and its "ciphertext" is base64.
 * It reads one NAME and value a line, whatever the type.
 */
const STAND_IN = `#!/usr/bin/env node
const { values, positionals: [path] } = require('node:util').parseArgs({
  allowPositionals: true,
  options: { decrypt: { type: 'boolean' }, 'input-type': { type: 'string' }, 'output-type': { type: 'string' } },
})
const text = require('node:fs').readFileSync(path, 'utf8')
const type = text.includes('sops_mac=') ? 'dotenv' : 'yaml'
if (!values.decrypt || values['input-type'] !== type || text.includes('# shut')) process.exit(128)
const pairs = [...text.matchAll(/^(?!sops_)(\\w+)(?:=|: )ENC\\[AES256_GCM,data:([^,]*)/gm)].map(([, name, data]) => [name, atob(data)])
const nested = text.includes('stringData:') ? { stringData: {} } : {}
const dotenv = pairs.map(([name, value]) => name + '=' + value.replaceAll('\\n', '\\\\n')).join('\\n')
console.log(values['output-type'] === 'json' ? JSON.stringify({ ...Object.fromEntries(pairs), ...nested }) : dotenv)
`

const sealed = (value) => `ENC[AES256_GCM,data:${btoa(value)},iv:aQ==,tag:dA==,type:str]`
const lines = (values, between) =>
  Object.entries(values)
    .map(([name, value]) => `${name}${between}${sealed(value)}\n`)
    .join('')
const dotenv = (values) => `${lines(values, '=')}sops_mac=${sealed('mac')}\nsops_version=3.9.0\n`
const yaml = (values) => `${lines(values, ': ')}sops:\n    mac: ${sealed('mac')}\n`

function withSops(files) {
  const user = new User()
  for (const [path, text] of Object.entries(files)) user.write(path, text)
  chmodSync(new User('alice', user.home).write('bin/sops', STAND_IN), 0o755)
  return user.with({ PATH: `${user.home}/bin${delimiter}${process.env.PATH}` })
}

describe.skipIf(process.platform === 'win32')('migrate sops', () => {
  it('takes each file for the environment that its path names, with the values of exec-env', () => {
    const user = withSops({
      '.env.enc': dotenv({ A: 'pa$word ${B}', B: 'two\nlines' }),
      '.env': 'A=a-stale-copy\n',
      'deploy/prod/secrets.yaml': yaml({ A: 'live' }),
      'secrets.staging.yaml': `# shut\n${yaml({ A: 'not mine' })}`,
      'k8s/secret.yaml': `stringData:\n${yaml({ A: 'x' })}`,
    })
    const { code, stdout } = user.try('migrate', 'sops', '--json')
    const report = JSON.parse(stdout)
    expect([code, report.removable]).toEqual([3, ['.env.enc', 'deploy/prod/secrets.yaml']])
    expect(report.leftBehind.map(({ what }) => what).sort()).toEqual(['k8s/secret.yaml', 'secrets.staging.yaml'])
    expect([user.values(), user.values('-e', 'production'), user.values('-e', 'staging')]).toEqual([
      { A: 'pa$word ${B}', B: 'two\nlines' },
      { A: 'live' },
      {},
    ])
  })

  it("reads a decrypted .env as the project's loader does, and one file into the environment of -e", () => {
    const user = withSops({ 'requirements.txt': 'python-dotenv\n', '.env': dotenv({ A: '"x"', B: '${A}y' }) })
    expect(user.try('migrate', 'dotenv')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('coffret migrate sops'),
    })
    expect(user.with({ PATH: '/nowhere' }).try('migrate', 'sops').stderr).toContain('sops is needed')
    expect(existsSync(user.path('coffret.json'))).toBe(false)
    user.ok('migrate', 'sops')
    user.write('other.yaml', yaml({ C: '1' }))
    user.ok('migrate', 'sops', '--from', 'other.yaml', '-e', 'staging')
    expect([user.values(), user.values('-e', 'staging')]).toEqual([{ A: 'x', B: 'xy' }, { C: '1' }])
  })
})
