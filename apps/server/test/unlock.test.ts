import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { describeWith, repository, scratch } from '../../../test/support'
import { newProject, User } from '../../../test/support/cli'
import { spawnServer } from './support/process'

describeWith('ssh-keygen', 'two member keys on an HTTP vault', () => {
  it('each sign for what they were granted, the protected one once it is unlocked', async () => {
    const alice = newProject('alice', '--backend', (await spawnServer(['--open'])).url)
    const bob = new User('bob').with({ XDG_RUNTIME_DIR: scratch() })
    bob.write('coffret.json', alice.read('coffret.json'))
    mkdirSync(join(bob.home, '.ssh'))
    const admit = (name, passphrase) => {
      const key = join(bob.home, '.ssh', name)
      bob.exec('ssh-keygen', ['-q', '-t', 'ed25519', '-a', '1', '-f', key, '-N', passphrase])
      alice.ok('key', 'add', `bob-${name}`, '--from-file', `${key}.pub`)
      alice.ok('auth', 'grant', name, `bob-${name}`)
      return key
    }
    const key = admit('production', 'open sesame')
    expect(bob.json('whoami')).toMatchObject({ name: null, key, locked: true })
    admit('development', '')
    bob.ok('set', 'A', '1')
    expect(bob.try('export', '-e', 'production')).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('`coffret unlock`'),
    })

    onTestFinished(() => void bob.ok('lock'))
    bob.with({ COFFRET_PASSPHRASE: 'open sesame' }).ok('unlock')
    bob.ok('set', 'B', '2', '-e', 'production')
    const script = `JSON.stringify(require(${JSON.stringify(join(repository, 'packages/env'))}).config().parsed)`
    const app = bob.with({ COFFRET_ENV: 'development,production' }).exec(process.execPath, ['-p', script])
    expect(app).toMatchObject({ stdout: '{"A":"1","B":"2"}\n', stderr: '' })
  })
})
