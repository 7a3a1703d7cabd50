import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { User } from '../../../test/support/cli.js'
import { BUILDS, MODE_FLAGS, mayLeadOn, OPTIMISERS, SERVERS } from '../src/variables/tools/names/index.js'
import { Plan } from '../src/variables/tools/plan.js'

const repository = new User()
const scripts = (folder, name, given) =>
  repository.write(`${folder}/package.json`, `\ufeff${JSON.stringify({ name, scripts: given })}`)
scripts('.', 'root', {
  build: 'tsc -b && vite build',
  dev: 'vite',
  rooted: 'node seed.js',
  start: 'next start',
  e2e: 'next build && playwright test',
  seeded: 'vite build',
  preseeded: 'node seed.js',
  vue: 'run-p type-check "build {@}" --',
  'type-check': 'vue-tsc --build',
  both: 'npm run build && npm run build -- --mode staging',
  circle: 'npm run circle -- more',
  all: 'turbo run build',
  pair: '(cd apps/web && npm run build) && (cd apps/api && npm run deploy)',
  after: '(cd apps/web && npm run release) && npm run release',
  release: 'node seed.js',
  placed: 'run-s "build {1}" --',
  braces: 'run-s build db:{seed,reset}',
})
scripts('apps/web', 'web', {
  build: 'cross-env A=1 next build',
  release: 'next build',
  migrate: 'prisma migrate reset',
  deploy: 'next build',
  ship: 'next build',
  nested: 'next build',
  deep: 'next build',
  rooted: 'next build',
  beside: 'next build',
  served: 'next build',
  start: 'next start',
})
scripts('apps/api', 'api', { deploy: 'prisma migrate deploy', 'type-check': 'node seed.js' })
scripts('apps/web/e2e', 'e2e', { nested: 'playwright test' })
scripts('packages/a/b/c/d', 'deep', { deep: 'node seed.js' })
repository.write('apps/web/turbo.json', '{ "tasks": { "ship": { "dependsOn": ["migrate"] } } }')
scripts('packages/group/lib', 'lib', { build: 'tsc' })
repository.write(
  'pnpm-workspace.yaml',
  `packages: # ours\r\n- apps/*\r\n\r\n- "apps/*/e2e"\r\n- 'packages/**'\r\ncatalog:\r\n  a: 1\r\n`,
)
repository.write(
  'turbo.json',
  `{ // tasks
    "tasks": {
      "release": { "dependsOn": ["^migrate"], }, "//#rooted": {},
      "beside": { "with": ["web#migrate"] }, "served": { "dependsOn": ["start"] },
    } }`,
)
repository.write('build.sh', '#!/bin/sh\r\nset -e # next start\r\ncd apps/web\r\npnpm build 2>&1\r\n')
repository.write('scripts/build', 'vite build \\\r\n  --mode staging\r\n')

function summary(command, cwd = repository.cwd) {
  const words = Array.isArray(command) ? command : command.split(' ')
  const { calls, hasOthers, turbo } = new Plan(words, cwd)
  // Otherwise `run` would never ask for the plan.
  if (calls.length > 0 || turbo) expect(mayLeadOn(words.join(' '))).toBe(true)
  const modes = calls.map(({ mode, serves }) => (serves ? 'server' : mode))
  return [...modes, hasOthers && 'others', turbo && 'turbo'].filter(Boolean).join(' ')
}

it.each([
  ['vite build', 'production'],
  ['C:\\app\\node_modules\\.bin\\vite.cmd build', 'production'],
  ['npx -y vite@8 -c other.js build --mode=staging', 'staging'],
  ['vite -m staging', 'staging'],
  ['node node_modules/next/dist/bin/next build', 'production'],
  ['npm exec -- vite build', 'production'],
  ['pnpm vite build', 'production'],
  ['npm run build', 'production'],
  ['npm run build -- --mode staging', 'staging'],
  ['yarn build --mode staging', 'staging'],
  ['node --run build', 'production'],
  ['bun run vue --mode staging', 'staging'],
  ['npm run both', 'production staging'],
  [['sh', '-c', 'rm -rf dist; vite build --mode "staging"'], 'staging'],
  ['./build.sh', 'production'],
  ['npm run build -w web', 'production'],
  ['yarn workspace lib build', ''],
  ['pnpm -r build', 'production'],
  ['pnpm --filter lib build', ''],
  ['pnpm -C apps/web build', 'production'],
  ['pnpm all', 'production turbo'],
  ['turbo build -F lib', 'turbo'],
  ['turbo release', 'production others turbo'],
  ['turbo prune web', 'others'],
  ['npm run e2e', 'production others'],
  ['npm run seeded', 'production others'],
  ['npm start', 'server'],
  ['node .next/standalone/server.js', 'server'],
  ['npm run dev', 'others'],
  ['vite build --help', 'others'],
  ['echo vite build', ''],
  ['bash /dev/stdin', 'others'],
  ['npm run circle', ''],
  ['npm run pair', 'production others'],
  ['npm run after', 'production others'],
  ['npm run braces', 'production others'],
  [['sh', '-c', '(cd apps/web && npm run build) && (cd packages/group/lib && npm run build)'], 'production'],
  [['sh', '-c', 'cd apps/web; cd "$OTHER"; npm run deploy'], 'production others'],
  [['sh', '-c', 'ID="$(node seed.js)" vite build'], 'production others'],
  [['sh', '-c', 'vite build "$@"'], 'production others'],
  [['sh', '-c', 'vite build --outDir "$OUT"'], 'production'],
  [['sh', '-c', 'vite build && tsup --onSuccess "node server.js"'], 'production others'],
  [['sh', '-c', 'cd apps/web && pnpm build && pnpm -w release'], 'production others'],
  ['npm run release --workspaces --include-workspace-root', 'production others'],
  ['pnpm -r nested', 'production others'],
  ['pnpm -r deep', 'production others'],
  ['turbo ship', 'production others turbo'],
  ['turbo rooted', 'production others turbo'],
  ['turbo beside', 'production others turbo'],
  ['turbo served', 'production others turbo'],
  ['bash -e scripts/build', 'staging'],
  [['sh', '-c', '# DEBUG=1 \\\nnode seed.js\nvite build'], 'production others'],
  [['sh', '-c', 'vite build --emptyOutDir "$@"'], 'production others'],
  [['sh', '-c', 'vite build --emptyOutDir $FLAGS'], 'production others'],
  [['sh', '-c', 'vite build `echo --mode staging`'], 'production others'],
  ['npm run placed -- --mode=staging', 'production others'],
  [['sh', '-c', 'vite build && vite preview'], 'production others'],
  ['vite preview --mode staging', 'staging'],
  [['sh', '-c', 'NODE_ENV=test next build'], 'production others'],
  [['sh', '-c', 'set NODE_ENV=test&& next build'], 'production others'],
  ['cross-env COFFRET_ENV=staging vite build --mode production', 'production others'],
  ['cross-env NODE_ENV=production next build', 'production'],
  ['cross-env NODE_ENV=production vite build --mode staging', 'staging'],
  ['rsbuild build --mode production --env-mode staging', 'staging'],
  ['rsbuild --mode production', 'server'],
  ['webpack --mode production', 'production'],
  ['webpack serve --mode production', 'server'],
  ['nuxt build --dotenv .env.staging', 'production others'],
  ['vitepress build --mode staging', 'production others'],
  ['pnpm --filter root release', 'production others'],
  ['pnpm --filter web release', 'production'],
  ['npm exec -w api -- run-s type-check', 'others'],
  ['npm exec -w web -- npm run release', 'production'],
  [['sh', '-c', 'npm --prefix "$APP" run build'], 'production others'],
  [['sh', '-c', 'turbo run build $MORE'], 'production others turbo'],
  ['bun run --parallel build release', 'production others'],
  ['constructor build', 'others'],
  [['run-s', 'build -- --mode staging'], 'staging'],
  ['npm run vue -- -- --mode staging', 'staging'],
  ['vue-cli-service test:e2e --mode production', 'production others'],
])('%j starts: %s', (command, wanted) => expect(summary(command)).toBe(wanted))

it.each([
  ['a setting adds the root', (user) => user.write('.npmrc', 'include-workspace-root = true\n')],
  ['a package is a link', ({ cwd }) => symlinkSync(join(cwd, 'other'), join(cwd, 'apps/other'), 'junction')],
])('sees the script that runs too where %s', (_, change) => {
  const user = new User()
  user.write('package.json', JSON.stringify({ workspaces: ['apps/*'], scripts: { build: 'node seed.js' } }))
  user.write('other/package.json', JSON.stringify({ scripts: { build: 'node seed.js' } }))
  user.write('apps/web/package.json', JSON.stringify({ scripts: { build: 'vite build' } }))
  expect(summary('npm run build --workspaces', user.cwd)).toBe('production')
  change(user)
  expect(summary('npm run build --workspaces', user.cwd)).toBe('production others')
})

it("counts the root's script only where pnpm's filter may pick it", () => {
  const user = new User()
  const write = (folder, name, build, more) =>
    user.write(`${folder}/package.json`, JSON.stringify({ name, scripts: { build }, ...more }))
  const withRoot = (filters) =>
    filters.filter((filter) => summary(`pnpm --filter ${filter} build`, user.cwd) !== 'production')
  write('.', '@acme/root', 'node seed.js', { workspaces: ['apps/*'] })
  write('apps/web', '@acme/web', 'vite build')
  expect(withRoot(['web', '@acme/web...', './apps/*', './apps/**', '@acme/w*'])).toEqual([])
  const wide = ['root', '@acme/*', '*', '!web', '...web', '[main]', '.', './**', './apps/..']
  expect(withRoot(wide)).toEqual(wide)
  write('apps/web', '@acme/web', 'vite build', { dependencies: { '@acme/root': 'workspace:*' } })
  expect(withRoot(['web', 'web...'])).toEqual(['web...'])
})

it('is asked for by every known tool, and by no ordinary command', () => {
  const calls = (table) => Object.entries(table).flatMap(([tool, verbs]) => verbs.map((verb) => `${tool} ${verb}`))
  for (const call of [...calls(BUILDS), ...OPTIMISERS.map((tool) => `${tool} build --mode production`)]) {
    expect(summary(call)).toBe('production')
  }
  for (const call of calls(SERVERS)) expect(summary(call)).toBe('server')
  for (const [tool, flag] of Object.entries(MODE_FLAGS)) expect(summary(`${tool} --${flag} qa`)).toBe('qa')
  expect(['node app.js', 'next dev', 'vite', 'sh -c true', 'bash -ec true', 'ssh host'].filter(mayLeadOn)).toEqual([])
})
