import { useState } from 'preact/hooks'
import { Name } from '#dashboard/parts/text.js'
import { type Place, useApp } from '../app.js'
import type { Reply } from '../connection.js'
import { Consent } from '../parts/consent.js'
import { Check, Checks, Radios, Select, Text } from '../parts/fields.js'

export type Person = Reply<'people'>[number]
export type Request = Reply<'requests'>[number]
type Role = NonNullable<Place['role']>

const ROLES: [Role, string][] = [
  ['read', 'Read'],
  ['write', 'Write'],
  ['owner', 'Owner'],
]

/** A grant by name covers every layer, so the caller must own them all. */
function useOwnedNames() {
  const { places } = useApp().project
  const names = [...new Set(places.filter(({ personal }) => !personal).map(({ name }) => name))]
  return names
    .filter((name) => places.every((each) => each.name !== name || each.role === 'owner'))
    .map((name) => [name, name] as const)
}

export function ChangeRole({ person, place, close }: { person: Person; place: Place; close(): void }) {
  const { places } = useApp().project
  const held = person.roles[place.id] ?? 'none'
  const [role, setRole] = useState<Role | 'none'>(held)
  const [everyLayer, setEveryLayer] = useState(false)
  const address = { member: person.fingerprint, environment: place.id }
  const input = role === 'none' ? address : { ...address, role, everyLayer }
  const isRevoking = role === 'none' && held !== 'none'
  return (
    <Consent
      title={<Name>{`${person.name} in ${place.label}`}</Name>}
      submit={isRevoking ? 'Revoke' : 'Grant'}
      action={role === 'none' ? 'revoke' : 'grant'}
      input={role !== held || (everyLayer && role !== 'none') ? input : undefined}
      danger={isRevoking}
      close={close}
    >
      <Radios<Role | 'none'>
        label="Role"
        value={role}
        set={setRole}
        options={[['none', 'No access'], ...ROLES.slice(0, person.kind === 'token' ? 1 : undefined)]}
      />
      {role !== 'none' && places.some((each) => each.name === place.name && each.id !== place.id) && (
        <Check checked={everyLayer} set={setEveryLayer}>
          In the layers of every folder
        </Check>
      )}
    </Consent>
  )
}

export function NewToken({ close }: { close(): void }) {
  const [name, setName] = useState('')
  const [environments, setEnvironments] = useState<string[]>([])
  const input = name.trim() && environments[0] ? { name: name.trim(), environments } : undefined
  return (
    <Consent title="Make a token" submit="Make token" action="token" input={input} close={close}>
      <Text label="Name" value={name} set={setName} hint="A token only reads. It is for CI or a server." first />
      <Checks label="It may read" options={useOwnedNames()} chosen={environments} set={setEnvironments} />
    </Consent>
  )
}

export function Approve({ request, people, close }: { request: Request; people: Person[]; close(): void }) {
  const { isAdmin } = useApp().project
  const owned = useOwnedNames()
  const holders = people.filter(({ kind, isMe }) => (kind === 'person' || kind === 'device') && (isAdmin || isMe))
  const [fingerprint, setFingerprint] = useState('')
  const [person, setPerson] = useState(isAdmin ? '' : (holders[0]?.fingerprint ?? ''))
  const [environments, setEnvironments] = useState<string[]>([])
  const [role, setRole] = useState<Role>('write')
  const isWhole = fingerprint.trim().replace('SHA256:', '').length >= 43
  const input = { id: request.id, fingerprint, environments, role, person: person || undefined }
  const options = holders.map(({ fingerprint, name }) => [fingerprint, `Another key of ${name}'s`] as const)
  return (
    <Consent
      title={<Name>{`Approve ${request.name}`}</Name>}
      submit="Approve"
      action="approve"
      input={isWhole && (person || environments[0]) ? input : undefined}
      close={close}
    >
      <Text
        label="The fingerprint that its owner sent you"
        value={fingerprint}
        set={setFingerprint}
        hint="Anyone who can write to the vault can ask under any name, so get it from them, by chat or in person. coffret device register printed it."
        first
      />
      <Select
        label="It is"
        value={person}
        set={setPerson}
        options={isAdmin ? [['', 'A new member'], ...options] : options}
      />
      {!person && (
        <>
          <Checks label="Environments" options={owned} chosen={environments} set={setEnvironments} />
          <Radios<Role> label="Role" value={role} set={setRole} options={ROLES} />
        </>
      )}
    </Consent>
  )
}

export function Offboard({ person, close }: { person: Person; close(): void }) {
  const [allowOwnerless, allow] = useState(false)
  return (
    <Consent
      title={<Name>{`Remove ${person.name}?`}</Name>}
      submit="Remove"
      action="offboard"
      input={{ member: person.fingerprint, allowOwnerless }}
      danger
      close={close}
      done={() => location.assign('#/rotation')}
    >
      {person.isLastOwner && (
        <Check checked={allowOwnerless} set={allow}>
          Go ahead, though an environment is left without an owner
        </Check>
      )}
    </Consent>
  )
}
