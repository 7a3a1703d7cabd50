// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are our own templates
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { scratch } from '../../../../test/support'
import { newProject } from '../../../../test/support/cli'
import { followHint, teammate, withToken } from '../teams/support'

const MARK = ' # coffret:template'
const push = (user, input, ...flags) => user.ok('push', '--file', '-', ...flags, { input })

function withUrl(...flags) {
  const alice = newProject()
  push(
    alice,
    `PASS=opensesame42\nHOST=db.internal\nURL='pg://app:\${PASS}@\${HOST}/x'${MARK}\nRAW='\${HOST}'\n`,
    ...flags,
  )
  return alice
}

it('says where apps get a personal value in place of the one that is shown or set', () => {
  const alice = withUrl()
  alice.ok('set', 'HOST', 'localhost', '-e', 'alice')
  expect(alice.ok('get', 'HOST').stderr).toBe('')
  alice.ok('config', 'personal', 'on')
  const warning = expect.stringContaining('apps here get HOST from your personal environment, alice')
  expect(alice.ok('get', 'HOST')).toMatchObject({ stdout: 'db.internal\n', stderr: warning })
  expect(alice.ok('get', 'URL').stderr).toContain('apps here get part of URL from your personal')
  for (const command of [['list'], ['list', '--json'], ['export']]) {
    const { stdout, stderr } = alice.ok(...command, ...(command[0] === 'list' ? ['--reveal'] : []))
    expect(stdout).not.toContain('localhost')
    expect(stderr).toContain('apps here get HOST, part of URL from your personal')
  }
  expect(alice.with({ COFFRET_ENV: 'development' }).ok('get', 'HOST').stderr).toBe('')
  expect(alice.ok('set', 'HOST', 'db2.internal').stderr).toEqual(warning)
  expect(alice.ok('get', 'HOST', '-e', 'development,alice')).toMatchObject({ stdout: 'localhost\n', stderr: '' })
  expect(alice.ok('get', 'PASS').stderr).toBe('')
  expect(alice.ok('set', 'HOST', 'db3.internal', '-e', 'production').stderr).not.toEqual(warning)
})

it('gives results everywhere, and follows a personal part', () => {
  const alice = withUrl()
  const url = 'pg://app:opensesame42@db.internal/x'
  expect(alice.values()).toMatchObject({ URL: url, RAW: '${HOST}' })
  alice.ok('set', 'HOST', 'localhost', '-e', 'alice')
  const print = [process.execPath, '-p', 'process.env.URL']
  expect(alice.ok('dev', ...print).stdout).toBe('pg://app:opensesame42@localhost/x\n')
  expect(alice.childEnv().get('URL')).toBe(url)
  alice.ok('config', 'personal', 'on')
  expect([alice.childEnv().get('HOST'), alice.childEnv('-e', 'development').get('HOST')]).toEqual([
    'localhost',
    'db.internal',
  ])
  expect(alice.ok('run', '--redact', ...print).stdout).not.toContain('pg://')

  alice.git('init', '-q')
  alice.write('notes.txt', url)
  alice.git('add', 'notes.txt')
  const scan = alice.try('scan')
  expect(scan.stdout + scan.stderr).toMatch(/\bURL\b/)

  alice.ok('schema', 'add', 'URL', '--type', 'port')
  expect(alice.try('run', ...print)).toMatchObject({ code: 1, stdout: '' })
  push(alice, `HOST=80\nURL='80\${HOST}'${MARK}\n`)
  alice.ok('validate')
  expect(alice.try('push', '--file', '-', { input: `HOST=80\nURL='x\${HOST}'${MARK}\n` }).stderr).toContain('URL must')
})

it('survives pull and push, also elsewhere, an export, and the editor', () => {
  const alice = withUrl()
  alice.ok('pull', '-o', 'a.env')
  expect(alice.read('a.env')).toContain('URL=pg://app:opensesame42@db.internal/x')
  expect(push(alice, alice.read('a.env')).stderr).toContain('(version 1)')
  expect(push(alice, alice.ok('export').stdout).stderr).toContain('(version 1)')
  push(alice, alice.read('a.env').replace('HOST=db.internal', 'HOST=stage'), '-e', 'staging')
  expect(alice.values('-e', 'staging').URL).toBe('pg://app:opensesame42@stage/x')

  const script =
    'const fs = require("fs"), file = process.argv.at(-1); fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace("/x", "/y").replace("db.internal", "new"))'
  alice.with({ EDITOR: `"${process.execPath}" "${alice.write('editor.cjs', script)}"` }).ok('env', 'edit')
  expect(alice.values()).toMatchObject({ URL: 'pg://app:opensesame42@new/y', RAW: '${HOST}' })
  expect(alice.ok('set', 'URL', 'plain').stderr).toContain('URL was a template')
})

it('starts no child once a part is gone, and says so at the write', () => {
  const alice = withUrl()
  expect(alice.ok('delete', 'HOST').stderr).toContain('the template of URL refers to HOST')
  const result = alice.try('run', process.execPath, '-p', '"started"')
  expect(result).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('URL refers to HOST') })
  expect(alice.ok('get', 'PASS').stdout).toBe('opensesame42\n')
})

it('inherits from a base, which every reader gains and is told of', () => {
  const alice = withUrl('-e', 'staging')
  alice.ok('env', 'create', 'preview', '--extends', 'staging')
  alice.ok('set', 'HOST', 'preview', '-e', 'preview')
  const url = 'pg://app:opensesame42@preview/x'
  expect(withToken(alice, '-e', 'preview').childEnv().get('URL')).toBe(url)
  const bob = teammate(alice, 'bob')
  expect(alice.ok('auth', 'grant', 'preview', 'bob').stderr).toContain('also lets them read staging')

  bob.ok('pull', '-e', 'preview', '-o', 'a.env')
  push(bob, bob.read('a.env'), '-e', 'preview')
  alice.ok('set', 'PASS', 'rotated', '-e', 'staging')
  expect(bob.values('-e', 'preview').URL).toBe('pg://app:rotated@preview/x')

  const unasked = alice.try('env', 'extend', 'preview', 'production')
  expect(unasked).toMatchObject({ code: 2, stderr: expect.stringContaining('bob read production') })
  expect(alice.ok('auth', 'revoke', 'staging', 'bob').stderr).toContain('The same goes for preview')
  followHint(alice, alice.try('env', 'delete', 'staging', '--yes').stderr)
  expect(alice.values('-e', 'preview')).toEqual({ HOST: 'preview' })
})

it('exports to dotenc what each folder inherits, for those who may read all of it', () => {
  const alice = withUrl('-e', 'staging')
  const bob = teammate(alice, 'bob')
  alice.ok('auth', 'grant', 'staging', 'bob', '--role', 'read')
  bob.ok('env', 'create', 'preview', '--extends', 'staging')
  bob.ok('auth', 'grant', 'preview', 'alice', '--role', 'read')
  alice.ok('auth', 'revoke', 'staging', 'bob')
  alice.in('api').ok('env', 'create', 'staging')
  alice.in('api').ok('set', 'HOST', 'api', '-e', 'staging')
  const out = scratch()
  expect(alice.ok('export', '--format', 'dotenc', '-e', 'preview', '-o', out).stderr).toContain(
    'left bob out of preview',
  )
  const there = alice.with({ DOTENC_PRIVATE_KEY: readFileSync(`${alice.home}/.config/coffret/id_ed25519`, 'utf8') })
  expect(there.in(join(out, 'api')).values('-e', 'preview').URL).toBe('pg://app:opensesame42@api/x')
  expect(bob.in(out).try('export', '-e', 'preview').code).toBe(3)
})
