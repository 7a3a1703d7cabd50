import { readFileSync, writeFileSync } from 'node:fs'
import { join, sep } from 'node:path'
import { CoffretError, readIfPresent } from '@coffret/base'
import { formatPrivateKey } from '@coffret/crypto'
import { Project } from '@coffret/project'
import { loadVariables } from '@coffret/project/variables'
import { runTask } from '@coffret/vault/internal'
import { describe, expect, it } from 'vitest'
import { scratch } from '../support'
import { filesBelow } from '../support/cli'
import { expectRightOrRefused, showing } from './alterations'
import { accessIn, newWorld, VALUES } from './world'

const { team, backend, alice, bob, environment, ref } = await newWorld()
const earlier = { refs: { access: await team.heads('access'), [ref]: await team.heads(ref) } }
// A log is cached only once it is long.
for (const role of ['read', 'write', 'read', 'write', 'owner', 'read']) await alice.grant(bob, role)
await alice.write({ LATER: 'yes' })

const [cwd, home] = [scratch(), scratch()]
const env = { COFFRET_HOME: home, COFFRET_KEY: formatPrivateKey(alice.key, 'alice') }
const nameProject = (project) => writeFileSync(join(cwd, 'coffret.json'), JSON.stringify({ format: 1, project }))

/** An adapter is given the keys of all projects, each below the start of its id. */
function serving(store) {
  const inside = (key) => key.slice(33)
  return {
    ...store,
    getRefs: (names) => store.getRefs(names.map(inside)),
    getObjects: (keys) => store.getObjects(keys.map(inside)),
    listObjects: async (prefix) => (await store.listObjects(inside(prefix))).map((key) => prefix.slice(0, 33) + key),
  }
}

async function load({ offline, store = showing(backend, {}) } = {}) {
  const project = Project.open({ cwd, env, warn() {}, backend: serving(store) })
  const { variables, view } = await runTask(loadVariables(project, { environment: 'production', offline }))
  const values = Object.fromEntries([...variables].map(([name, { value }]) => [name, value]))
  return { values, access: accessIn(view.log) }
}

nameProject(team.id)
await load()
const kept = new Map(filesBelow(home).map((path) => [path, readFileSync(path)]))
const keptAt = (end) => [...kept.keys()].find((path) => path.split(sep).join('/').includes(end))

function put(path, content) {
  if (!readIfPresent(path)?.equals(content)) writeFileSync(path, content)
}

/** Puts this machine's files back as they were, but for one, since a load repairs or withdraws what it finds. */
function withAltered(path, read) {
  return (bytes) => {
    for (const [each, content] of kept) {
      const isRewritten = each.endsWith('.json') || each === path
      if (isRewritten) put(each, each === path ? bytes : content)
    }
    return read().finally(() => put(path, kept.get(path)))
  }
}

const NOTES = {
  'project pin': keptAt('/places/'),
  'seen access log': keptAt(`state/projects/${team.id}/access.json`),
  'seen version': keptAt(`${environment.id}.json`),
  'verified log cache': keptAt('/access-log.json'),
  'offline access ref': keptAt('/refs/access.json'),
  'offline version ref': keptAt(`/refs/${ref}.json`),
  'offline access record': keptAt(`/objects/access/${(await team.heads('access'))[0]}`),
  'offline version': keptAt(`/objects/${ref}/${(await team.heads(ref))[0]}`),
}

describe.each(Object.entries(NOTES))('each byte altered of the %s', (title, path) => {
  const modes = title.startsWith('offline') ? ['online', 'offline'] : ['online']

  it.each(modes)('%s', async (mode) => {
    const read = withAltered(path, () => load({ offline: mode === 'offline' ? 'only' : undefined }))
    const isSlow = kept.get(path).length > 500
    const { result, refused } = await expectRightOrRefused(`${title}, ${mode}`, kept.get(path), read, { isSlow })
    expect(result.values).toEqual({ ...VALUES, LATER: 'yes' })
    // A cache can be had again, so its damage is no reason to stop an app.
    if (mode === 'online' && path.startsWith(join(home, 'cache'))) expect(refused).toBe(0)
  })
})

/** For a defence, a refusal is the right result. */
async function expectStillRefused(title, action) {
  const verdict = () =>
    action().then(
      () => 'accepted',
      (error) => (error instanceof CoffretError ? 'refused' : Promise.reject(error)),
    )
  const path = NOTES[title]
  const { result } = await expectRightOrRefused(`${title}, as a defence`, kept.get(path), withAltered(path, verdict))
  expect(result).toBe('refused')
}

it.each([
  ['seen version', { [ref]: earlier.refs[ref] }],
  ['seen access log', earlier.refs],
])('no alteration of the %s lets a store go back', async (title, refs) => {
  await expectStillRefused(title, () => load({ store: showing(backend, { refs }) }))
})

it('no alteration of the pin lets another project take the place', async () => {
  const other = await newWorld()
  await other.alice.add('victim', 'read', { key: alice.key })
  nameProject(other.team.id)
  await expectStillRefused('project pin', () => load({ store: showing(other.backend, {}) }))
})
