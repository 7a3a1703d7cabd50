import { spawnSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, it } from 'vitest'
import { scratch } from './support/index'

const SCRIPT = fileURLToPath(new URL('../scripts/check-imports.mjs', import.meta.url))

/** Checks a repository that has only these sources. */
function check(sources) {
  const root = scratch()
  for (const group of ['packages', 'apps']) mkdirSync(join(root, group))
  for (const [path, text] of Object.entries(sources)) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), text)
    writeFileSync(join(root, path.split('/src/')[0], 'package.json'), '{}')
  }
  const { status, stderr } = spawnSync(process.execPath, [SCRIPT, root], { encoding: 'utf8' })
  return [status, stderr.trim()]
}

it('passes imports that point down, and two ways to one file', () => {
  const sources = {
    'packages/project/src/project.ts': "import './keys/a.js'\nimport './context.js'",
    'packages/project/src/keys/a.ts': "import '../context.js'",
    'packages/project/src/context.ts': "import '@coffret/base'",
  }
  expect(check(sources)).toEqual([0, 'Imports point one way.'])
})

it('fails on a cycle, even through a type, a re-export and a late import', () => {
  const sources = {
    'apps/cli/src/a.ts': "import type {\n  B,\n} from './b.js'",
    'apps/cli/src/b.tsx': "export { c } from './c.js'",
    'apps/cli/src/c.ts': "export const c = () => import('./a.js')",
  }
  const cycle = ['a.ts', 'b.tsx', 'c.ts', 'a.ts'].map((file) => `apps/cli/src/${file}`).join(' -> ')
  expect(check(sources)).toEqual([1, `an import cycle: ${cycle}`])
})

it.each([
  ['packages/project/src/machine/a.ts', '../keys/b.js', 'points the wrong way'],
  ['packages/project/src/context.ts', './paths.js', 'points the wrong way'],
  ['packages/backend-s3/src/a.ts', '@coffret/crypto', 'points the wrong way'],
  ['packages/base/src/a.ts', '../../vault/src/a.js', 'leaves its package'],
])('fails where %s imports %s', (file, path, problem) => {
  expect(check({ [file]: `import type { A } from '${path}'` })).toEqual([
    1,
    `${file}: the import of ${path} ${problem}`,
  ])
})

it('fails on a folder of the client that has no place in the order', () => {
  const file = 'packages/project/src/extras/a.ts'
  expect(check({ [file]: '' })).toEqual([1, `${file} is in none of PROJECT_LAYERS`])
})
