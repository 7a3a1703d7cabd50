import type { PrivateKey } from './private-key.js'
import type { PublicKey } from './public-key.js'

/** All that can be asked of a key that another process holds. `data` is base64, as is the answer. */
export type KeyRequest =
  | { do: 'sign'; context: string; data: string }
  | { do: 'unwrap'; args: string[]; data: string }
  | { do: 'unwrap-dotenc'; data: string }

/** Answers as `answerWith` does. Undefined is for data that was not made for the key. */
export type Holder = (request: KeyRequest) => Buffer | undefined

// Registered, because bundles each carry a copy of this module and may pass keys to one another.
const HOLDER = /* @__PURE__ */ Symbol.for('coffret.key-holder')

/** A key that signs and unwraps like any other, though its secret is elsewhere. */
export function heldKey(publicKey: PublicKey, holder: Holder): PrivateKey {
  return Object.freeze(Object.defineProperty({ publicKey }, HOLDER, { value: holder }))
}

export const holderOf = (key: PrivateKey): Holder | undefined => (key as { [HOLDER]?: Holder })[HOLDER]
