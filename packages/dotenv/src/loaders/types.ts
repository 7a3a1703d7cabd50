import type { Lookup, Part } from './parts.js'

export type Values = ReadonlyMap<string, string>

/** One assignment of a file. */
export interface Definition {
  name: string
  /** "SOURCE line N", for messages. */
  place: string
  /** What the value is made of. A loader's quirks can make its result differ from what these give. */
  parts: Part[]
  /** The value without its quotes, for loaders that expand it as text. */
  text?: string
  /** The quote that it starts with, or none. */
  quote?: string
  /** The loader's own result, where `parts` cannot express it. `assign` sets another name on the way. */
  resolve?(lookup: Lookup, assign: (name: string, value: string) => void): string
}

/** A file's text, with line feeds alone. */
export interface Input {
  text: string
  placeOf(index: number): string
  /** For a line that stops the loader. */
  refuse(index: number, problem: string): Error
  warn(index: number, problem: string): void
  /** The plaintext of each value that dotenvx has encrypted. */
  decrypted: Values | undefined
}

export interface Loader {
  read(input: Input): Definition[]
  /** What an app gets for the names of these files, lowest first, when it starts with the caller's variables. */
  load(files: readonly (readonly Definition[])[], caller: Values): Map<string, string>
  /** Whether a file's value replaces the caller's. */
  overrides?: true
}
