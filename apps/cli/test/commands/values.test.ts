import { chmodSync, existsSync, statSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { bin, newProject } from '../../../../test/support/cli'
import { describeWith } from '../../../../test/support/index'

const AWKWARD = [
  ['DOLLAR', 'pa$$word $HOME $(id)'],
  ['HASH', 'a#b # c'],
  ['QUOTES', `'"\`x`],
  ['BACKSLASH', 'C:\\new\\table\\'],
  ['PEM', '-----BEGIN KEY-----\nQUJD\n-----END KEY-----\n'],
  ['JSON', '{"a":[1,"b"]}'],
  ['CRLF', 'one\r\ntwo\r\n'],
  ['EMOJI', '👩‍👩‍👧 é'],
  ['DASH', '-secret'],
  ['DASHES', '--evn'],
  ['EMPTY', ''],
  ['__proto__', 'own'],
  ['constructor', 'too'],
  ['dotted.name', ' padded '],
]

describe('values', () => {
  const alice = newProject()
  for (const [name, value] of AWKWARD) alice.ok('set', name, value)

  it('come back exactly from get, export and run', () => {
    for (const [name, value] of AWKWARD) expect(alice.ok('get', name).stdout).toBe(`${value}\n`)
    expect(Object.entries(alice.values())).toEqual(AWKWARD)
    const child = alice.childEnv()
    for (const [name, value] of AWKWARD) expect(child.get(name)).toBe(value)
  })

  it.each(['json', 'dotenv'])('read back from an export as %s', (format) => {
    const other = newProject()
    other.ok('import', '-', { input: alice.ok('export', '--format', format).stdout })
    expect(Object.entries(other.values())).toEqual(AWKWARD)
  })

  it('are named where Compose would read the docker format otherwise', () => {
    const other = newProject()
    other.ok('set', 'PLAIN=1', 'PRICE=$5x')
    const { stdout, stderr } = other.ok('export', '--format', 'docker')
    expect([stdout, stderr]).toEqual(['PLAIN=1\nPRICE=$5x\n', expect.stringMatching(/would change PRICE\n/)])
  })

  it.each([
    ['docker', 'PEM'],
    ['shell', 'dotted.name'],
  ])('are refused by name where %s cannot carry them, and nothing is written', (format, name) => {
    expect(alice.try('export', '--format', format, '-o', 'out')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(name),
    })
    expect(existsSync(alice.path('out'))).toBe(false)
  })

  it("takes standard input's exact bytes", () => {
    const value = '\ufeffline\r\n\n'
    alice.ok('set', 'PIPED', '-e', 'staging', { input: value })
    expect(alice.values('-e', 'staging').PIPED).toBe(value)
  })

  it('takes a value that spells a flag, after --', () => {
    alice.ok('set', '-e', 'staging', 'FLAG', '--', '-e')
    expect(alice.values('-e', 'staging').FLAG).toBe('-e')
  })

  it.each([
    [Buffer.from([0x61, 0xff]), 'not UTF-8'],
    ['a\0b', 'NUL'],
    ['x'.repeat(2 ** 20 + 1), '1 MiB'],
  ])('refuses input that it could not keep (%#)', (input, cause) => {
    expect(alice.try('set', 'BAD', { input })).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(`BAD.*${cause}`),
    })
    expect(alice.try('get', 'BAD').code).toBe(1)
  })
})

describeWith(['bash', 'fish'], 'inject', () => {
  const alice = newProject()
  const shellable = AWKWARD.filter(([name]) => !name.includes('.'))
  const print = `"${process.execPath}" -e 'console.log(JSON.stringify(Object.entries(process.env)))'`

  it.each([
    ['bash', `eval "$("${process.execPath}" "${bin}" inject)"; ${print}`],
    ['fish', `"${process.execPath}" "${bin}" inject --shell fish | source; ${print}`],
  ])('sets every value in %s', (shell, script) => {
    alice.ok('import', '-', { input: JSON.stringify(Object.fromEntries(shellable)) })
    expect(JSON.parse(alice.exec(shell, ['-c', script]).stdout)).toEqual(expect.arrayContaining(shellable))
  })
})

describe('list', () => {
  it('masks values, and is plain text in a pipe', () => {
    const alice = newProject()
    alice.ok('set', 'PIN', '4711')
    alice.ok('set', 'TOKEN', 'abcdefghijklmnopqrstuvwxyz0123456789')
    const { stdout } = alice.ok('list')
    expect(stdout.split('\n').map((line) => line.split('\t')[0])).toEqual(['PIN', 'TOKEN', ''])
    for (const output of [stdout, alice.ok('list', '--json').stdout, alice.ok('pull').stdout]) {
      expect(output).not.toMatch(/47|11|abcde|56789/)
      expect(output).not.toContain('\x1b')
    }
  })
})

describe('sections', () => {
  it('take the later value with a warning, and can be loaded alone', () => {
    const alice = newProject()
    alice.ok('set', 'HOST', 'first', '-s', '9')
    expect(alice.ok('set', 'HOST', 'second', '-s', '1').stderr).toContain('HOST is in the sections 9 and 1')
    expect(alice.ok('get', 'HOST')).toMatchObject({ stdout: 'second\n', stderr: expect.stringContaining('warning') })
    expect(alice.childEnv('-s', '9').get('HOST')).toBe('first')
    expect(alice.ok('sections').stdout).toBe('9\t1\n1\t1\n')
    expect(alice.try('delete', 'HOST').stderr).toContain('-s 9')
    alice.ok('delete', 'HOST', '-s', '1')
    expect(alice.json('sections').sections).toEqual([{ name: '9', variables: 1 }])
    expect(alice.try('run', '-s', '1', '--', 'true')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no section 1'),
    })
  })
})

describe('import', () => {
  it('merges, and warns by line of what it skips or cuts, without showing it', () => {
    const alice = newProject()
    alice.ok('set', 'KEPT', '1')
    alice.write('.env', 'A=1\nstray-secret\nB=left#cut-secret\n')
    const { stderr } = alice.ok('import', '.env')
    expect(stderr).toMatch(/line 2[\s\S]*line 3/)
    expect(stderr).not.toContain('-secret')
    expect(alice.values()).toEqual({ KEPT: '1', A: '1', B: 'left' })
  })

  it.each([
    ['A=1\n<<<<<<< HEAD\nB=1\n=======\nB=2\n>>>>>>> topic\n', 'conflict'],
    ['A=1\nB="open\n', 'quote'],
    [`A=1\nB=${'x'.repeat(2 ** 20 + 1)}\n`, 'B is over the limit'],
    [Array.from({ length: 20_001 }, (_, index) => `V${index}=1\n`).join(''), '20,000 variables'],
    [Array.from({ length: 17 }, (_, index) => `V${index}=${'x'.repeat(2 ** 20)}\n`).join(''), '16 MiB'],
  ])('changes nothing when it refuses (%#)', (content, cause) => {
    const alice = newProject()
    alice.write('.env', content)
    expect(alice.try('import', '.env')).toMatchObject({ code: 1, stderr: expect.stringContaining(cause) })
    expect(alice.json('list')).toEqual({ version: 0, variables: [] })
  })

  it('names a file that is not there', () => {
    expect(newProject().try('import', 'nope.env').stderr).toContain('cannot read nope.env: no such file')
  })
})

describe('push and pull', () => {
  it('keep comments, order and sections, and push replaces', () => {
    const alice = newProject()
    const text = '# the port\nPORT=1 # not 80\n\nNAME=app\n# the end\n'
    alice.ok('set', 'OLD', 'x')
    alice.write('.env', text)
    expect(alice.ok('push').stderr).toContain('Removed OLD')
    alice.ok('pull', '--output', 'again.env')
    expect(alice.read('again.env')).toBe(text)

    alice.ok('set', 'HOST', 'db', '-s', 'db')
    const before = alice.json('list')
    alice.ok('pull', '--output', '.env')
    alice.ok('push')
    expect(alice.json('list')).toEqual(before)
  })

  it('do not empty an environment by accident', () => {
    const alice = newProject()
    alice.ok('set', 'A', '1')
    alice.write('.env', '')
    expect(alice.try('push').code).toBe(2)
    expect(alice.values()).toEqual({ A: '1' })
  })

  it.skipIf(process.platform === 'win32')('write files that only their owner reads, and say what they replace', () => {
    const alice = newProject()
    alice.ok('set', 'A', '1')
    chmodSync(alice.write('.env', 'UNSAVED=1\n'), 0o644)
    expect(alice.ok('pull', '--output', '.env').stderr).toContain('UNSAVED')
    alice.ok('export', '-o', 'out.env')
    for (const name of ['.env', 'out.env']) expect(statSync(alice.path(name)).mode & 0o777).toBe(0o600)
  })
})

it('refuses a name that zsh keeps only to a user of zsh', () => {
  const alice = newProject()
  alice.ok('set', 'USERNAME', 'app')
  for (const args of [['inject'], ['export', '--format', 'shell']]) {
    expect(alice.with({ SHELL: '/bin/bash' }).ok(...args).stdout).toBe("export USERNAME='app'\n")
    expect(alice.with({ SHELL: '/bin/zsh' }).try(...args).stderr).toContain('USERNAME')
  }
})
