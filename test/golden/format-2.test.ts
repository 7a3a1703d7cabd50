import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { describeWith, repository, scratch } from '../support'
import { bin, User } from '../support/cli'

// Users hold stores like this one. If a test here fails, mend the code: the store is never made again.

const GOLDEN = join(repository, 'test/golden/fixtures/vault-2')
const text = (name) => readFileSync(join(GOLDEN, name), 'utf8')
const SHARED = { PEM: 'é\n🔑', FROM_BOB: 'side', FROM_ALICE: 'main', PASSWORD: 'hunter2' }
const PRODUCTION = { ...SHARED, HOST: 'db.internal', URL: 'https://db.internal/api' }
const PREVIEW = { ...SHARED, HOST: 'preview.internal', URL: 'https://preview.internal/api' }

function copyOf(name) {
  const folder = scratch()
  cpSync(join(GOLDEN, name), folder, { recursive: true })
  return folder
}

const holding = (key) => new User('someone', copyOf('project')).with({ COFFRET_KEY: text(key) })

describe('a vault of format 2', () => {
  it.each([
    ['token', 'production', PRODUCTION],
    ['alice-ed25519', 'preview', PREVIEW],
    ['bob-rsa', 'sandbox', { MADE_BY: 'laptop' }],
    ['bob-new-laptop', 'sandbox', { MADE_BY: 'laptop' }],
    ['bob-unconfirmed', 'production', PRODUCTION],
    ['erin', 'erin', { MINE: 'kept' }],
  ])('gives %s the values of %s', (key, environment, values) => {
    expect(holding(key).values('-e', environment)).toEqual(values)
  })

  it('opens with its recovery passphrase', () => {
    const someone = new User('someone', copyOf('project')).with({ COFFRET_PASSPHRASE: text('passphrase') })
    expect(someone.values('-e', 'preview')).toEqual(PREVIEW)
  })

  it.each([
    ['bob-lost', 'production'],
    ['bob-laptop', 'production'],
    ['bob-unconfirmed', 'sandbox'],
  ])('keeps %s out of %s', (key, environment) => {
    expect(holding(key).try('export', '-e', environment)).toMatchObject({ code: 3, stdout: '' })
  })

  it('verifies, and takes a write that a template follows', () => {
    const alice = holding('alice-ed25519')
    expect(alice.json('verify')).toMatchObject({ valid: true, findings: [] })
    alice.ok('set', 'HOST', 'new', '-e', 'production')
    expect(alice.values('-e', 'production')).toEqual({ ...SHARED, HOST: 'new', URL: 'https://new/api' })
  })
})

describeWith('ssh-agent', 'a sealed key of format 1', () => {
  it('opens with the help of an agent', () => {
    const frank = new User('frank', copyOf('project')).with({ COFFRET_HOME: copyOf('sealed') })
    const command = [process.execPath, bin, 'export', '-e', 'preview', '--format', 'json']
    const { stdout } = frank.exec('ssh-agent', ['sh', '-c', 'ssh-add -q - && "$@"', 'sh', ...command], {
      input: text('frank-in-agent'),
    })
    expect(JSON.parse(stdout)).toEqual(PREVIEW)
  })
})
