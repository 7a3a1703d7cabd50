import { randomBytes } from 'node:crypto'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { sha256 } from '@coffret/crypto'
import { describe, expect, it } from 'vitest'
import { scratch } from '../../../test/support'
import { verifyFiles } from '../src'
import { objectsOf } from '../src/job'
import { Manifest } from '../src/store/manifest'
import { contentsOf, Machine, pair, pathsOf, plant } from './support'

/** A manifest of one leaf, in which each item without a `link` holds the text "planted". */
const plantItems = (machine, items, rules = []) =>
  plant(machine, async (packer) => {
    const chunks = [await packer.chunk(Buffer.from('planted'), sha256('planted'))]
    await packer.flush()
    const file = { mode: 0o600, size: 7, sha256: sha256('planted'), chunks }
    const leaf = packer.json({ items: items.map((item) => ({ folders: [], ...(item.link ? {} : file), ...item })) })
    return packer.json({ rules: packer.json(rules), tree: [items[0].path, leaf], count: items.length, disputed: 0 })
  })

/** An empty root inside a folder that must stay as it is. */
async function victim() {
  const { team, one } = await pair({})
  const outside = scratch()
  fs.mkdirSync(join(outside, 'root'))
  return { one, outside, target: await Machine.of(team.alice, undefined, { root: join(outside, 'root') }) }
}

describe('a manifest from a hostile writer', () => {
  it.each(['../x', 'a/../../x', '/x', 'a//x', './x', 'a/', 'a\0b'])('cannot name %j', async (path) => {
    const { one, target, outside } = await victim()
    await plantItems(one, [{ path }])
    await expect(target.pull({ force: true })).rejects.toMatchObject({ code: 'integrity' })
    expect(contentsOf(outside)).toEqual({})
  })

  it("cannot reach git's files or the vault, in any spelling", async () => {
    const { one, target, outside } = await victim()
    const paths = [
      ...['.git', '.git/hooks/pre-commit', '.GIT/config', 'sub/.git/config', '.git./x', 'GIT~1/x', '.g\u200cit/x'],
      ...['a\\.git\\x', '.coffret/refs/x', 'coffret.json', 'sub/coffret.json', 'store/x', 'Store/x'],
    ].sort()
    await plantItems(
      one,
      paths.map((path) => ({ path })),
    )
    const files = target.with({ reserved: [target.path('store')] })
    expect((await files.pull({ force: true })).refused).toEqual(paths)
    expect(contentsOf(outside)).toEqual({})
    expect((await files.remove(['.git'])).paths).toEqual(['.git', '.git/hooks/pre-commit'])
  })

  it('cannot write through a link that it brings, in the same pull or the next', async () => {
    const { one, target, outside } = await victim()
    await plantItems(one, [{ path: 'a', link: outside }, { path: 'a/x' }, { path: 'b', link: '..' }])
    await target.pull({ force: true })
    await plantItems(one, [{ path: 'b', link: '..' }, { path: 'b/x' }])
    expect((await target.pull({ force: true })).conflicts).toEqual([{ path: 'b/x', kind: 'blocked' }])
    expect(fs.readdirSync(outside)).toEqual(['root'])
  })

  it('cannot put a link on the way to the vault', async () => {
    const { one, target, outside } = await victim()
    await plantItems(one, [{ path: 'var', link: outside }])
    expect(pathsOf((await target.with({ reserved: [target.path('var/store')] }).pull()).conflicts)).toEqual(['var'])
    expect(target.contents).toEqual({})
  })

  it('cannot make a push read from outside, from git or from the vault', async () => {
    const { one, target, outside } = await victim()
    fs.writeFileSync(join(outside, 'secret'), 'outside')
    fs.symlinkSync(outside, target.write({ '.git/config': 'git', 'store/x': 'vault' }).path('up'))
    const rules = [{ path: 'up/secret' }, { path: 'up/*', glob: true }, { path: '.git' }, { path: '*/*', glob: true }]
    await plantItems(one, [{ path: 'z' }], rules)
    expect((await target.with({ reserved: [target.path('store')] }).push()).changes).toEqual([])
  })

  it.each([{ sha256: sha256('other') }, { size: 8 }, { mode: 0o4755 }])('cannot lie with %j', async (lie) => {
    const { one, target } = await victim()
    await plantItems(one, [{ path: 'x', ...lie }])
    await expect(target.pull()).rejects.toMatchObject({ code: 'integrity' })
    expect(target.contents).toEqual({})
  })

  it('cannot multiply a few nodes into billions of files', async () => {
    const { one, target } = await victim()
    await plant(one, (packer) => {
      let node = packer.json({ items: [{ path: 'p10', folders: [], link: 'x' }] })
      for (let depth = 0; depth < 8; depth++) {
        node = packer.json({ children: Array.from({ length: 60 }, (_, index) => [`p${10 + index}`, node]) })
      }
      return packer.json({ rules: packer.json([]), tree: ['p10', node], count: 1, disputed: 0 })
    })
    await expect(target.pull()).rejects.toThrow('out of place')
  })
})

describe('a link on this machine', () => {
  it('is not followed by add, pull or push, and hides no deletion', async () => {
    const { one, two } = await pair({ 'd/sub/a': 'a1' })
    await one.files.remove(['d'])
    await one.files.add(['d/sub/a'])
    await one.push()
    const outside = scratch()
    fs.renameSync(two.path('d/sub'), join(outside, 'sub'))
    fs.symlinkSync(join(outside, 'sub'), two.path('d/sub'))
    await expect(two.files.add(['d/sub/a'])).rejects.toThrow('is outside')
    expect((await two.push()).changes).toEqual([])
    await one.write({ 'd/sub/a': 'a2' }).push()
    expect((await two.pull({ force: true })).conflicts).toEqual([{ path: 'd/sub/a', kind: 'blocked' }])
    expect(contentsOf(outside)).toEqual({ 'sub/a': 'a1' })
  })

  it('is itself replaced, and what it points to is not', async () => {
    const { two } = await pair()
    const outside = join(scratch(), 'file')
    fs.writeFileSync(outside, 'outside')
    fs.symlinkSync(outside, two.write({ 'd/a': undefined }).path('d/a'))
    await two.pull({ force: true })
    expect([two.contents['d/a'], fs.readFileSync(outside, 'utf8')]).toEqual(['a1', 'outside'])
  })

  it.each(['..', '../x', '.', '.git/config', '.coffret', 'coffret.json', '../*'])('add refuses %s', async (path) => {
    const { one } = await pair({ '.git/config': '', '.coffret/x': '', 'coffret.json': '' })
    await expect(one.files.add([path])).rejects.toMatchObject({ code: 'usage' })
  })
})

describe('storage', () => {
  it('sees no path, content or hash, and cannot tell that content is stored again', async () => {
    const { one, backend } = await pair({ 'd/secret-name': 'secret-content' })
    await one.write({ 'd/secret-copy': 'secret-content' }).push()
    const keys = await backend.listObjects('')
    const all = Buffer.concat([Buffer.from(keys.join()), ...(await backend.getObjects(keys))])
    const hash = Buffer.from(sha256('secret-content'), 'hex')
    for (const clue of ['secret-', hash, hash.toString('hex'), hash.toString('base64')])
      expect(all.includes(clue)).toBe(false)
    const objects = await backend.getObjects(await backend.listObjects('files/'))
    expect(new Set(objects.map((bytes) => Buffer.from(bytes).toString('hex', 17, 31))).size).toBe(objects.length)
    expect(new Set(objects.map(({ length }) => length))).toEqual(new Set([1024]))
  })

  it('sees one size for files that differ by less than a step of 1/16', async () => {
    const sizeFor = async (length) => {
      const { backend } = await pair({ 'd/file': randomBytes(length / 2).toString('hex') })
      const objects = await backend.getObjects(await backend.listObjects('files/'))
      return Math.max(...objects.map((bytes) => bytes.length))
    }
    expect([await sizeFor(66_000), await sizeFor(68_000)]).toEqual([69_632, 69_632])
  })

  it('cannot change or drop any object unnoticed', async () => {
    const { team, one, backend } = await pair()
    const { store, key } = team.alice.session
    for (const name of await backend.listObjects('files/')) {
      const [bytes] = await backend.getObjects([name])
      for (const damaged of [bytes.with(20, bytes[20] ^ 1), bytes.with(-1, bytes.at(-1) ^ 1), undefined]) {
        await (damaged ? backend.putObjects([{ key: name, bytes: damaged }]) : backend.deleteObjects([name]))
        const { findings } = await verifyFiles(store, key)
        expect(findings).toMatchObject([{ error: { code: 'integrity' }, message: expect.stringContaining(name) }])
        if (damaged) expect((await verifyFiles(store, undefined)).findings).toHaveLength(1)
        const fresh = await Machine.of(team.alice)
        const isCurrent = !findings[0].message.includes('history')
        expect(
          await fresh.pull().then(
            () => 'pulled',
            ({ code }) => code,
          ),
        ).toBe(isCurrent ? 'integrity' : 'pulled')
        expect(fresh.contents).toEqual(isCurrent ? {} : one.contents)
      }
      await backend.putObjects([{ key: name, bytes }])
    }
    expect(await verifyFiles(store, key)).toMatchObject({ findings: [], files: 2, unreferenced: 0 })
  })

  it('holds an object of a newer format, which is refused by name', async () => {
    const { one, backend } = await pair()
    const bytes = Buffer.from('coffret files 2\n\0anything')
    await backend.putObjects([{ key: objectsOf(one.person.session, one.environment).prefix + sha256(bytes), bytes }])
    await plant(one, () => [sha256(bytes), 17, 1, 'A'.repeat(43)])
    await expect(one.pull()).rejects.toMatchObject({ code: 'newer-format' })
  })
})

it('a removed member holds no key to any later object, even of content they knew', async () => {
  const { team, one, backend } = await pair()
  const bob = await team.alice.add('bob', 'write')
  const objects = objectsOf(bob.session, one.environment)
  const { state } = (await bob.snapshot()).files
  const manifest = await Manifest.open(objects, state)
  const chunks = [...(await manifest.all()).values()].flatMap((entry) => entry.chunks)
  const known = [...chunks, manifest.root.rules, manifest.root.tree[1], state.split(':')]
  const earlier = await backend.listObjects('files/')

  await team.alice.remove(bob)
  await one.write({ 'd/again': 'a1' }).push()
  const later = (await backend.listObjects('files/')).filter((key) => !earlier.includes(key))
  expect(later).toHaveLength(3)
  const now = await Manifest.open(objects, (await team.alice.snapshot()).files.state)
  const used = [
    (await now.all()).get('d/again').chunks[0],
    now.root.tree[1],
    (await team.alice.snapshot()).files.state.split(':'),
  ]
  expect(used.map(([id]) => objects.prefix + id).sort()).toEqual(later)
  for (const piece of used) expect(known.map((each) => each[3])).not.toContain(piece[3])
  await expect(new Machine(bob, one.environment).pull()).rejects.toMatchObject({ code: 'no-access' })
})
