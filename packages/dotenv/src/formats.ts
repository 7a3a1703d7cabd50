import type { Collector } from './collector.js'
import { readDocker, writeDocker } from './docker.js'
import { readJson, writeJsonMember } from './json.js'
import { readDotenv } from './read-dotenv.js'
import { readShell } from './read-shell.js'
import type { Entry, FileFormat, Written } from './types.js'
import { writeDotenv } from './write-dotenv.js'
import { writeShell } from './write-shells.js'

interface Codec {
  read(found: Collector, source: string): void
  write(entry: Entry): Written
  /** To a shell and to Docker, a carriage return can be part of a value. */
  keepsReturns?: true
}

export const CODECS: Record<FileFormat, Codec> = {
  dotenv: { read: readDotenv, write: writeDotenv },
  json: { read: readJson, write: writeJsonMember },
  shell: { read: readShell, write: writeShell, keepsReturns: true },
  docker: { read: readDocker, write: writeDocker, keepsReturns: true },
}

/** The formats that can be both read and written. */
export const FILE_FORMATS: readonly FileFormat[] = /* @__PURE__ */ Object.keys(CODECS) as FileFormat[]
