import { CoffretError } from '@coffret/base'
import {
  type AccessLog,
  commandAt,
  createEnvironment,
  deleteEnvironment,
  type Environment,
  look,
  placeName,
  readEnvironment,
  requireRole,
  type Session,
  Store,
  setRole,
  Variables,
} from '@coffret/vault/internal'
import { type AccessChange, accessChange, changeAccess, holdersOf } from './access.js'
import { cellsOf, noteOf, pastOf } from './history.js'
import { explained, type LeftBehind, type Plan, type PlannedLayer } from './plan.js'
import { handleUnreadable } from './unreadable.js'
import { type Carried, carryValues, compareValues } from './values.js'

export interface ApplyOptions {
  /** The variable that keeps a layer from loading until someone who can open its source has migrated it. */
  marker: string
  /** The project was made for this migration, so its first environments are nobody's choice. */
  isNewProject: boolean
  /** Whether these members may read a layer that holds more than came from the source. Default: no. */
  mayGrant?: ((place: string, members: string[]) => Promise<boolean>) | undefined
}

export interface Outcome {
  environments: { name: string; layer: string; variables: number; changed: number; members: string[] }[]
  left: LeftBehind[]
}

interface Step {
  planned: PlannedLayer
  environment: Environment
  access?: AccessChange | undefined
  /** Nothing of the source has been written there yet. */
  isFirst: boolean
  carried?: Carried
}

class Migration {
  readonly #left: LeftBehind[] = []
  readonly #me: string

  constructor(
    readonly session: Session,
    readonly plan: Plan,
    readonly options: ApplyOptions,
  ) {
    this.#me = session.key.publicKey.fingerprint
  }

  async #log(): Promise<AccessLog> {
    return (await look(this.session.store)).log
  }

  /** The caller, with whichever of their keys may write there. */
  #writer(log: AccessLog, environment: Environment, { opener }: PlannedLayer): Session {
    if (
      !log.may(this.#me, 'write', environment) &&
      opener &&
      log.may(opener.publicKey.fingerprint, 'write', environment)
    ) {
      return { store: this.session.store, key: opener }
    }
    requireRole(log, this.#me, 'write', environment)
    return this.session
  }

  /** One layer's refusal does not stop the others. Trouble with the storage does. */
  async #orLeave<T>({ origin }: PlannedLayer, action: () => Promise<T>): Promise<T | undefined> {
    try {
      return await action()
    } catch (error) {
      const isRefusal = error instanceof CoffretError && error.code !== 'unreachable'
      if (!isRefusal || this.options.isNewProject) throw error
      this.#left.push({ what: origin, why: explained(error), error })
      return undefined
    }
  }

  /** An empty root that dotenc lacks would read as empty, and would shut out the readers of the layers below it. */
  async #dropUnused(): Promise<void> {
    const { plan, session, options } = this
    const log = await this.#log()
    for (const environment of log.environments) {
      const planned = plan.layers.filter(({ name }) => name === environment.name)
      const isInTheWay = planned.length > 0 ? planned.every(({ layer }) => layer !== '') : options.isNewProject
      const isAlone = log.environments.filter(({ name }) => name === environment.name).length === 1
      if (!isInTheWay || !isAlone || environment.layer !== '' || !log.may(this.#me, 'owner', environment)) continue
      if ((await readEnvironment(session, environment)).number === 0) await deleteEnvironment(session, environment)
    }
  }

  async #prepare(planned: PlannedLayer): Promise<Step | undefined> {
    const { session, plan } = this
    const { marker } = this.options
    const { content, name, layer } = planned
    const existing = (await this.#log()).environments.find((each) => each.name === name && each.layer === layer)
    if (content instanceof CoffretError) {
      const verdict = await handleUnreadable(session, plan, { ...planned, content }, { environment: existing, marker })
      this.#left.push(...verdict.left)
      if (!verdict.needsPlaceholder) return undefined
    }
    const environment = existing ?? (await createEnvironment(session, name, layer))
    const log = await this.#log()
    const snapshot = await readEnvironment(this.#writer(log, environment, planned), environment)
    const { last, holdsMore } = await pastOf(snapshot, plan.tool, marker)
    const isEmpty = !holdsMore && cellsOf(snapshot.variables).every((cell) => cell.name === marker)
    const readers = planned.readers?.filter((each) => log.members.has(each) || !log.everyone.has(each))
    const access = readers && accessChange(log, environment, readers, { last, isEmpty })
    if (access && access.grant.length + access.revoke.length > 0) requireRole(log, this.#me, 'owner', environment)
    const approved = access && (await this.#approve(log, planned, access, holdsMore))
    return { planned, environment, access: approved, isFirst: !last?.isDone }
  }

  /** Anyone who can commit can name a recipient, so the source's word alone opens nothing that it never held. */
  async #approve(log: AccessLog, { origin }: PlannedLayer, access: AccessChange, holdsMore: boolean) {
    const { environment, grant, barred } = access
    const place = placeName(environment)
    const nameOf = (member: string) =>
      log.everyone.get(member)?.name ?? this.plan.members.find(({ key }) => key.fingerprint === member)?.name
    for (const name of barred.map(nameOf)) {
      const command = commandAt(environment, `auth grant ${environment.name} ${name} --role write`)
      this.#left.push({ what: `the access of ${name} to ${origin}`, why: `it was revoked. ${command} gives it back.` })
    }
    const members = grant.map((each) => `${nameOf(each)} (${each})`)
    if (!holdsMore || grant.length === 0 || (await this.options.mayGrant?.(place, members))) return access
    this.#left.push({
      what: `the access of ${members.join(', ')} to ${origin}`,
      why: `${place} has values, files or history that did not come from there. To share those too, add --yes.`,
    })
    return { ...access, grant: [] }
  }

  async #write({ planned, environment }: Step, variables: Variables, isDone: boolean): Promise<Carried> {
    const { tool, neverRemoves } = this.plan
    const log = await this.#log()
    const readers = planned.readers?.filter((each) => log.everyone.has(each)).map((each) => log.nameOf(each))
    const how = { tool, neverRemoves, note: noteOf(tool, isDone, readers), marker: this.options.marker }
    return carryValues(this.#writer(log, environment, planned), environment, variables, how)
  }

  /** Values are written last, when nobody but the source's readers can read them: not even the caller's other keys. */
  async #fill(step: Step): Promise<Step> {
    const { planned, environment, access, isFirst } = step
    const isLeaving = access?.revoke.includes(this.#me)
    if (isFirst && (isLeaving || planned.content instanceof CoffretError)) {
      const placeholder = new Variables()
      placeholder.set(this.options.marker, this.plan.tool)
      await this.#write(step, placeholder, false)
    }
    if (isLeaving) await setRole(this.session, [environment], this.#me, undefined)
    if (planned.content instanceof CoffretError) return step
    return { ...step, carried: await this.#write(step, planned.content, true) }
  }

  /** Reads a layer back through a store that has nothing in memory. */
  async #check(store: Store, log: AccessLog, step: Step): Promise<Outcome['environments']> {
    const { planned, environment, access, carried } = step
    const holders = holdersOf(log, environment)
    const isWrong =
      access?.revoke.some((each) => holders.includes(each)) ||
      access?.grant.some((each) => log.members.has(each) && !holders.includes(each))
    if (isWrong) {
      const reason = `${placeName(environment)} does not have the readers that the source has`
      throw new CoffretError('integrity', reason, 'Compare them with `coffret auth list`.')
    }
    if (!carried || planned.content instanceof CoffretError) return []
    await compareValues(
      { key: this.#writer(log, environment, planned).key, store },
      environment,
      planned.content,
      carried,
    )
    if (carried.kept.length > 0) {
      const what = `${carried.kept.map(({ name }) => name).join(', ')} in ${planned.origin}`
      this.#left.push({ what, why: `${placeName(environment)} has other values, set in Coffret, and those stay` })
    }
    if (carried.doubtful.length > 0) {
      const what = `${carried.doubtful.map(({ name }) => name).join(', ')} in ${planned.origin}`
      const why = `${placeName(environment)} has had old versions pruned, so Coffret cannot tell whether you deleted them on purpose. \`coffret set\` adds one.`
      this.#left.push({ what, why })
    }
    const { name, layer } = environment
    const { variables } = planned.content.size()
    return [{ name, layer, variables, changed: carried.changed, members: holders.map((each) => log.nameOf(each)) }]
  }

  async run(): Promise<Outcome> {
    const { session, plan } = this
    if (plan.tool === 'dotenc') await this.#dropUnused()
    // Layers come before members: a new layer copies its parent's readers, and a member's name is reserved for them.
    const prepared: Step[] = []
    for (const planned of plan.layers) {
      const step = await this.#orLeave(planned, () => this.#prepare(planned))
      if (step) prepared.push(step)
    }
    const changes = prepared.flatMap(({ access }) => access ?? [])
    this.#left.push(...(await changeAccess(session, plan, changes)))
    const filled: Step[] = []
    for (const each of prepared) {
      const step = await this.#orLeave(each.planned, () => this.#fill(each))
      if (step) filled.push(step)
    }
    const store = new Store(session.store.backend, session.store.project)
    const { log } = await look(store)
    const environments: Outcome['environments'] = []
    for (const step of filled) environments.push(...(await this.#check(store, log, step)))
    return { environments, left: [...this.#left, ...plan.left] }
  }
}

/** Carries a plan into a project, reads it back and compares. Applying it again changes only what the source has. */
export function applyPlan(session: Session, plan: Plan, options: ApplyOptions): Promise<Outcome> {
  return new Migration(session, plan, options).run()
}
