import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { CoffretError } from '@coffret/base'
import type { AccessLog } from '@coffret/vault/internal'
import { personalEnvironment } from '../locate/choice.js'
import { userFolder } from '../machine/folders.js'
import { readNote, remove, writeNote } from '../machine/notes.js'
import type { Project } from '../project.js'

type At = Pick<Project, 'context' | 'location'>

/** The member's personal environment, or one that an admin made for them, as `migrate dotenc` does. */
export function ownEnvironment(log: AccessLog, member: string, folders: readonly string[]): string | undefined {
  const madeForThem = () =>
    log.environments.find(
      (each) =>
        each.name === log.nameOf(member) &&
        folders.includes(each.layer) &&
        log.everyone.get(each.creator)?.admin &&
        log.personRole(each, log.personOf(member)) === 'owner',
    )
  return personalEnvironment(log, member, folders) ?? madeForThem()?.name
}

function notePath({ context, location }: At): string | undefined {
  const folder = userFolder(context.env, 'state')
  return folder && join(folder, 'projects', location.id, 'personal.json')
}

/** Whether apps on this machine get the personal environment on top of development, as they got a .env.local. */
export function isPersonalByDefault(project: At): boolean {
  const path = notePath(project)
  return !!path && existsSync(path) && readNote(path)?.byDefault === true
}

export function setPersonalByDefault(project: At, byDefault: boolean): void {
  const path = notePath(project)
  if (path && byDefault) writeNote(path, { byDefault }, { durable: true })
  else if (path) remove(path)
  if (isPersonalByDefault(project) === byDefault) return
  throw new CoffretError('failure', 'this machine has no folder to keep that setting in', 'Set COFFRET_HOME.')
}
