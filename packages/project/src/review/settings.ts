import { CoffretError } from '@coffret/base'
import type { Variable } from '@coffret/schema'
import { withoutCredentials } from '../backend-url.js'
import { PROJECT_FILE } from '../locate/project-file.js'
import { differences, type Item, orUndefined, type Report } from './report.js'
import type { Side } from './side.js'

/** The files of a vault that tell git how to treat it. */
const GIT_FILES = ['.gitattributes', '.gitignore']

export function reviewProjectFile(report: Report, before: Side, after: Side): void {
  const [was, is] = [before, after].map(({ file }) => {
    const { project, backend, folder } = file ?? {}
    const shown = { project, backend: backend && withoutCredentials(backend), folder }
    return new Map(Object.entries(shown).flatMap(([name, text]) => (text === undefined ? [] : [[name, text]])))
  }) as [Map<string, string>, Map<string, string>]
  const changes = differences('setting', was, is)
  const [had, has] = [before, after].map(({ tree }) => tree.blobs.has(PROJECT_FILE))
  if (before.file && after.file) {
    const { backend, project } = after.file
    if (backend !== before.file.backend) {
      if (was.get('backend') === is.get('backend'))
        changes.push({ what: 'setting', kind: 'changed', name: 'backend', detail: 'its credentials' })
      report.warn('the backend changes: every checkout will read from the new one, and send it their credentials')
    }
    if (project !== before.file.project) {
      const hint = 'Each machine refuses it until `coffret trust` is run there, and every token must be made again.'
      report.fail(new CoffretError('integrity', `${PROJECT_FILE} would name another project`, hint))
    }
    for (const path of after.vault === before.vault && after.vault
      ? GIT_FILES.map((name) => `${after.vault}/${name}`)
      : []) {
      const [old, next] = [before, after].map(({ tree }) => tree.blobs.get(path))
      if (old !== next)
        changes.push({ what: 'setting', kind: !old ? 'added' : !next ? 'removed' : 'changed', name: path })
    }
  }
  if (had && !has) {
    report.fail(
      new CoffretError('not-found', `${PROJECT_FILE} would be deleted`, 'Nobody could load the project after that.'),
    )
  }
  report.add({
    type: 'project',
    title: PROJECT_FILE,
    kind: had === has ? 'changed' : has ? 'added' : 'removed',
    changes,
    signers: [],
  })
}

/** Only the names of the fields are shown: a default is a value. */
function declarationChanges(before: readonly Variable[], after: readonly Variable[]): Item[] {
  const keyOf = ({ name, section }: Variable) => JSON.stringify([name, section])
  const [old, next] = [before, after].map((list) => new Map(list.map((each) => [keyOf(each), each])))
  return [...new Map([...(next ?? []), ...(old ?? [])])].flatMap(([key, { name, section }]): Item | [] => {
    const [was, is] = [old?.get(key), next?.get(key)]
    const fields = (Object.keys({ ...was, ...is }) as (keyof Variable)[]).filter(
      (field) => field !== 'name' && JSON.stringify(was?.[field]) !== JSON.stringify(is?.[field]),
    )
    if (was && is && fields.length === 0) return []
    const kind = !was ? 'added' : !is ? 'removed' : 'changed'
    return { what: 'declaration', kind, name, section, detail: (is && fields.join(', ')) || undefined }
  })
}

export async function reviewSchemas(report: Report, before: Side, after: Side, conflicts: string[]): Promise<void> {
  for (const path of new Set([...after.schemaPaths, ...before.schemaPaths])) {
    const [old, next] = [before, after].map(({ tree }) => tree.blobs.get(path))
    if (old === next || conflicts.includes(path)) continue
    const was = (await orUndefined(() => before.schemaIn(path)))?.variables ?? []
    const is = next ? (await report.attempt(() => after.schemaIn(path)))?.variables : []
    if (!is) continue
    const kind = !old ? 'added' : !next ? 'removed' : 'changed'
    report.add({ type: 'schema', title: path, kind, changes: declarationChanges(was, is), signers: [] })
    for (const { name, default: given, sensitive } of is) {
      const earlier = was.find((each) => each.name === name)
      if (given !== undefined && given !== earlier?.default && report.runsCode(name)) {
        report.warn(`${name} can run code, and gets a new default in ${path}`)
      }
      if (sensitive === false && earlier?.sensitive !== false) {
        report.warn(
          `${path} marks ${name} as not sensitive, so CI logs will not mask it and \`coffret scan\` will pass over it`,
        )
      }
    }
  }
}
