import { readdirSync, readFileSync } from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { root, workspaces } from './lib/workspace.mjs'

const LEAF = ['base']
const ADAPTER = [...LEAF, 'backend']
const ADAPTERS = ['backend-http', 'backend-local', 'backend-redis', 'backend-s3']
const CI_PLUGINS = ['github', 'gitlab', 'circleci', 'azure', 'buildkite'].map((name) => `plugin-ci-${name}`)
const CORE = [...ADAPTER, 'crypto', 'dotenv', 'schema', 'vault']

/** What each package's source may import. Adapters see only bytes, and the vault sees only the interface. */
const ALLOWED = {
  base: [],
  backend: LEAF,
  crypto: LEAF,
  dotenv: LEAF,
  schema: LEAF,
  ...Object.fromEntries(ADAPTERS.map((name) => [name, ADAPTER])),
  vault: [...ADAPTER, 'crypto'],
  'hash-cache': LEAF,
  leaks: LEAF,
  files: [...ADAPTER, 'crypto', 'hash-cache', 'vault'],
  compat: [...CORE, 'files'],
  plugin: ADAPTER,
  ...Object.fromEntries(CI_PLUGINS.map((name) => [name, [...LEAF, 'dotenv', 'plugin']])),
  project: [...CORE, ...ADAPTERS, 'compat', 'files'],
  env: [...CORE, 'compat', 'project'],
  cli: [...CORE, ...CI_PLUGINS, 'backend-http', 'compat', 'files', 'hash-cache', 'leaks', 'plugin', 'project'],
  server: [...ADAPTER, 'backend-http', 'crypto', 'dashboard', 'vault'],
  dashboard: [],
}

const IMPORT = /(?:^(?:import|export|\}) (?:[^'\n]* )?from |^import |\bimport\(|\brequire\()'([^']+)'/gm

const CIPHER = /\b(create(Cipher|Decipher)iv|publicEncrypt|privateDecrypt|libsodium-wrappers)\b/

function problemWith(folder, file, path) {
  if (path.startsWith('.'))
    return relative(folder, resolve(dirname(file), path)).startsWith('..') && 'leaves its package'
  const other = /^@coffret\/([^/]+)/.exec(path)?.[1]
  return other && !ALLOWED[basename(folder)].includes(other) && 'points the wrong way'
}

const problems = []
for (const { folder } of workspaces()) {
  const name = basename(folder)
  const source = join(folder, 'src')
  if (!ALLOWED[name]) {
    problems.push(`${name} is not listed in scripts/check-imports.mjs`)
    continue
  }
  for (const file of readdirSync(source, { recursive: true }).filter((each) => /\.[cm]?tsx?$/.test(each))) {
    const full = join(source, file)
    const text = readFileSync(full, 'utf8')
    if (name !== 'crypto' && CIPHER.test(text))
      problems.push(`${relative(root, full)}: only @coffret/crypto calls a cipher`)
    for (const [, path] of text.matchAll(IMPORT)) {
      const problem = problemWith(folder, full, path)
      if (problem) problems.push(`${relative(root, full)}: the import of ${path} ${problem}`)
    }
  }
}
console.error(problems.join('\n') || 'Imports point one way.')
process.exitCode = problems.length > 0 ? 1 : 0
