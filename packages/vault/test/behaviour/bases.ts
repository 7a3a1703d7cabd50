import { expect, it } from 'vitest'
import * as vault from '../../src/internal'
import { signBase } from '../../src/versions/base'
import { refusal } from './team'

export function basesBehaviour(found) {
  const extend = async (person, base) => vault.setBase(person.session, await person.environment(), base)

  it('loads a base beneath, and every way of gaining the environment gains the base', async () => {
    const { alice } = await found()
    await alice.write({ A: 'base', B: 'base' }, 'staging')
    await alice.write({ B: 'own' })
    const early = await alice.add('early', 'write')
    expect((await extend(alice, 'staging')).grants.map(({ member }) => member.name)).toEqual(['early'])
    const token = await alice.add('ci', 'read', { kind: 'token' })
    const late = await alice.add('late')
    expect((await alice.grant(late, 'write')).bases.map(({ name }) => name)).toEqual(['staging'])

    await late.write({ C: 'late' })
    for (const each of [early, token, late]) expect(await each.read()).toEqual({ A: 'base', B: 'own', C: 'late' })
    await expect(late.write({ A: 'x' }, 'staging')).rejects.toEqual(refusal('no-access'))
    await expect(vault.deleteEnvironment(alice.session, await alice.environment('staging'))).rejects.toEqual(
      refusal('failure', 'is the base of production'),
    )
    expect(await alice.errors()).toEqual([])
  })

  it('refuses a base that a writer, and not an owner who reads it, has put there', async () => {
    const team = await found()
    const { alice } = team
    const bob = await alice.add('bob', 'write')
    const [production, staging] = [await alice.environment(), await alice.environment('staging')]
    const honest = signBase(alice.key, await alice.log(), production, production)
    const claims = [
      signBase(bob.key, await bob.log(), production, staging),
      { ...honest, name: 'staging', family: staging.family },
    ]
    for (const claim of claims) {
      await vault.writeEnvironment(
        bob.session,
        production,
        (next) => void Object.assign(next, { bases: [claim], note: 'x' }),
      )
      // An honest write on top does not vouch for it.
      await alice.write({ A: claim.signature })
      await expect(alice.read()).rejects.toEqual(refusal('integrity', 'no owner who reads that chose it'))
    }
    const carol = await alice.add('carol', 'read')
    expect((await alice.log()).may(carol.fingerprint, 'read', staging)).toBe(false)
    await extend(alice, undefined)
    expect(Object.keys(await carol.read())).toEqual(['A'])
  })
}
