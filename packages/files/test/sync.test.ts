import { randomBytes } from 'node:crypto'
import * as fs from 'node:fs'
import { rollback, rotateEnvironment } from '@coffret/vault/internal'
import { describe, expect, it } from 'vitest'
import { pruneWithFiles } from '../src'
import { before, contentsOf, Machine, MIB, pair, pathsOf } from './support'

const many = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`d/${n % 7}/file-${n}`, `text ${n}`]))

describe('a push', () => {
  it('works in three levels, and writes nothing for no change', async () => {
    const { one, two, backend } = await pair({ 'd/a': 'a1', 'd/b': 'b1', 'd/c': 'c1' })
    const stored = await backend.listObjects('')
    const home = contentsOf(one.home)
    for (const machine of [one, two]) {
      expect(await machine.push()).toMatchObject({ unchanged: 3, rehashed: 0, encrypted: 0, uploadedBytes: 0 })
    }
    expect(contentsOf(one.home)).toEqual(home)
    expect(await one.write({ 'd/a': 'a1' }).push()).toMatchObject({ unchanged: 2, rehashed: 1, uploadedBytes: 0 })
    expect(await one.with({ cache: false }).push()).toMatchObject({ unchanged: 0, rehashed: 3, encrypted: 0 })
    expect(await backend.listObjects('')).toEqual(stored)
    const pushed = await one.write({ 'd/a': 'a2' }).push()
    expect(pushed).toMatchObject({ unchanged: 2, rehashed: 0, encrypted: 1, behind: false })
    const added = (await backend.listObjects('files/')).filter((key) => !stored.includes(key))
    expect(Buffer.concat(await backend.getObjects(added)).length).toBe(pushed.uploadedBytes)
    expect((await two.push()).behind).toBe(true)
  })

  it.each([
    ['missing', (path) => fs.rmSync(path)],
    ['damaged', (path) => fs.writeFileSync(path, fs.readFileSync(path, 'utf8').replace(/","/g, '0","'))],
  ])('loses only time to a cache that is %s', async (_, damage) => {
    const { one, two } = await pair()
    await two.write({ 'd/b': 'b2' }).push()
    damage(one.own('cache', 'hashes.json'))
    expect(await one.push()).toMatchObject({ rehashed: 2, changes: [], conflicts: [] })
    await one.pull()
    expect(one.contents).toEqual({ 'd/a': 'a1', 'd/b': 'b2' })
  })

  it('packs many small files, writes little for one, and misses no kind of change among them', async () => {
    const { one, two, backend } = await pair(many(700))
    expect((await backend.listObjects('files/')).length).toBeLessThan(25)
    const { mtime } = fs.statSync(one.path('d/0/file-0'))
    const changes = [
      () => fs.utimesSync(one.write({ 'd/0/file-0': 'TEXT 0' }).path('d/0/file-0'), mtime, mtime),
      () => fs.chmodSync(one.path('d/1/file-1'), 0o600),
      () => one.write({ 'd/2/file-2': undefined }),
      () => one.write({ 'd/new': 'new' }),
    ]
    for (const change of changes) {
      expect(fs.existsSync(one.own('cache', 'calm.json'))).toBe(true)
      expect(await one.push()).toMatchObject({ changes: [], rehashed: 0 })
      change()
      const pushed = await one.push()
      expect(pushed.changes).toHaveLength(1)
      expect(pushed.uploadedBytes).toBeLessThan(40_000)
    }
    fs.rmSync(one.own('cache', 'hashes.json'))
    expect((await one.push()).rehashed).toBe(700)
    await two.pull()
    expect(two.contents).toEqual(one.contents)
  })

  it('uploads only the tail of an append, the chunk of an edit, and nothing for a rename', async () => {
    const { one, two } = await pair({ 'd/big': randomBytes(13 * MIB + 5) })
    fs.appendFileSync(one.path('d/big'), randomBytes(300_000))
    expect((await one.push()).uploadedBytes).toBeLessThan(330_000)
    fs.renameSync(one.path('d/big'), one.path('d/moved'))
    expect((await one.push()).uploadedBytes).toBeLessThan(10_000)
    fs.writeFileSync(one.path('d/moved'), 'at the start', { flag: 'r+' })
    expect((await one.push()).uploadedBytes).toBeLessThan(4.1 * MIB)
    await two.pull()
    expect(fs.readdirSync(two.path('d'))).toEqual(['moved'])
    expect(fs.readFileSync(two.path('d/moved')).equals(fs.readFileSync(one.path('d/moved')))).toBe(true)
  })

  it('reads a file again that changes under it', async () => {
    const { one, two, backend } = await pair()
    one.write({ 'd/big': randomBytes(17 * MIB) })
    before(backend, 'putObjects', () => fs.writeFileSync(one.path('d/big'), 'edited', { flag: 'r+' }))
    await one.push()
    await two.pull()
    expect(fs.readFileSync(two.path('d/big')).equals(fs.readFileSync(one.path('d/big')))).toBe(true)
  })

  it('does its work again on top of a rival who got there first', async () => {
    const { one, two, backend } = await pair()
    before(backend, 'swapRef', () => two.write({ 'd/b': 'b2', 'd/c': 'theirs' }).push())
    const pushed = await one.write({ 'd/a': 'a2', 'd/c': 'mine' }).push()
    expect([pathsOf(pushed.changes), pathsOf(pushed.conflicts)]).toEqual([['d/a'], ['d/c']])
    await two.pull()
    expect(two.contents).toEqual({ 'd/a': 'a2', 'd/b': 'b2', 'd/c': 'theirs' })
  })

  it('is refused to a reader before anything is uploaded', async () => {
    const { team, backend } = await pair()
    const reader = await Machine.of(await team.alice.add('bob', 'read'))
    await reader.pull()
    const stored = await backend.listObjects('')
    await expect(reader.write({ 'd/a': 'a2' }).push()).rejects.toMatchObject({ code: 'no-access' })
    expect(await backend.listObjects('')).toEqual(stored)
  })
})

describe('three-way sync', () => {
  it('does not take a file that was never pulled for a deletion', async () => {
    const { team, two } = await pair()
    const fresh = await Machine.of(team.alice)
    expect(pathsOf((await fresh.write({ 'd/c': 'c1' }).push()).changes)).toEqual(['d/c'])
    await two.pull()
    expect(two.contents).toEqual({ 'd/a': 'a1', 'd/b': 'b1', 'd/c': 'c1' })
  })

  it('nor the files of a new clone at an old path, nor those whose record is damaged', async () => {
    const { one, two } = await pair()
    fs.renameSync(one.root, `${one.root}-old`)
    fs.mkdirSync(one.root)
    fs.writeFileSync(two.own('state', 'synced.json'), '{"format":1,')
    two.write({ 'd/a': undefined })
    for (const machine of [one, two]) {
      expect((await machine.push()).changes).toEqual([])
      await machine.pull()
      expect(machine.contents).toEqual({ 'd/a': 'a1', 'd/b': 'b1' })
    }
  })

  it('leaves a deletion made here to be pushed, unless the file is named or all are gone', async () => {
    const { one } = await pair()
    expect((await one.write({ 'd/a': undefined }).pull()).kept).toEqual([{ path: 'd/a', kind: 'deleted' }])
    expect(pathsOf((await one.pull({ paths: ['d/a'] })).changes)).toEqual(['d/a'])
    expect(pathsOf((await one.write({ d: undefined }).pull()).changes)).toEqual(['d/a', 'd/b'])
  })

  it('backs up, encrypted, what --force replaces, and restores it', async () => {
    const { one, two } = await pair()
    await one.write({ 'd/a': 'a2', 'd/b': undefined }).push()
    const mine = { 'd/a': 'my own secret', 'd/b': 'my other secret', 'd/new': 'n' }
    expect(pathsOf((await two.write(mine).pull()).conflicts)).toEqual(['d/a', 'd/b'])
    expect(pathsOf((await two.pull({ force: true, dryRun: true })).changes)).toEqual(['d/a', 'd/b'])
    expect(two.contents).toEqual(mine)
    const { backup } = await two.pull({ force: true })
    expect(two.contents).toEqual({ 'd/a': 'a2', 'd/new': 'n' })
    expect(JSON.stringify(contentsOf(two.home))).not.toContain('secret')
    expect(await two.files.backups()).toMatchObject([{ id: backup, paths: ['d/a', 'd/b'] }])

    const restored = await two.write({ 'd/a': 'a third' }).files.restore()
    expect(two.contents).toEqual(mine)
    await two.files.restore(restored.backup)
    expect(two.read('d/a')).toBe('a third')
    await two.files.deleteBackup(backup)
    expect((await two.files.backups()).map(({ id }) => id)).not.toContain(backup)
  })

  it('replaces nothing where it cannot keep a backup', async () => {
    const { one } = await pair()
    const pulling = one.write({ 'd/a': 'mine' }).with({ stateFolder: undefined }).pull({ force: true })
    await expect(pulling).rejects.toThrow('nothing was replaced')
    expect(one.read('d/a')).toBe('mine')
  })

  it('keeps an edit that is made while the pull downloads', async () => {
    const { one, two } = await pair()
    await one.write({ 'd/a': 'a2' }).push()
    const files = two.with({ onProgress: () => two.write({ 'd/a': 'just now' }) })
    expect((await files.pull()).conflicts).toEqual([{ path: 'd/a', kind: 'blocked' }])
    expect(two.contents).toEqual({ 'd/a': 'just now', 'd/b': 'b1' })
  })

  it('backs up synced content that a store which went back no longer holds', async () => {
    const { team, one } = await pair()
    const goBack = await team.backUp()
    await one.write({ 'd/a': 'only here' }).push()
    await goBack()
    expect((await one.pull()).backup).toBeDefined()
    expect(one.read('d/a')).toBe('a1')
    await one.files.restore()
    expect(one.read('d/a')).toBe('only here')
  })

  it("switches a folder between environments without leaking one's files into the other", async () => {
    const { team, one } = await pair({ 'd/a': 'production', 'd/only': 'production only' })
    const author = await Machine.of(team.alice, 'staging')
    await author.write({ 'd/a': 'staging' }).files.add(['d'])
    await author.push()
    const staging = await Machine.of(team.alice, 'staging', one)
    await staging.pull()
    expect(one.read('d/a')).toBe('staging')
    expect((await staging.push()).changes).toEqual([])
    expect(staging.warnings.join()).toContain('d/only is left out, as it belongs to production')
    expect(await one.push()).toMatchObject({ changes: [], conflicts: [{ path: 'd/a' }] })
    await one.pull()
    expect(one.read('d/a')).toBe('production')
  })

  it.each(['same size', 'another size'])(
    'keeps a change pushed to one environment out of another: %s',
    async (secret) => {
      const { team, one } = await pair({ 'd/a': 'undecided' })
      const staging = await Machine.of(team.alice, 'staging', one)
      await staging.files.add(['d'])
      await staging.push({ allowFrom: ['production'] })
      await one.write({ 'd/a': secret }).push()
      for (const force of [false, true]) expect((await staging.push({ force })).changes).toEqual([])
      expect(staging.warnings.join()).toContain('d/a is left out, as it belongs to production')
      expect(pathsOf((await staging.push({ allowFrom: ['production'] })).changes)).toEqual(['d/a'])
    },
  )

  it.each([
    ['its folder', (files) => files.remove(['d'])],
    ['everything', (files) => files.removeAll()],
  ])('deletes no copy of a file when %s is untracked and tracked again', async (_, untrack) => {
    const { one, two } = await pair()
    await one.write({ 'd/b': undefined }).push()
    await untrack(one.files)
    await one.files.add(['d'])
    expect(await two.pull()).toMatchObject({ changes: [{ path: 'd/b', kind: 'deleted' }], backup: undefined })
    expect(two.contents).toEqual({ 'd/a': 'a1' })
  })

  it('backs up a file before deleting it, if why it left the vault has been pruned', async () => {
    const { team, one, two } = await pair()
    await one.files.remove(['d'])
    await one.files.add(['d'])
    await pruneWithFiles(team.alice.session, one.environment, 1)
    await two.files.restore((await two.pull()).backup)
    expect(two.contents).toEqual(one.contents)
  })

  it('survives every write of variables', async () => {
    const { team, one } = await pair()
    const { alice } = team
    await alice.write({ A: '1' })
    await rotateEnvironment(alice.session, one.environment)
    await rollback(alice.session, one.environment, '0')
    const newcomer = await Machine.of(await alice.add('bob', 'read'))
    await newcomer.pull()
    expect(newcomer.contents).toEqual(one.contents)
  })
})

describe('kinds of file', () => {
  it('carries empty and binary files, odd names and links', async () => {
    const names = {
      'd/empty': '',
      'd/a b/é\u0301 日本': 'x',
      'd/[id]*.tsx': 'y',
      'd/line\nbreak': 'z',
      'd/__proto__': '\0\x01',
    }
    const { one, two } = await pair(names)
    fs.symlinkSync('a b', one.path('d/to-folder'))
    fs.symlinkSync('/nowhere', one.path('d/dangling'))
    await one.push()
    await two.pull()
    expect(two.contents).toEqual({ ...names, 'd/to-folder': '-> a b', 'd/dangling': '-> /nowhere' })
    expect((await two.push()).changes).toEqual([])
  })

  it('turns a file into a folder, a link, and back', async () => {
    const { one, two } = await pair({ 'd/x': 'file' })
    const link = () => fs.symlinkSync('y', one.path('d/x'))
    const folder = () => one.write({ 'd/x/deep/y': 'inside' })
    for (const make of [folder, link, folder, () => one.write({ 'd/x': 'again' }), link]) {
      fs.rmSync(one.path('d/x'), { recursive: true })
      make()
      await one.push()
      expect((await two.pull()).conflicts).toEqual([])
      expect(two.contents).toEqual(one.contents)
    }
  })

  it('restores modes, and never widens one', async () => {
    const { one, two } = await pair({})
    one.write({ 'd/key': 'k', 'd/run': 'r', 'd/open': 'o' })
    for (const [name, mode] of Object.entries({ d: 0o700, 'd/key': 0o600, 'd/run': 0o4755, 'd/open': 0o644 })) {
      fs.chmodSync(one.path(name), mode)
    }
    await one.push()
    await two.pull()
    expect(['d', 'd/key', 'd/run', 'd/open'].map(two.mode)).toEqual([0o700, 0o600, 0o755, 0o644])

    fs.chmodSync(one.write({ 'd/key': 'k2' }).path('d/key'), 0o666)
    fs.chmodSync(one.path('d/open'), 0o755)
    fs.chmodSync(two.path('d/run'), 0o700)
    await one.write({ 'd/run': 'r2' }).push()
    expect((await two.pull()).conflicts).toEqual([])
    expect(['d/key', 'd/run', 'd/open'].map(two.mode)).toEqual([0o600, 0o700, 0o755])
    expect(await two.push()).toMatchObject({ encrypted: 0, changes: [{ path: 'd/run' }] })
    await one.pull()
    expect(['d/key', 'd/run'].map(one.mode)).toEqual([0o666, 0o700])
  })

  it('reports names that collide on a case-insensitive disk', async () => {
    const { one, two } = await pair({ 'd/Readme': '1', 'd/caf\u00e9': '3' })
    const collisions = [
      ['d/README', 'd/Readme'],
      ['d/cafe\u0301', 'd/caf\u00e9'],
    ]
    const pushed = await one.write({ 'd/README': '2', 'd/cafe\u0301': '4' }).push()
    for (const result of [pushed, await two.pull(), await two.files.status()]) {
      expect(result.collisions.toSorted()).toEqual(collisions)
    }
  })
})

describe('what is tracked', () => {
  it('follows patterns and exclusions, also for files made later', async () => {
    const { one } = await pair({})
    one.write({ 'c/a.pem': '', 'c/x/b.key': '', 'c/x/b.txt': '', 'c/t/c.pem': '', 'c/d.test.pem': '', 'd/.a.swp': '' })
    const { paths } = await one.files.add(['c/**/*.{pem,key}'], { exclude: ['*.test.*', 'c/t/'] })
    expect(paths).toEqual(['c/a.pem', 'c/x/b.key'])
    const pushed = await one.write({ 'c/y/z/later.pem': '', 'd/.git/config': '' }).push()
    expect(pathsOf(pushed.changes)).toEqual([...paths, 'c/y/z/later.pem'])
    expect((await one.files.add(['c/**/*.pem'])).version).toBe(pushed.version)
  })

  it('takes presets, and names the ones there are', async () => {
    const { one } = await pair({ '.gitconfig': '', '.ssh/id_ed25519': '', '.ssh/authorized_keys': '', '.zshrc': '' })
    expect((await one.files.add([], { presets: ['git', 'ssh'] })).paths).toEqual(['.gitconfig', '.ssh/id_ed25519'])
    await expect(one.files.add([], { presets: ['constructor'] })).rejects.toThrow(/vim, vscode/)
  })

  it('deletes nothing anywhere when tracking stops', async () => {
    const { one, two } = await pair()
    expect((await one.files.remove(['d/a'])).paths).toEqual(['d/a'])
    await two.pull()
    expect((await two.write({ 'd/a': 'untracked' }).push()).changes).toEqual([])
    expect(pathsOf((await two.files.status()).files)).toEqual(['d/b'])
    await expect(one.files.remove(['d/a'])).rejects.toMatchObject({ code: 'not-found' })
    await one.files.remove(['d'])
    await two.pull()
    expect(two.contents).toEqual({ 'd/a': 'untracked', 'd/b': 'b1' })
    expect((await two.files.status()).rules).toEqual([])
  })

  it('pushes a file again that is added after another machine removed it', async () => {
    const { one, two } = await pair()
    await one.files.remove(['d'])
    await two.files.add(['d'])
    expect((await two.pull()).changes).toEqual([])
    expect(pathsOf((await two.push()).changes)).toEqual(['d/a', 'd/b'])
  })

  it('stores given content without touching the live file', async () => {
    const { one, two } = await pair({ live: 'newer' })
    await one.files.put(['live', 'gone/x'].map((path) => ({ path, content: Buffer.from('old') })))
    expect(one.contents).toEqual({ live: 'newer' })
    await two.pull()
    expect(two.contents).toEqual({ live: 'old', 'gone/x': 'old' })
    expect((await one.push()).changes).toEqual([{ path: 'live', kind: 'changed' }])
  })
})

it('shows differences, lists history, and rolls back one file or all', async () => {
  const { one } = await pair({ 'd/a': 'one\ntwo\n', 'd/b': '\0' })
  expect(await one.write({ 'd/a': 'one\n2\n', 'd/b': '\0\0' }).files.diff()).toMatchObject([
    { path: 'd/a', patch: '@@ -1,2 +1,2 @@\n one\n-two\n+2\n' },
    { path: 'd/b', binary: true },
  ])
  await one.push()
  await one.write({ 'd/b': undefined, 'd/c': 'c' }).push()
  expect((await one.files.history({ paths: ['d/a'] })).map(({ number }) => number)).toEqual([3, 2])
  expect(pathsOf(await one.files.diff({ version: '3' }))).toEqual(['d/b', 'd/c'])
  await one.files.rollback('2', ['d/a'])
  await one.pull()
  expect(one.contents).toEqual({ 'd/a': 'one\ntwo\n', 'd/c': 'c' })
  await expect(one.files.rollback('2', ['d/c'])).rejects.toThrow('d/c is not in version 2')
  await one.files.rollback('3')
  await one.pull()
  expect(one.contents).toEqual({ 'd/a': 'one\n2\n', 'd/b': '\0\0' })
  expect((await one.files.rollback('3')).created).toBe(false)
})
