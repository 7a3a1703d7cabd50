import { CoffretError } from '@coffret/base'
import type { Change } from './access/changes.js'
import type { AccessLog, Environment, Member } from './access/log.js'
import { listNames } from './access/lookup.js'
import { commandAt, layersDownTo, placeName } from './names.js'
import type { Store } from './store.js'
import { runTask, type Task } from './task.js'
import { baseNamed, mergeBases } from './versions/base.js'
import { verifiedHeads } from './versions/heads.js'
import { History } from './versions/history.js'
import { type View, withView } from './view.js'

/** A base goes by its family too: anyone can make a namesake in a folder where it has no layer. */
export type BaseName = Pick<Environment, 'name' | 'family'>

/** The base that a layer names, without a key. The view must hold its ref. */
export function* declaredBase(view: View, environment: Environment): Task<BaseName | undefined> {
  const history = new History(view.store, environment)
  const bases = yield* mergeBases(history, yield* verifiedHeads(view, history))
  return baseNamed(view.log, environment, bases) === undefined ? undefined : bases[0]
}

/** A name's layers from the root down to a folder, if it has any there. */
export const layersAt = (log: AccessLog, name: string, folder: string): Environment[] =>
  layersDownTo(folder).flatMap((layer) => log.environments.filter((each) => each.name === name && each.layer === layer))

/** A base may have layers only in other folders. */
export const isBaseAt = (log: AccessLog, { name, family }: BaseName, folder: string): boolean =>
  layersAt(log, name, folder).some((layer) => layer.family === family)

export const baseCycle = (names: readonly string[]): CoffretError =>
  new CoffretError(
    'conflict',
    `an environment cannot inherit from itself: ${names.join(' extends ')}`,
    `An owner can fix it with \`coffret env extend ${names.at(-1)} --none\`.`,
  )

/** Which environments extend which, read as far as each question needs. */
export class Bases {
  readonly #declared = new Map<string, Promise<BaseName | undefined>>()

  constructor(
    readonly store: Store,
    readonly log: AccessLog,
  ) {}

  /** A layer that is damaged, or that a server does not show us, must not hold up a change of access. */
  of(environment: Environment): Promise<BaseName | undefined> {
    const base =
      this.#declared.get(environment.id) ??
      runTask(withView(this.store, [environment], (view) => declaredBase(view, environment))).catch((error) => {
        if (!(error instanceof CoffretError) || error.code === 'unreachable') throw error
        return undefined
      })
    this.#declared.set(environment.id, base)
    return base
  }

  /** Answers from now on as if this layer had that base. */
  assume(environment: Environment, base: BaseName): void {
    this.#declared.set(environment.id, Promise.resolve(base))
  }

  /** The names that load beneath a name in a folder, nearest first. In a circle, the last is one met before. */
  async beneath(name: string, folder: string): Promise<string[]> {
    const chain = [name]
    for (let at = name; new Set(chain).size === chain.length; chain.push(at)) {
      const declared = await Promise.all(layersAt(this.log, at, folder).map((layer) => this.of(layer)))
      const base = declared.findLast((each) => each !== undefined)
      if (!base || !isBaseAt(this.log, base, folder)) break
      at = base.name
    }
    return chain.slice(1)
  }

  /** The layers of bases that someone needs, to load these layers' names in each folder where they read the rest. */
  async neededFor(layers: readonly Environment[], reads: (layer: Environment) => boolean): Promise<Environment[]> {
    const { log } = this
    const needed = new Set<Environment>()
    for (const { name, layer } of layers) {
      for (const folder of new Set(log.environments.map((each) => each.layer))) {
        if (!layersDownTo(folder).includes(layer) || !layersAt(log, name, folder).every(reads)) continue
        for (const base of await this.beneath(name, folder))
          for (const each of layersAt(log, base, folder)) needed.add(each)
      }
    }
    return [...needed]
  }

  /** Of these layers, those that load on top of one of the others: in their own folder, or also in those below it. */
  async restingOn(
    bases: readonly Environment[],
    among: readonly Environment[],
    { orBelow = false } = {},
  ): Promise<Environment[]> {
    const rests = async ({ name, layer }: Environment) => {
      for (const base of bases.filter((each) => each.name !== name)) {
        const isBelow = orBelow && layersDownTo(base.layer).includes(layer)
        if (!isBelow && !layersDownTo(layer).includes(base.layer)) continue
        if ((await this.beneath(name, isBelow ? base.layer : layer)).includes(base.name)) return true
      }
      return false
    }
    const verdicts = await Promise.all(among.map(rests))
    return among.filter((_, index) => verdicts[index])
  }

  /** What a member must also be granted to load these layers, which they read or are about to. `me` must own it. */
  async lacking(me: string, member: Pick<Member, 'name' | 'person'>, layers: readonly Environment[]) {
    const { log } = this
    const reads = (each: Environment) =>
      layers.some(({ id }) => id === each.id) || !!log.personRole(each, member.person)
    const lacking = (await this.neededFor(layers, reads)).filter((each) => !reads(each))
    const foreign = lacking.find((each) => !log.may(me, 'owner', each))
    if (!foreign) return lacking
    const owners = listNames(log.holders(foreign, 'owner')) || 'an owner'
    const grant = commandAt(foreign, `auth grant ${foreign.name} ${member.name} --role read`)
    throw new CoffretError(
      'no-access',
      `${member.name} would need the base ${placeName(foreign)} too, which you do not own, so nothing was changed`,
      log.people.has(member.person)
        ? `Ask ${owners} to run ${grant} first.`
        : `Ask ${owners} to do this. Or add ${member.name} for another environment, and have them run ${grant}.`,
    )
  }
}

export const readGrant = (environment: Environment, member: string): Change => ({
  do: 'grant',
  environment: environment.id,
  member,
  role: 'read',
})
