import { posix } from 'node:path'
import { CoffretError } from '@coffret/base'
import type { PrivateKey } from '@coffret/crypto'
import { validate } from '@coffret/schema'
import { done, layersAt, placeName, readLayers, runTask } from '@coffret/vault/internal'
import { flatten } from '../variables/flatten.js'
import { Resolver } from '../variables/resolver.js'
import { noValues } from '../variables/withheld.js'
import { orUndefined, type Report } from './report.js'
import type { Side } from './side.js'

/** What `run` would give for a name in a folder, from an empty shell. Undefined if it does not load with this key. */
function load(side: Side, key: PrivateKey, name: string, folder: string) {
  return orUndefined(async () => {
    if (!side.store) return undefined
    const { snapshots } = await runTask(readLayers(side.store, { names: [name], folder }, () => done(key)))
    const variables = flatten(snapshots)
    const schema = side.schemaFor(folder)
    const defaults = new Map(schema?.variables.map((each) => [each.name, each.default]))
    const resolve = (fromShell: (name: string) => string | undefined) => {
      const outside = (each: string) => defaults.get(each) ?? fromShell(each)
      const resolver = new Resolver(variables, { outside, givesWay: () => false })
      const values = noValues()
      for (const [each, definition] of variables) {
        const outcome = resolver.outcomeOf(definition)
        if (typeof outcome === 'string') values[each] = outcome
      }
      return values
    }
    const values = resolve(() => undefined)
    const rows = schema ? validate(schema, values, { environments: [name] }).rows : []
    return {
      variables,
      values,
      resolve,
      faults: rows.filter(({ status }) => status === 'missing' || status === 'invalid'),
    }
  })
}

/** What only shows once the layers lie on each other: templates that break, the schema, and code that comes in by a detour. */
async function reviewLoad(report: Report, before: Side, after: Side, key: PrivateKey, name: string, layer: string) {
  const [was, is] = [await load(before, key, name, layer), await load(after, key, name, layer)]
  if (!is) return
  const place = placeName({ name, layer })
  const look = `Merge the target into the branch; \`coffret validate -e ${name}\`${layer && ` in ${layer}`} then says why.`
  // A name that the vault never had may come from the reader's shell.
  const withShell = is.resolve((each) => (was?.variables.has(each) ? undefined : 'x'))
  for (const each of is.variables.keys()) {
    if (each in is.values || (was?.variables.has(each) && !(each in was.values))) continue
    if (each in withShell)
      report.warn(`the template of ${each} in ${place} needs a variable that the vault does not set`)
    else report.fail(new CoffretError('invalid', `the template of ${each} would have no result in ${place}`, look))
  }
  for (const { name: each, status } of is.faults) {
    if (was?.faults.some((fault) => fault.name === each && fault.status === status)) continue
    if (status === 'invalid')
      report.fail(new CoffretError('invalid', `${each} would not fit the schema in ${place}`, look))
    else if (was && each in was.values)
      report.fail(new CoffretError('invalid', `${each} is required, and would be gone from ${place}`, look))
    else report.warn(`the schema requires ${each}, which ${place} does not set`)
  }
  const listed = report.topics.flatMap(({ changes }) =>
    changes.filter(({ what, kind }) => what === 'variable' && kind !== 'removed'),
  )
  for (const [each, value] of Object.entries(is.values)) {
    if (!was || value === was.values[each] || listed.some((item) => item.name === each)) continue
    if (report.runsCode(each))
      report.warn(`${each} can run code, and changes in ${place} through a template, a base or a layer`)
  }
}

export async function reviewLoads(report: Report, before: Side, after: Side, key: PrivateKey): Promise<void> {
  const { log } = after
  if (!log) return
  const schemaFolders = after.schemaPaths.map((path) => posix.dirname(path).replace(/^\.$/, ''))
  const layers = [...(before.log?.environments ?? []), ...log.environments].map(({ layer }) => layer)
  // A personal environment is not meant to load alone.
  for (const name of new Set(log.environments.filter(({ personal }) => !personal).map(({ name }) => name))) {
    for (const folder of new Set([...layers, ...schemaFolders])) {
      if (layersAt(log, name, folder).length > 0) await reviewLoad(report, before, after, key, name, folder)
    }
  }
}
