import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { CoffretError, fileError, newerFormat, readIfPresent, syncFolder } from '@coffret/base'
import { discard, namesIn, writePrivate } from '@coffret/base/internal'
import { encrypt, parsePublicKey, randomBytes } from '@coffret/crypto'
import { look, shape } from '@coffret/vault/internal'
import { capture } from './capture.js'
import { type Change, type Conflict, changeOf } from './changes.js'
import type { Found } from './disk/folder.js'
import { notInHistory } from './history.js'
import type { Job } from './job.js'
import { noteMarks } from './machine/marks.js'
import { openNote } from './machine/resume.js'
import { place, type Step, sparingKeys } from './place.js'
import type { Rule } from './rules.js'
import { markOf, markOfEntry } from './store/entries.js'
import { contentOf, type Entry, isEntry, modeOf } from './store/format.js'
import { Objects } from './store/objects.js'
import { Packer } from './store/packer.js'

const FORMAT = 1
const LIST = 'files.age'
const isList = shape.fields({ format: shape.count, time: shape.time, entries: shape.listOf(isEntry) })

export interface Backup {
  id: string
  time: string
  paths: string[]
}

function keep(path: string, bytes: string | Uint8Array): void {
  try {
    writePrivate(path, bytes, true)
  } catch (error) {
    throw fileError(error, 'create', dirname(path))
  }
}

const objectsIn = (folder: string) =>
  new Objects(
    {
      getObjects: async (keys) => keys.map((key) => readIfPresent(join(folder, key))),
      async putObjects(objects) {
        for (const { key, bytes } of objects) keep(join(folder, key), bytes)
      },
    },
    '',
    true,
  )

/**
 * Keeps these files, encrypted for the environment's readers, on this machine: a member who only reads has no other
 * place. Returns the backup's id once it is durable.
 */
export async function backUp(job: Job, files: readonly { path: string; found: Found }[]): Promise<string> {
  const parent = job.own('stateFolder', 'backups')
  if (parent === undefined) {
    throw new CoffretError(
      'failure',
      'there is no folder to keep a backup in, so nothing was replaced',
      'Set COFFRET_HOME.',
    )
  }
  const time = new Date().toISOString()
  const id = `${time.replace(/\D/g, '').replace(/^\d{8}/, '$&-')}-${randomBytes(2).toString('hex')}`
  const packer = new Packer(objectsIn(join(parent, id)))
  try {
    const entries: Entry[] = []
    for (const file of files) {
      const taken = await capture(job, packer, file)
      if (!taken) {
        throw new CoffretError('failure', `${file.path} keeps changing`, 'Stop what writes it.')
      }
      entries.push('link' in taken.entry ? taken.entry : { ...taken.entry, cuts: undefined })
    }
    await packer.flush()
    // An unpushed edit of another environment's file is still that environment's when a restore brings it back.
    for (const other of job.others) {
      const edits = entries.filter(({ path }) => other.files.has(path) && !job.synced.files.has(path))
      noteMarks(other.folder, edits.map(markOfEntry))
    }
    const { view, environment } = job.snapshot
    const readers = view.log.holders(environment, 'read').map(({ key }) => parsePublicKey(key))
    const list = encrypt(Buffer.from(JSON.stringify({ format: FORMAT, time, entries })), readers)
    keep(join(parent, id, LIST), list)
    for (const folder of [parent, join(parent, '..')]) syncFolder(folder)
    return id
  } catch (error) {
    await packer.settle()
    discard(join(parent, id))
    if (!(error instanceof CoffretError)) throw error
    throw new CoffretError(error.code, `no backup could be kept, so nothing was replaced: ${error.reason}`, error.hint)
  }
}

/** Newest first. One without its list was never finished. */
function idsOf(job: Job): { id: string; folder: string }[] {
  const parent = job.own('stateFolder', 'backups')
  const all = parent === undefined ? [] : namesIn(parent).map((id) => ({ id, folder: join(parent, id) }))
  return all.filter(({ folder }) => existsSync(join(folder, LIST))).sort((a, b) => (a.id < b.id ? 1 : -1))
}

/** A backup from before the member's key was replaced opens only with the old one. */
async function openList(job: Job, path: string) {
  const { key, store } = job.options.session
  const list = openNote(path, key, shape.isObject)
  if (list) return list
  for (const former of store.memory.formerKeys?.((await look(store)).log) ?? []) {
    const opened = openNote(path, former, shape.isObject)
    if (opened) return opened
  }
  return undefined
}

async function readList(job: Job, folder: string) {
  const list = await openList(job, join(folder, LIST))
  if (shape.count(list?.format) && list.format > FORMAT) throw newerFormat(folder, list.format, FORMAT)
  return isList(list) ? list : undefined
}

export async function listBackups(job: Job): Promise<Backup[]> {
  const backups: Backup[] = []
  for (const { id, folder } of idsOf(job)) {
    const list = await readList(job, folder)
    if (list) backups.push({ id, time: list.time, paths: list.entries.map(({ path }) => path) })
    else job.warn(`the backup ${id} is damaged, or was made for other keys`)
  }
  return backups
}

function findBackup(job: Job, start: string | undefined) {
  const [found, another] = idsOf(job).filter(({ id }) => id.startsWith(start ?? ''))
  if (found && (start === undefined || !another)) return found
  const reason =
    start === undefined ? 'there is no backup on this machine' : `${start} does not match exactly one backup`
  throw new CoffretError('not-found', reason, '`coffret files restore --list` shows those of an environment.')
}

export function deleteBackup(job: Job, id: string): void {
  discard(findBackup(job, id).folder)
}

export interface Restored {
  id: string
  changes: Change[]
  conflicts: Conflict[]
  /** Holds what the restore itself replaced, if the vault does not. */
  backup: string | undefined
}

export interface RestoreOptions {
  /** Told what is tracked, just before any file is written. */
  beforeCreating?: ((rules: readonly Rule[]) => void) | undefined
}

export async function restore(job: Job, start: string | undefined, options: RestoreOptions): Promise<Restored> {
  const { id, folder } = findBackup(job, start)
  const list = await readList(job, folder)
  if (!list) {
    const reason = `the backup ${id} is damaged, or was made for other keys`
    const hint = 'Set COFFRET_IDENTITY to the key that you had when it was made, and COFFRET_PASSPHRASE if it has one.'
    throw new CoffretError('integrity', reason, hint)
  }
  const due: (Step & { syncedMark: string | undefined })[] = []
  for (const entry of list.entries) {
    const { path } = entry
    const found = job.folder.find(path)
    const local = found && (await job.read(path, found))
    if (local?.content === contentOf(entry) && local.mode === modeOf(entry)) continue
    const isSynced = local && local.content === job.synced.files.get(path)?.[1]
    const syncedMark = isSynced ? markOf(path, local.content) : undefined
    due.push({ path, expected: found, entry, mode: modeOf(entry), syncedMark })
  }
  const steps = sparingKeys(job, due)
  await job.readVersion()
  const lost = await notInHistory(
    job,
    steps.flatMap(({ syncedMark }) => syncedMark ?? []),
  )
  const atRisk = steps.flatMap(({ path, expected: found, syncedMark }) =>
    found && (!syncedMark || lost.has(syncedMark)) ? { path, found } : [],
  )
  const backup = atRisk.length > 0 ? await backUp(job, atRisk) : undefined
  if (steps.length > 0) options.beforeCreating?.(steps.flatMap(({ path, expected }) => (expected ? [] : { path })))
  const changes: Change[] = []
  const blocked = await place(job, objectsIn(folder), steps, ({ path, expected }) => {
    changes.push(changeOf(path, expected, true))
  })
  return { id, changes, conflicts: blocked.map(({ path }) => ({ path, kind: 'blocked' })), backup }
}
