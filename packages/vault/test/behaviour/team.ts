import { generateKey } from '@coffret/crypto'
import { signChanges } from '../../src/access/append'
import * as vault from '../../src/internal'
import { sealVersion } from '../../src/versions/version'

/** What a machine remembers, without the files. */
export function machineMemory() {
  const [seen, objects] = [new Map(), new Map()]
  return {
    seen: {
      get: (name) => seen.get(name) ?? [],
      advance: (name, heads) => void seen.set(name, heads),
      forget: (name) => void seen.delete(name),
    },
    copy: {
      get: (key) => objects.get(key),
      put: (key, bytes) => void objects.set(key, bytes),
      keys: (prefix) => [...objects.keys()].filter((key) => key.startsWith(prefix)),
      remove(keys) {
        for (const key of keys) objects.delete(key)
      },
      confirm() {},
      withdraw() {},
    },
  }
}

/** A key on a machine of its own. Each call starts afresh, as a command does. */
export class Person {
  memory = {}

  constructor(team, name, key = generateKey()) {
    Object.assign(this, { team, name, key, fingerprint: key.publicKey.fingerprint })
  }

  get session() {
    const { team, key, memory } = this
    return { key, store: new vault.Store(team.backendFor(key), team.id, memory) }
  }

  log = async () => (await vault.look(this.session.store)).log

  environment = async (name = 'production', layer = '') => vault.findLayers(await this.log(), name, layer).at(-1)

  snapshot = async (name) => vault.readEnvironment(this.session, await this.environment(name))

  /** As `run` reads. */
  async read(name = 'production') {
    const { store, key } = this.session
    const { snapshots } = await vault.runTask(vault.readLayers(store, { names: [name] }, () => vault.done(key)))
    return Object.assign({}, ...snapshots.map(({ variables }) => valuesOf(variables)))
  }

  /** A value of undefined deletes. */
  async write(values, name) {
    return vault.writeEnvironment(this.session, await this.environment(name), ({ variables }) => {
      for (const [variable, value] of Object.entries(values)) {
        if (value === undefined) variables.delete(variable)
        else variables.set(variable, value)
      }
    })
  }

  async add(name, role, { key, ...options } = {}) {
    const person = new Person(this.team, name, key)
    const grants = role && [{ environment: await this.environment(), role }]
    await vault.addMember(this.session, { name, key: person.key.publicKey, grants, ...options })
    return person
  }

  /** A further key of `person`, who goes by their own name with it. */
  async addKey(name, person, key = generateKey()) {
    await vault.addKey(this.session, person.name, { name, key: key.publicKey })
    return new Person(this.team, person.name, key)
  }

  async replace(old, key = generateKey()) {
    await vault.replaceKey(this.session, old.fingerprint, key.publicKey)
    return new Person(this.team, old.name, key)
  }

  grant = async (person, role, name) => vault.setRole(this.session, [await this.environment(name)], person.name, role)

  remove = (person, options) => vault.removeMember(this.session, person.name, options)

  verify = () => vault.verifyProject(this.session.store, async () => this.key)

  errors = async () => (await this.verify()).findings.flatMap(({ error }) => error ?? [])
}

export const valuesOf = (variables) =>
  Object.fromEntries(variables.list('default').map(({ name, value }) => [name, value]))

/** A project on some storage, and the hand of whoever holds that storage. */
export class Team {
  /** `site.connect(project, key)` gives the backend as that key reaches it. */
  static async found(site) {
    const team = Object.assign(new Team(), { site })
    const alice = new Person(team, 'alice')
    team.alice = alice
    team.id = await vault.createProject((id) => site.connect(id, alice.key), {
      key: alice.key,
      name: 'alice',
      environments: ['production', 'staging'],
    })
    return team
  }

  backendFor(key) {
    const backend = this.site.connect(this.id, key)
    return this.lies ? withLies(backend, this.lies) : backend
  }

  /** Writes with no checks. A server that would refuse is made to lie instead, as a broken one could. */
  get storage() {
    if (this.site.enforces) this.lies ??= { objects: new Map(), refs: new Map() }
    return this.backendFor(this.alice.key)
  }

  async heads(ref) {
    return (await this.backendFor(this.alice.key).getRefs([ref]))[0]
  }

  async setHeads(ref, heads) {
    await this.storage.swapRef(ref, await this.heads(ref), heads)
  }

  /** A version signed by anyone, on top of a snapshot, as a changed client could make it. */
  forgeVersion(key, { view, environment, heads, opener }, values, log = view.log) {
    const variables = new vault.Variables()
    for (const [name, value] of Object.entries(values)) variables.set(name, value)
    const parentKeys = Object.fromEntries(heads.map((head) => [head.id, opener.fileKeyOf(head)]))
    const payload = { variables, changes: [], parentKeys, exposures: new Map() }
    return sealVersion(key, log, { environment, parents: heads, payload })
  }

  forgeAccess = (key, log, ...changes) => signChanges(key, log, changes)

  /** Stores a record and makes it a head: the only one, or `beside` those that are there. */
  async plant({ id, object }, { beside = false } = {}) {
    const ref = object.key.slice(0, object.key.lastIndexOf('/'))
    await this.storage.putObjects([object])
    await this.setHeads(ref, [...(beside ? await this.heads(ref) : []), id])
  }

  /** Returns a function that puts the refs back as they are now. */
  async backUp() {
    const backend = this.backendFor(this.alice.key)
    const names = await backend.listRefs('')
    const heads = await backend.getRefs(names)
    const objects = new Set(await backend.listObjects(''))
    return async () => {
      for (const [index, name] of names.entries()) await this.setHeads(name, heads[index])
      await this.storage.deleteObjects((await this.storage.listObjects('')).filter((key) => !objects.has(key)))
    }
  }
}

function withLies(backend, { objects, refs }) {
  const listed = (real, lies, prefix, isThere) =>
    [...new Set([...real, ...lies.keys()])]
      .filter((name) => name.startsWith(prefix) && (!lies.has(name) || isThere(lies.get(name))))
      .sort()
  const read = async (names, lies, real) => {
    const honest = names.filter((name) => !lies.has(name))
    const found = honest.length > 0 ? await real(honest) : []
    return names.map((name) => (lies.has(name) ? lies.get(name) : found[honest.indexOf(name)]))
  }
  const getRefs = (names) => read(names, refs, (honest) => backend.getRefs(honest))
  return {
    location: backend.location,
    getRefs,
    getObjects: (keys) => read(keys, objects, (honest) => backend.getObjects(honest)),
    listObjects: async (prefix) => listed(await backend.listObjects(prefix), objects, prefix, Boolean),
    listRefs: async (prefix) => listed(await backend.listRefs(prefix), refs, prefix, (heads) => heads.length > 0),
    async putObjects(added) {
      for (const { key, bytes } of added) objects.set(key, bytes)
    },
    async deleteObjects(keys) {
      for (const key of keys) objects.set(key, undefined)
    },
    async swapRef(name, expected, next) {
      if ((await getRefs([name]))[0].join() !== [...expected].sort().join()) return false
      refs.set(name, [...next].sort())
      return true
    },
    close: () => backend.close(),
  }
}

/** Matches a `CoffretError` by its code and part of its message. */
export const refusal = (code, text = '') => ({
  asymmetricMatch: (error) => error?.code === code && error.message.search(text) >= 0,
  toString: () => `a refusal (${code}) that says ${text}`,
  toAsymmetricMatcher() {
    return this.toString()
  },
  $$typeof: Symbol.for('jest.asymmetricMatcher'),
})
