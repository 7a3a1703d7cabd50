import { expect, it } from 'vitest'
import { newProject, User } from '../../../../test/support/cli'

function withSchema() {
  const alice = newProject()
  alice.ok('schema', 'add', 'PORT', '--type', 'port', '--default', '3000', '--desc', 'Where to listen')
  alice.ok('schema', 'add', 'DEBUG', '--type', 'bool', '--optional')
  alice.ok('schema', 'add', 'API_KEY', '--sensitive', '--min', '30', '--required-in', 'production')
  return alice
}

it('applies defaults in run, and stops it with every problem at once and no secret', () => {
  const alice = newProject()
  alice.ok('import', '-', '-e', 'production', { input: 'DEBUG=flase\nAPI_KEY=too-short-secret' })
  alice.write('coffret.schema.json', withSchema().read('coffret.schema.json'))
  alice.ok('schema', 'add', 'MISSING', '--required-in', 'production')
  expect(alice.childEnv().get('PORT')).toBe('3000')
  expect(alice.with({ PORT: '80' }).childEnv().get('PORT')).toBe('80')

  for (const args of [
    ['run', '-e', 'production', 'echo', 'started'],
    ['validate', '--all'],
  ]) {
    const { code, stdout, stderr } = alice.try(...args)
    expect([code, stdout + stderr]).toEqual([1, expect.stringMatching(/DEBUG.*API_KEY.*MISSING/s)])
    expect(stdout + stderr).not.toMatch(/started|too-short-secret/)
  }
  const unchecked = alice.childEnv('-e', 'production', '--no-validate')
  expect([unchecked.get('DEBUG'), unchecked.has('PORT')]).toEqual(['flase', false])
  alice.ok('validate')
})

it('refuses a value of the wrong type in set and import, and changes nothing', () => {
  const alice = withSchema()
  expect(alice.try('set', 'PORT', '70000').code).toBe(1)
  expect(alice.try('import', '-', { input: 'FINE=1\nDEBUG=flase' }).stderr).toContain('DEBUG')
  expect(alice.values()).toEqual({})
  alice.ok('schema', 'remove', 'DEBUG')
  alice.ok('set', 'DEBUG', 'flase')
})

it('writes types and an example, and starts a schema from that example', () => {
  const alice = withSchema()
  alice.ok('schema', 'types')
  expect(alice.read('coffret-env.d.ts')).toContain('PORT')
  alice.ok('schema', 'example')
  const bob = newProject('bob')
  bob.ok('schema', 'add', '--from', alice.path('.env.example'))
  expect(bob.ok('schema', 'show').stdout).toBe(alice.ok('schema', 'show').stdout)
})

it("keeps an example's values out of production, and says so", () => {
  const alice = newProject()
  expect(alice.ok('schema', 'add', '--from', '-', { input: 'APP_DEBUG=true' }).stderr).toMatch(/no default.*APP_DEBUG/)
  expect(alice.childEnv('-e', 'production').has('APP_DEBUG')).toBe(false)
})

it('changes only what is named in an entry', () => {
  const alice = new User()
  const port = { name: 'PORT', section: 'web', type: 'port', required: ['production'], default: '3000' }
  const mode = { name: 'MODE', type: 'enum', values: ['a'], required: false }
  alice.write('coffret.schema.json', JSON.stringify({ format: 1, variables: [port, mode, { name: 'OLD', min: 1 }] }))
  alice.ok('schema', 'add', 'PORT', '--no-sensitive')
  alice.ok('schema', 'add', 'MODE', '--type', 'str', '--required')
  alice.ok('schema', 'add', 'OLD', '--replace')
  alice.ok('schema', 'add', 'APP_NAME', '--no-sensitive')
  expect(JSON.parse(alice.read('coffret.schema.json')).variables).toEqual([
    { ...port, sensitive: false },
    { name: 'MODE', type: 'str', required: true },
    { name: 'OLD', required: true },
    { name: 'APP_NAME', required: false, sensitive: false },
  ])
})
