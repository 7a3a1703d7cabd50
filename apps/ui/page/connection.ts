// The page's pass lives in this module alone. Nothing is put in a cookie or in storage, so a reload forgets it.
import { Refusal } from '#dashboard/parts/requests.js'
import type { Pass } from '../src/http/gate.js'
import type { ROUTES } from '../src/routes/index.js'

type Routes = typeof ROUTES
export type RouteName = keyof Routes
export type Input<Name extends RouteName> = Parameters<Routes[Name]['answer']>[1] & { folder?: string | undefined }
export type Reply<Name extends RouteName> = Awaited<ReturnType<Routes[Name]['answer']>>

/** Why the page shows nothing. */
export type Lock = 'no-link' | 'used' | 'left' | 'ended'

let pass: Pass | undefined
let onLocked: (why: Lock) => void = () => {}
let isActive = false

for (const type of ['pointerdown', 'keydown', 'wheel']) {
  addEventListener(type, () => (isActive = true), { capture: true, passive: true })
}

function post(name: string, body: object, keepalive = false): Promise<Response | undefined> {
  const headers = { 'content-type': 'application/json', ...(pass && { authorization: `Bearer ${pass.token}` }) }
  return fetch(`/api/${name}`, { method: 'POST', headers, body: JSON.stringify(body), keepalive }).catch(
    () => undefined,
  )
}

function lock(why: Lock): Refusal {
  if (pass) onLocked(why)
  pass = undefined
  return new Refusal(401, 'This page is locked.')
}

/** Trades the link's secret for a pass. */
export async function enter(secret: string, locked: (why: Lock) => void): Promise<Lock | undefined> {
  const response = await post('enter', { secret })
  if (!response?.ok) return response ? 'used' : 'ended'
  pass = await response.json()
  onLocked = locked
  return undefined
}

export function leave(): void {
  if (pass) post('leave', {}, true)
  lock('left')
}

/** Reports whether the user is still here, and makes sure that the program on this port is still ours. */
export async function hello(): Promise<void> {
  const greeting = { isActive }
  isActive = false
  // A change of network makes a browser drop what is under way, on loopback too.
  const response = pass && ((await post('hello', greeting)) ?? (await post('hello', greeting)))
  if (!pass || response?.headers.get('x-coffret-proof') !== pass.proof) throw lock('ended')
}

const sentence = (text: string) => `${text}${/[.?]$/.test(text) ? '' : '.'}`

export async function ask<Name extends RouteName>(
  name: Name,
  input: Input<Name>,
): Promise<{ data: Reply<Name>; warnings: string[] }> {
  // No value is sent to whatever has taken the port since the server ended.
  await hello()
  const response = await post(name, input)
  const answer = await response?.json().catch(() => undefined)
  if (!response || !answer)
    throw new Refusal(0, 'Coffret did not answer. Check whether that was done before you try again.')
  if (response.ok) return answer
  throw new Refusal(response.status, [sentence(answer.reason), answer.hint].filter(Boolean).join('\n'))
}
