// Times are Unix milliseconds.

export interface Environment {
  id: string
  name: string
  /** The subfolder whose layer this is; empty for the root. */
  layer: string
  personal: boolean
  /** 0 while nothing is stored. */
  version: number
  updatedAt: number | null
  access: { name: string; role: string }[]
}

export interface Version {
  id: string
  number: number
  time: number
  author: string | null
  current: boolean
  /** Only vaultdotenv's clients tell the server which names changed. */
  changes: string[]
  restores: number | null
}

export interface Device {
  id: string
  name: string
  kind: string
  admin: boolean
  unconfirmed?: boolean | undefined
  fingerprint: string
  /** A key that was removed may be blocked as well. */
  blocked?: boolean
  status: 'pending' | 'approved' | 'blocked' | 'revoked'
  since: number
  lastSeen: number | null
}

export type DeviceAction = 'approve' | 'block' | 'unblock'

/** A project of either kind, as the dashboard shows it to an account that it is linked to. */
export interface ProjectView {
  id: string
  kind: 'coffret' | 'vaultdotenv'
  name: string
  /** The key of a viewer who is no admin of the project, and so sees only what that key may. */
  member?: string | undefined
  environments(): Promise<Environment[]>
  /** Newest first, below the number `before`. */
  versions(environment: string, before: number | undefined, limit: number): Promise<Version[]>
  devices(): Promise<Device[]>
  change(device: Device, action: DeviceAction): Promise<void>
}
