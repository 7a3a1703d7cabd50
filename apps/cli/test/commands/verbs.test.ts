// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are Coffret's templates
import { describe, expect, it } from 'vitest'
import { cli, newProject } from '../../../../test/support/cli'
import { describeWith } from '../../../../test/support/index'
import { inTerminal } from '../support/terminal'

const declare = (user, ...variables) => user.write('coffret.schema.json', JSON.stringify({ format: 1, variables }))
const refusal = (code, text) => ({ code, stderr: expect.stringContaining(text) })

it('sets a template, and points out a text that will not do what it seems to', () => {
  const alice = newProject()
  const said = (...args) => alice.ok('set', ...args).stderr
  expect(said('HOST=db', 'PLAIN=${HOST}${hunter2}')).toMatch(/PLAIN has \$\{HOST\}.*To fill in HOST, give/s)
  expect(said('OPTIONS', '--template', '-server ${HOST}')).not.toContain('warning')
  expect(said('BARE', '--template', '$HOST')).toContain('a bare $HOST')
  expect(said('OTHER', '--template', '${HOST}$hunter2')).toContain('a bare $NAME')
  expect(said('NONE', '--template=db')).toContain('refers to no variable')
  expect(alice.values()).toMatchObject({ PLAIN: '${HOST}${hunter2}', OPTIONS: '-server db', BARE: '$HOST' })
})

describe('rename', () => {
  it('keeps place and comments, takes templates along, and replaces nothing unasked', () => {
    const alice = newProject()
    alice.ok('import', '-', { input: 'A=1\n# the host\nOLD=db # for now\nZ=2\n' })
    alice.ok('set', 'URL', '--template', '${NONE:-${OLD}}/$${OLD}', '-s', 'web')
    expect(alice.try('rename', 'OLD', 'Z')).toMatchObject(refusal(2, 'replace Z in development'))
    expect(alice.try('rename', 'OLD', 'a-b')).toMatchObject(refusal(1, 'template of URL'))
    expect(alice.ok('rename', 'OLD', 'HOST').stderr).toContain('template of URL')
    alice.ok('rename', 'URL', 'A', '--yes')
    alice.ok('pull', '-s', 'default', '--output', 'out')
    expect(alice.read('out')).toBe('# the host\nHOST=db # for now\nZ=2\n')
    expect(alice.json('list', '--reveal').variables.at(-1)).toMatchObject({
      name: 'A',
      section: 'web',
      text: '${NONE:-${HOST}}/$${OLD}',
      value: 'db/${OLD}',
    })
  })

  it('names what is left, and moves the schema entry with the last rename', () => {
    const alice = newProject()
    declare(alice, { name: 'OLD', min: 1 })
    alice.ok('set', 'OLD', 'a')
    alice.ok('set', 'OLD', 'b', '-e', 'staging')
    alice.ok('env', 'create', 'preview', '--extends', 'staging')
    alice.ok('set', 'OLD', '--template', '${OLD}c', '-e', 'preview')
    alice.ok('set', 'URL', '--template', '${OLD}', '-e', 'alice')
    expect(alice.ok('rename', 'OLD', 'NEW').stderr).toMatch(
      /still set in staging, preview.*URL in alice.*declares OLD/s,
    )
    expect(alice.ok('rename', 'OLD', 'NEW', '--all').stderr).toContain('Renamed its entry')
    expect(alice.values('-e', 'preview')).toEqual({ NEW: 'bc' })
    expect(JSON.parse(alice.read('coffret.schema.json')).variables).toEqual([{ name: 'NEW', min: 1 }])
  })

  it('keeps a value that a former member knows on the rotation list', () => {
    const alice = newProject()
    alice.ok('set', 'OLD', 'known')
    alice.ok('token', 'create', 'ci', '-e', 'development')
    alice.ok('auth', 'purge', 'ci', '--yes')
    alice.ok('rename', 'OLD', 'NEW')
    expect(alice.ok('rotation', 'list').stdout).toContain('NEW')
  })
})

describe('across environments', () => {
  const alice = newProject()
  alice.ok('import', '-', '-e', 'production', { input: '# live\nKEY=hunter2\nHOST=prod\n' })
  alice.ok('set', 'URL', '--template', 'https://${HOST}', '-e', 'production')
  alice.ok('set', 'HOST', 'stage', '-e', 'staging')
  alice.ok('env', 'create', 'preview', '--extends', 'staging')
  const token = alice.ok('token', 'create', 'ci', '-e', 'staging').stdout.trim()
  const copied = alice.ok('copy', 'KEY', 'URL', '-e', 'production', '--to', 'staging')
  declare(alice, { name: 'HOST', sensitive: false }, { name: 'PORT', default: '80' })

  it('copy keeps comments and templates, names new readers, and replaces nothing unasked', () => {
    expect(copied.stderr).toContain('ci can now read')
    for (const to of ['staging', 'preview']) {
      expect(alice.try('copy', 'KEY', 'HOST', '-e', 'production', '--to', to)).toMatchObject(
        refusal(2, 'replace HOST in'),
      )
    }
    alice.ok('pull', '-e', 'staging', '--output', 'out')
    expect(alice.read('out')).toContain('# live\nKEY=hunter2')
    expect(alice.values('-e', 'preview')).toEqual({ HOST: 'stage', KEY: 'hunter2', URL: 'https://stage' })
  })

  it('list --all shows what is missing, shared, inherited or closed, and no value', () => {
    expect(alice.ok('ls', '--all').stdout.split('\n')).toEqual([
      'NAME\tdevelopment\tstaging\tproduction\tpreview',
      'HOST\tmissing\tset\tset\tfrom staging',
      'KEY\tmissing\tsame as production\tsame as staging\tfrom staging',
      'URL\tmissing\ttemplate\ttemplate\ttemplate, from staging',
      'PORT\tdefault\tdefault\tdefault\tdefault',
      '',
    ])
    const { environments, variables } = alice.with({ COFFRET_KEY: token }).json('list', '--all')
    expect(environments.filter(({ unread }) => !unread)).toEqual([{ name: 'staging' }])
    expect(variables[1].environments).toMatchObject({ production: { status: 'unknown' } })
    expect(variables[1].environments.staging).toEqual({ status: 'set' })
  })

  it('delete takes all or none, and says where an inherited variable comes from', () => {
    expect(alice.try('unset', 'KEY', '-e', 'preview')).toMatchObject(refusal(1, '`coffret delete KEY -e staging`'))
    alice.ok('set', 'HOST=own', 'B=1', '-e', 'preview')
    expect(alice.try('rm', 'B', 'hunter2', '-e', 'preview')).toMatchObject(refusal(1, 'argument 2 is not set'))
    expect(alice.ok('rm', 'HOST', 'B', '-e', 'preview').stderr).toContain('HOST now has its value from staging')
  })

  describeWith('python3', 'on a terminal', () => {
    it.each([
      [['list', '-e', 'production'], /HOST +prod /],
      [['list', '--all'], /stage +prod /],
      [['diff', 'staging', 'production'], /stage +prod\n/],
    ])('%j shows only what the schema calls no secret', async (args, shown) => {
      const terminal = inTerminal([...cli, ...args], alice.with({ NO_COLOR: '1' }))
      await terminal.exited
      expect(terminal.output()).toMatch(shown)
      expect(terminal.output()).not.toContain('hunter2')
      expect(alice.ok(...args).stdout).not.toMatch(/\bprod\b/)
    })
  })
})
