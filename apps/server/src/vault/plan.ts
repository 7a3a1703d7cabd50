import type { Compilable } from 'kysely'

export interface Swap {
  name: string
  expected: string[]
  next: string[]
  /** The writer's word that the new head brings back this version. */
  rollback: number | undefined
}

/** What is stored with a swap, or not at all. */
export interface Plan {
  statements: Compilable[]
  done?(): void
}
