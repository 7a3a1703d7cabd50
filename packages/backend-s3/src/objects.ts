export interface Found {
  bytes: Uint8Array
  etag: string
}

export interface Written {
  etag: string
  /** A lifecycle rule will delete the object. */
  expires: boolean
}

export interface Entry {
  key: string
  size: number
}

export type Condition = { IfNoneMatch: '*' } | { IfMatch: string }
