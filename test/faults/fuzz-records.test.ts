import { encrypt, parsePublicKey, readAge, sha256 } from '@coffret/crypto'
import * as vault from '@coffret/vault/internal'
import { expect, it } from 'vitest'
import { listRequests } from '../../packages/vault/src/members/requests'
import { writeRecord } from '../../packages/vault/src/record'
import { showing, unlessRefused } from './alterations'
import { fuzz, mutatedJson } from './mutations'
import { newWorld, PLACINGS } from './world'

// Each record here has a good hash and a good signature, as one from a member's faulty or hostile client would.

const { team, backend, alice, environment, ref, bytesOf } = await newWorld()
const carol = await alice.add('carol', 'write')
await vault.pruneEnvironment(alice.session, environment, 3)
await alice.remove(carol)
const log = await alice.log()
const snapshot = await alice.snapshot()
const [head] = snapshot.heads
const ids = (await backend.listObjects('')).map((key) => key.slice(-64))
const known = [...ids, ...log.everyone.keys(), ...log.environments.map(({ id }) => id), 'owner', 'token']

/** Makes the record a head, in place of the present one and beside it, and does all that readers do. */
async function readEverything(folder, { id, bytes }) {
  const objects = { [`${folder}/${id}`]: bytes }
  const storeWith = (heads) => new vault.Store(showing(backend, { objects, refs: { [folder]: heads } }), team.id)
  const read = async (store) => {
    const found = await vault.readEnvironment({ store, key: alice.key }, environment)
    await vault.listVersions(found)
    await vault.listExposures({ store, key: alice.key }, [environment])
    await vault.verifyProject(store, async () => alice.key)
  }
  await unlessRefused(async () => read(storeWith([id, ...(await team.heads(folder))].sort())))
  await read(storeWith([id]))
}

function expectBoth({ accepted, refused }) {
  expect(Math.min(accepted, refused)).toBeGreaterThan(0)
}

it('access records of any shape are read or refused', async () => {
  const subject = { environment: environment.id, member: carol.fingerprint }
  const changes = [
    { ...log.records.at(-2).changes[0] },
    { do: 'grant', ...subject, role: 'owner' },
    { do: 'revoke', ...subject, keep: 'read', pins: [head.id] },
    { do: 'create-environment', name: 'production', layer: 'api', joins: environment.id, grants: {} },
    { do: 'delete-environment', environment: log.environments[1].id },
    { do: 'remove-member', member: carol.fingerprint, pins: { [environment.id]: [head.id] } },
  ]
  const { author, time } = head.header
  const headers = mutatedJson({ project: team.id, parents: log.heads, author, time, changes }, known)
  const use = (header) => readEverything('access', writeRecord('access', header, alice.key))
  expectBoth(await fuzz('access record', headers, 200, use))
})

it('version headers of any shape are read or refused', async () => {
  const use = (header) => readEverything(ref, writeRecord('version', header, alice.key, head.body.toString()))
  expectBoth(await fuzz('version header', mutatedJson(head.header, known), 200, use))
})

it('payloads of any shape are read or refused', async () => {
  const age = readAge(head.body)
  const payload = JSON.parse(age.decrypt(age.unwrap(alice.key)))
  payload.sections[0].variables.push({
    name: 'BOTH',
    sides: ids.slice(0, 2).map((version) => ({ value: null, version })),
  })
  const readers = [...log.members.values()].map(({ key }) => parsePublicKey(key))
  const use = (json) => {
    const body = encrypt(Buffer.from(JSON.stringify(json)), readers)
    return readEverything(ref, writeRecord('version', { ...head.header, payload: sha256(body) }, alice.key, body))
  }
  expectBoth(await fuzz('version payload', mutatedJson(payload, known), 200, use))
})

it('requests of any shape are listed or passed over, and hide no other', async () => {
  await vault.leaveRequest({ ...alice.session, key: carol.key }, 'laptop')
  const [key] = await backend.listObjects('requests/')
  const header = JSON.parse(/\{.*\}/s.exec(await bytesOf(key))[0])
  const { refused } = await fuzz('request', mutatedJson(header, known), 200, async (json) => {
    const lies = PLACINGS['re-addressed'](`requests/${'0'.repeat(64)}`, writeRecord('request', json, carol.key).bytes)
    const requests = await listRequests(new vault.Store(showing(backend, lies), team.id))
    expect(requests.map(({ object }) => object)).toContain(key)
  })
  expect(refused).toBe(0)
})
