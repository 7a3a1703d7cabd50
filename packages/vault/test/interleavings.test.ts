import { CoffretError } from '@coffret/base'
import { generateKey, readAge } from '@coffret/crypto'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import * as vault from '../src/internal'
import { Branch } from './branches'

const RUNS = Number(process.env.PROPERTY_RUNS ?? 60)
const PEOPLE = ['bob', 'carol', 'dave', 'erin'].map((name) => ({ name, key: generateKey() }))

const branch = fc.nat(2)
const person = fc.nat(PEOPLE.length - 1)
/** Past the end of PEOPLE is alice, whom nobody removes, so that someone is left to repair the result. */
const actor = fc.nat(PEOPLE.length + 1)
const role = fc.constantFrom('read', 'write', 'owner', undefined)
const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ do: fc.constant('write'), branch, actor, isShared: fc.boolean() }) },
  { weight: 2, arbitrary: fc.record({ do: fc.constant('grant'), branch, actor, person, role }) },
  { weight: 1, arbitrary: fc.record({ do: fc.constant('add'), branch, actor, person, role, admin: fc.boolean() }) },
  { weight: 1, arbitrary: fc.record({ do: fc.constant('remove'), branch, actor, person }) },
  { weight: 2, arbitrary: fc.record({ do: fc.constant('merge'), branch, from: branch }) },
)

/** A refusal, or undefined. Anything that is not one of our errors is a bug. */
const refusalOf = (promise) =>
  promise.then(
    () => undefined,
    (error) => (error instanceof CoffretError ? error : Promise.reject(error)),
  )

async function play(steps) {
  const main = await Branch.start()
  const [bob, carol, dave] = PEOPLE
  await main.alice.add('bob', 'owner', { key: bob.key, admin: true })
  await main.alice.add('carol', 'owner', { key: carol.key, admin: true })
  await main.alice.add('dave', 'write', { key: dave.key })
  const branches = [main, await main.fork(), await main.fork()]
  const own = {}
  // For each branch, the writes of SHARED that it has seen, and those of them that a later one replaced.
  const shared = branches.map(() => ({ written: new Set(), replaced: new Set() }))

  for (const [index, each] of steps.entries()) {
    const here = branches[each.branch]
    const actor = here.as(PEOPLE[each.actor] ?? main.alice)
    const subject = PEOPLE[each.person]
    const { written, replaced } = shared[each.branch]
    if (each.do === 'merge') {
      await here.merge(branches[each.from])
      for (const value of shared[each.from].written) written.add(value)
      for (const value of shared[each.from].replaced) replaced.add(value)
    } else if (each.do === 'write') {
      const values = { [each.isShared ? 'SHARED' : `OWN_${index}`]: String(index) }
      if (await refusalOf(actor.write(values))) continue
      if (each.isShared) {
        for (const value of written) replaced.add(value)
        written.add(String(index))
      } else Object.assign(own, values)
    } else if (each.do === 'grant') await refusalOf(actor.grant(subject, each.role))
    else if (each.do === 'remove') await refusalOf(actor.remove(subject))
    else await refusalOf(actor.add(subject.name, each.role, { key: subject.key, admin: each.admin }))
  }
  const latest = shared
    .flatMap(({ written }) => [...written])
    .filter((value) => !shared.some(({ replaced }) => replaced.has(value)))
  return { branches, own, latest: [...new Set(latest)].sort() }
}

/** Does what each refusal's hint says, until a write goes through. False after a dispute, which drops records. */
async function followHints({ alice }) {
  const rotate = async () => vault.rotateEnvironment(alice.session, await alice.environment())
  let error
  for (let round = 0; round < 20; round++) {
    error ??= await refusalOf(rotate())
    if (!error) return true
    if (error.hint.includes('--drop ID')) return false
    const [, adopt] = /--adopt (\w+)/.exec(error.hint) ?? []
    const [, revoke] = /auth revoke production (\w+)/.exec(error.hint) ?? []
    if (adopt) error = await refusalOf(vault.adoptVersion(alice.session, await alice.environment(), adopt))
    else if (revoke) error = await refusalOf(alice.grant({ name: revoke }, undefined))
    else throw error
  }
  throw new Error('the hints led nowhere')
}

const outcome = (person) =>
  person.snapshot().then(
    ({ variables }) => [variables.list('default'), variables.conflicts()],
    (error) => (error instanceof CoffretError ? error.code : Promise.reject(error)),
  )

it('agrees, loses no write and shuts removed keys out, however branches interleave', async () => {
  let repaired = 0
  const property = fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 18, size: 'max' }), async (steps) => {
    const { branches, own, latest } = await play(steps)
    const [a, b, c] = branches
    const [merged, reversed] = [await (await a.fork()).merge(b, c), await (await c.fork()).merge(b, a)]
    for (const each of [a.alice, ...PEOPLE]) {
      expect(await outcome(merged.as(each))).toEqual(await outcome(reversed.as(each)))
    }
    if (!(await followHints(merged))) return
    repaired++

    const { variables, view, environment, heads, history } = await merged.alice.snapshot()
    for (const [name, value] of Object.entries(own)) expect(variables.get(name)).toBe(value)
    const sides = variables.conflicts()[0]?.sides.map(({ value }) => value) ?? [variables.get('SHARED')]
    expect(sides).toEqual(expect.arrayContaining(latest))

    const versions = await vault.runTask(history.ancestors(heads))
    for (const each of PEOPLE) {
      const { fingerprint } = each.key.publicKey
      const mayRead = view.log.may(fingerprint, 'read', environment)
      expect(await outcome(merged.as(each))).toEqual(mayRead ? await outcome(merged.alice) : 'no-access')
      for (const { header, body } of versions) {
        const wasReader = view.log.at(header.access).may(fingerprint, 'read', environment)
        expect(readAge(body).unwrap(each.key) !== undefined).toBe(wasReader)
      }
    }
    expect((await merged.alice.errors()).filter(({ code }) => code !== 'conflict')).toEqual([])
  })
  await fc.assert(property, { seed: Number(process.env.PROPERTY_SEED ?? 3), numRuns: RUNS })
  expect(repaired).toBeGreaterThan(RUNS * 0.8)
}, 600_000)

it('lets no members who are not admins stop the readers of an environment that they do not own', async () => {
  const member = fc.nat(2)
  const move = fc.record({ branch, actor: member, subject: member, role })
  const property = fc.asyncProperty(fc.array(move, { minLength: 2, maxLength: 7, size: 'max' }), async (moves) => {
    const main = await Branch.start()
    const members = []
    for (const { name, key } of PEOPLE.slice(0, 3)) members.push(await main.alice.add(name, 'read', { key }))
    await vault.createEnvironment(members[0].session, 'theirs')
    for (const other of members.slice(1)) await members[0].grant(other, 'owner', 'theirs')
    const branches = [main, await main.fork(), await main.fork()]
    for (const { branch, actor, subject, role } of moves) {
      await refusalOf(branches[branch].as(members[actor]).grant(members[subject], role, 'theirs'))
    }
    await main.merge(...branches.slice(1))
    await main.alice.write({ A: '1' })
    for (const each of members) expect(await each.read()).toEqual({ A: '1' })
    if (moves.every(({ actor, subject }) => actor === subject)) expect((await main.alice.log()).disputed).toEqual([])
  })
  const leave = (branch) => ({ branch, actor: 1, subject: 1, role: branch ? 'read' : undefined })
  const examples = [[[leave(0), leave(1), leave(2)]]]
  await fc.assert(property, { seed: Number(process.env.PROPERTY_SEED ?? 3), numRuns: RUNS / 2, examples })
}, 600_000)

it("gives an admin's keys nothing, and shuts lost keys out, however changes of keys interleave", async () => {
  const [bob, eve] = PEOPLE
  // Bob holds the first three keys, and eve, an admin with no role, the others. Each signs only their own in.
  const keys = [bob.key, generateKey(), generateKey(), eve.key, generateKey(), generateKey()]
  const fingerprints = keys.map(({ publicKey }) => publicKey.fingerprint)
  const verb = fc.constantFrom('add', 'add', 'replace', 'lose', 'write', 'grant', 'purge', 'return', 'merge')
  const move = fc.record({ verb, branch: fc.nat(1), actor: fc.nat(5), subject: fc.nat(5), role })
  let readers = 0
  const property = fc.asyncProperty(fc.array(move, { minLength: 4, maxLength: 12, size: 'max' }), async (moves) => {
    const main = await Branch.start()
    const first = await main.alice.add('bob', 'write', { key: bob.key })
    await main.alice.add('eve', undefined, { key: eve.key, admin: true })
    await vault.createEnvironment(first.session, 'bob')
    await first.addKey('k1', bob, keys[1])
    const branches = [main, await main.fork()]
    for (const [index, { verb, branch, actor, subject, role }] of moves.entries()) {
      const here = branches[branch]
      const who = here.as({ key: keys[actor] })
      const own = (actor < 3 ? 0 : 3) + (subject % 3)
      const target = { fingerprint: fingerprints[subject] }
      const acts = {
        add: () => who.addKey(`k${own}`, bob, keys[own]),
        replace: () => who.replace(target, keys[actor < 3 ? 2 : 5]),
        lose: () => vault.removeKey(who.session, target.fingerprint),
        write: () => who.write({ [`V${index}`]: '1' }, subject % 2 ? 'bob' : 'production'),
        grant: () => here.alice.grant(bob, role === 'owner' ? 'write' : role),
        purge: () => who.remove(bob),
        return: async () => {
          await who.add('bob-again', undefined, { key: keys[subject] })
          await vault.restorePersonal(who.session, target.fingerprint)
        },
        merge: () => here.merge(branches[1 - branch]),
      }
      await refusalOf(acts[verb]())
    }
    const [a, b] = branches
    const [merged, reversed] = [await (await a.fork()).merge(b), await (await b.fork()).merge(a)]
    for (const key of keys) expect(await outcome(merged.as({ key }))).toEqual(await outcome(reversed.as({ key })))

    const versions = await merged.backend.getObjects(await merged.backend.listObjects('versions/'))
    for (const bytes of versions) {
      const file = readAge(
        Buffer.from(
          Buffer.from(bytes)
            .toString()
            .replace(/^.*?(?=-----BEGIN AGE)/s, ''),
        ),
      )
      for (const key of keys.slice(3)) expect(file.unwrap(key)).toBeUndefined()
    }
    const refused = await refusalOf(merged.alice.log())
    if (refused) return expect(refused.code).toBe('conflict')
    const log = await merged.alice.log()
    const reads = (key) => log.environments.some((each) => log.may(key, 'read', each))
    expect(fingerprints.slice(3).filter(reads)).toEqual([])
    expect(
      fingerprints
        .filter((key) => log.fateOf(key, fingerprints[0]) && log.personOf(key) === fingerprints[0])
        .filter(reads),
    ).toEqual([])
    const production = await merged.alice.environment()
    for (const { fingerprint, confirmed } of log.keysOf(fingerprints[0])) {
      expect(log.roleOf(production, fingerprint)).toBe(
        confirmed ? log.personRole(production, fingerprints[0]) : undefined,
      )
    }
    if (fingerprints.some(reads)) readers++
  })
  await fc.assert(property, { seed: Number(process.env.PROPERTY_SEED ?? 3), numRuns: RUNS / 2 })
  expect(readers).toBeGreaterThan(RUNS / 4)
}, 600_000)
