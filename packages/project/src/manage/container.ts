import { existsSync, readFileSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { localBackend } from '@coffret/backend-local'
import { CoffretError, fileError, writeAtomically } from '@coffret/base'
import { makeFolders } from '@coffret/base/internal'
import { copyProject, eraseProject, look, placeName, refOf, Store } from '@coffret/vault/internal'
import { realFolder } from '../locate/locate.js'
import {
  DEFAULT_BACKEND,
  DEFAULT_FOLDER,
  PROJECT_FILE,
  readProjectFile,
  writeProjectFile,
} from '../locate/project-file.js'
import type { Project } from '../project.js'
import { copyGraph } from '../storage/graph-files.js'
import { findSchema, SCHEMA_FILE } from '../variables/schema-file.js'

/** Copies the encrypted vault, coffret.json and the schema to a folder that a container can mount. No key goes with it. */
export async function copyForContainer(project: Project, path: string, { replace = false } = {}): Promise<string> {
  const { context, location } = project
  const target = realFolder(resolve(context.cwd, path))
  const folder = join(target, DEFAULT_FOLDER)
  if (target === location.root || folder === project.storage.folder) {
    throw new CoffretError('usage', `${target} is the project itself`, 'Name another folder with --path.')
  }
  const backend = localBackend({ folder })
  const there = existsSync(join(target, PROJECT_FILE)) ? readProjectFile(target) : undefined
  // Only an earlier copy, which records its folder, is refreshed unasked: a second checkout may hold work of its own.
  if (there && (there.project !== location.id || there.folder === undefined)) {
    if (!replace) throw new CoffretError('failure', `${target} already holds a vault`, 'Add --force to replace it.')
    await eraseProject(backend)
  }
  try {
    makeFolders(target)
  } catch (error) {
    throw fileError(error, 'create', target)
  }
  await copyProject(project.store(), backend)
  copyGraph(project.isInRepository ? project.storage.folder : undefined, folder)
  const copied = await backend.listRefs('')
  const { environments } = (await look(new Store(backend, location.id))).log
  const closed = environments.filter((each) => !copied.includes(refOf(each)))
  if (closed.length > 0) context.warn(`left out, as you may not read them: ${closed.map(placeName).join(', ')}`)

  const schema = findSchema(location)
  if (schema) writeAtomically(join(target, SCHEMA_FILE), readFileSync(schema), { mode: 0o644 })
  else if (there) rmSync(join(target, SCHEMA_FILE), { force: true })
  const { id, environmentVariable } = location
  writeProjectFile(target, { project: id, backend: DEFAULT_BACKEND, folder: location.folder, environmentVariable })
  return target
}
