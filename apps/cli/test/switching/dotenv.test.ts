// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the references of .env files
import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { generateKey } from '@coffret/crypto'
import { definitionsOf, LOADERS } from '@coffret/dotenv/loaders'
import { migrate } from '@coffret/project/migrate'
import { openSource, valuesOf } from '@coffret/project/variables'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { contentsOf, fixture } from '../../../../packages/compat/test/support'
import { User } from '../../../../test/support/cli'
import { teammate } from './people'

const npm = (dependencies, scripts = {}) => JSON.stringify({ dependencies, scripts })
const NEXT = npm({ next: '15.5.0' }, { dev: 'next dev', build: 'next build', start: 'next start' })
const VITE = npm({ vite: '^7.1.0' }, { dev: 'vite', build: 'vite build --mode staging' })
const LARAVEL = JSON.stringify({ require: { 'laravel/framework': '^12.0' } })
const SYMFONY = JSON.stringify({ require: { 'symfony/dotenv': '5.4.*' } })

function withFiles(files, user = new User()) {
  for (const [path, text] of Object.entries(files)) user.write(path, text)
  return user
}

/** Migrates in this process. `gets` is what `run` would set, in a folder and for some environments. */
async function migrated(files, { prepare, ...flags } = {}) {
  const user = withFiles(files)
  prepare?.(user)
  const key = generateKey()
  const identity = { key, source: 'the test', wasLocked: false }
  const context = (folder) => ({
    cwd: user.path(folder),
    env: { HOME: user.home, LOCALAPPDATA: user.home },
    warn() {},
    identity,
  })
  const request = { dryRun: false, flags, name: 'alice', ownKey: async () => key, consent: async () => {} }
  const { envFiles, notes, left } = await migrate(context(''), 'dotenv', request)
  const read = async (environment, folder = '') => {
    const source = openSource(context(folder))
    return [...valuesOf(source, await source.read({ environment, forProcess: true })).values()]
  }
  const gets = async (...where) => Object.fromEntries((await read(...where)).map(({ name, value }) => [name, value]))
  const placed = Object.fromEntries(envFiles.sources.map(({ path, environments }) => [path, environments.join()]))
  return { ...envFiles, notes: notes.join('\n'), left, placed, read, gets, user }
}

it('takes a stock Next.js app from its files to `run`, after a dry run that changes nothing', () => {
  const files = {
    'package.json': NEXT,
    '.env': '# The database\nHOST=localhost\nDB_URL="postgres://app:${DB_PASS}@$HOST/app"\nDB_PASS=blue\\$kettle9\n',
    '.env.production': 'HOST=db.internal\n',
    '.env.local': 'API_KEY=mine\n',
    '.env.example': 'ONLY_AN_EXAMPLE=1\n',
  }
  const user = withFiles(files)
  const before = contentsOf(user.cwd)
  const plan = user.ok('migrate', 'dotenv', '--dry-run')
  expect([contentsOf(user.cwd), readdirSync(user.home)]).toEqual([before, []])
  expect(plan.stdout).toContain('.env.production\tproduction\t1\tnext (package.json)')
  expect(plan.stderr).not.toContain('rm ')

  const { stdout, stderr } = user.ok('migrate', 'dotenv')
  expect(stdout).toBe(plan.stdout)
  expect(stderr).toContain('rm .env .env.local .env.production\n')
  expect(stderr).toContain('coffret run -e production,alice -- npm start')
  expect(stderr).toMatch(/remove \.env before you start the app.*DB_URL, DB_PASS/)
  expect(stderr).toMatch(/-e production,alice puts your own API_KEY on top.*-e production alone/)
  expect(stderr).not.toContain('kettle')
  expect(contentsOf(user.cwd)).toMatchObject(before)
  const development = { DB_URL: 'postgres://app:blue$kettle9@localhost/app', API_KEY: 'mine' }
  expect(Object.fromEntries(user.childEnv())).toMatchObject(development)
  const production = user.childEnv('-e', 'production')
  expect([production.get('DB_URL'), production.has('API_KEY')]).toEqual([
    'postgres://app:blue$kettle9@db.internal/app',
    false,
  ])
  user.ok('set', 'HOST', 'laptop', '-e', 'alice')
  expect(user.childEnv().get('DB_URL')).toContain('@laptop/')
  user.ok('pull', '-e', 'base', '--output', 'pulled')
  expect(user.read('pulled')).toContain('# The database\nHOST=')
})

describe('a project that exists', () => {
  it('is pointed to by init, and asks before a second run replaces a value', () => {
    const user = withFiles({ '.env': 'A=1\nB=1\nC=1\n', '.env.production': 'A=2\n' })
    expect(user.ok('init').stderr).toContain('`coffret migrate dotenv` brings in .env and 1 more')
    user.ok('migrate', 'dotenv')
    const stored = contentsOf(user.path('.coffret'))
    expect(user.json('migrate', 'dotenv').removable).toEqual(['.env', '.env.production'])
    expect(contentsOf(user.path('.coffret'))).toEqual(stored)

    // Files that are cleared or removed take nothing out of the vault.
    rmSync(user.path('.env.production'))
    user.ok('set', 'C', 'edited', '-e', 'base')
    user.write('.env', 'B=3\nC=3\n')
    expect(user.try('migrate', 'dotenv')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('replace B in base'),
    })
    expect(user.json('migrate', 'dotenv', '--yes')).toMatchObject({ removable: [], kept: [{ path: '.env' }] })
    expect(user.values('-e', 'production')).toEqual({ A: '2', B: '3', C: 'edited' })
  })

  it('asks before others can read the base, and lets a reader add their own .env.local', () => {
    const alice = withFiles({ '.env': 'A=1\n', '.env.production': 'A=2\n' }, teammate('alice'))
    const bob = teammate('bob', alice.cwd)
    alice.ok('init')
    alice.ok('key', 'add', 'bob', '--from-file', join(fixture('dotenc/keys'), 'bob_rsa.pub'))
    alice.ok('auth', 'grant', 'development', 'bob', '--role', 'read')
    expect(alice.try('migrate', 'dotenv').stderr).toContain('base of development, which alice, bob can read')
    alice.ok('migrate', 'dotenv', '--yes')
    rmSync(alice.path('.env.production'))
    bob.write('.env.local', 'B=${A}b\n')
    expect(bob.json('migrate', 'dotenv')).toMatchObject({ leftBehind: [], removable: ['.env', '.env.local'] })
    expect([bob.childEnv().get('B'), alice.childEnv().get('B')]).toEqual(['1b', undefined])
  })
})

describe('the set of files', () => {
  it('makes .env alone development, and passes over what is no environment', async () => {
    const others = [
      '.env.sample',
      '.env.dist',
      '.env.production.example',
      '.env.bak',
      '.env.old2',
      '.env~',
      '.env.local.php',
    ]
    const nested = ['node_modules/a/.env', 'vendor/a/.env', '.next/standalone/.env', 'dist/.env', 'test/fixtures/.env']
    const files = Object.fromEntries([...others, ...nested].map((path) => [path, 'WRONG=1\n']))
    const { placed, gets, notes, extending } = await migrated({ ...files, '.env': 'A=1\n' })
    expect([placed, extending]).toEqual([{ '.env': 'development' }, []])
    expect([await gets(), await gets('production')]).toEqual([{ A: '1' }, {}])
    expect(notes).toContain('.env.bak, .env.local.php, .env.old2, .env~')
  })

  it('takes dev and prod for the usual names, unless the framework tells them apart', async () => {
    const files = { '.env.dev': 'A=1\n', '.env.prod': 'A=2\n' }
    expect((await migrated(files)).placed).toEqual({ '.env.dev': 'development', '.env.prod': 'production' })
    expect((await migrated({ ...files, 'package.json': VITE })).placed).toEqual({
      '.env.dev': 'dev',
      '.env.prod': 'prod',
    })
  })

  it("does not send a framework's build to development's file", async () => {
    const { commands, gets } = await migrated({
      'package.json': NEXT,
      '.env.development': 'A=1\n',
      '.env.local': 'B=2\n',
    })
    expect(commands).toContain('coffret run -e production,alice -- npm run build')
    expect(await gets('production,alice')).toEqual({ B: '2' })
  })

  it("lets a sibling replace Laravel's .env", async () => {
    const { gets, commands, read } = await migrated({
      'composer.json': LARAVEL,
      'package.json': VITE,
      '.env': 'APP_NAME="My Shop"\nMAIL_FROM_NAME="${APP_NAME}"\nPASS=a$b\nREDIS_PASSWORD=null\nLATE=${NONE}\n',
      '.env.testing': 'APP_ENV=testing\n',
    })
    expect(await gets()).toEqual({
      APP_NAME: 'My Shop',
      MAIL_FROM_NAME: 'My Shop',
      PASS: 'a$b',
      REDIS_PASSWORD: 'null',
      LATE: '${NONE}',
    })
    expect((await read()).filter(({ template }) => template).map(({ name }) => name)).toEqual(['MAIL_FROM_NAME'])
    expect(await gets('testing')).toEqual({ APP_ENV: 'testing' })
    expect(commands).toEqual([
      'coffret run -- php artisan serve --no-reload',
      'coffret run -e testing -- php artisan test',
    ])
  })

  it("gives Symfony's environments their APP_ENV, and results where a template would differ", async () => {
    const { gets, notes, kept, commands } = await migrated({
      'composer.json': SYMFONY,
      '.env': 'APP_ENV=dev\nHOST=a\nDSN=redis://${HOST}\n',
      '.env.prod': 'HOST=b\n',
      '.env.local': 'APP_ENV=prod\n',
    })
    expect(await gets('production')).toEqual({ APP_ENV: 'prod', HOST: 'b', DSN: 'redis://a' })
    expect(notes).toMatch(/Stored as plain values.*: DSN/)
    expect(kept).toEqual([{ path: '.env', why: expect.stringContaining('empty it') }])
    expect(commands[0]).toMatch(/^coffret run -e production,alice/)
  })

  it("follows each framework's order, and keeps local files out of shared environments", async () => {
    const files = {
      '.env': 'A=0\n',
      '.env.local': 'A=local\n',
      '.env.development': 'A=dev\n',
      '.env.staging.local': 'B=mine\n',
    }
    const [next, vite] = [
      await migrated({ ...files, 'package.json': NEXT }),
      await migrated({ ...files, 'package.json': VITE }),
    ]
    expect([await next.gets(), await vite.gets()]).toEqual([{ A: 'local' }, { A: 'dev' }])
    expect(vite.commands).toContain('coffret run -e staging,alice-staging -- npm run build')
    expect([await vite.gets('staging'), await vite.gets('staging,alice-staging')]).toEqual([
      { A: '0' },
      { A: 'local', B: 'mine' },
    ])
  })

  it("keeps a folder's own values on top in a monorepo, and says what else reaches it", async () => {
    const { gets, notes, placed, isExact } = await migrated({
      '.env': 'PORT=1\nSHARED=x\n',
      '.env.production': 'PORT=2\n',
      '.env.local': 'PORT=9\n',
      'apps/web/package.json': VITE,
      'apps/web/.env': 'PORT=3\nURL=http://web:$PORT\n',
      'apps/web/.env.production.local': 'MINE=1\n',
      'apps/api/pyproject.toml': 'dependencies = ["pydantic-settings>=2"]\n',
      'apps/api/.env': "URL='$PORT ${PORT:-8000}'\n",
    })
    expect([placed['apps/web/.env'], isExact]).toEqual(['base (apps/web)', true])
    for (const environment of [undefined, 'production']) {
      expect(await gets(environment, 'apps/web')).toEqual({ PORT: '3', URL: 'http://web:3', SHARED: 'x' })
      expect((await gets(environment, 'apps/api')).URL).toBe('$PORT 8000')
    }
    expect(notes).toContain('Apps in apps/web now also get SHARED')
  })

  it.skipIf(process.platform === 'win32')(
    'follows links, but makes no base of one that picks an environment',
    async () => {
      const prepare = (user) => {
        symlinkSync('.env.production', user.path('.env'))
        mkdirSync(user.path('app'))
        symlinkSync('../secrets/values', user.path('app/.env'))
      }
      const files = { '.env.production': 'LIVE=1\n', '.env.development': 'A=1\n', 'secrets/values': 'B=2\n' }
      const { gets, commands, notes } = await migrated(files, { prepare })
      expect([await gets(), await gets(undefined, 'app')]).toEqual([{ A: '1' }, { A: '1', B: '2' }])
      expect(commands[0]).toBe('coffret run -e production -- COMMAND')
      expect(notes).toContain('app/.env is a link: its values are in secrets/values')
    },
  )

  it('gives every app what its loader gave, for random sets', async () => {
    const ORDER = {
      next: (mode) => ['.env', `.env.${mode}`, '.env.local', `.env.${mode}.local`],
      'vite-7': (mode) => ['.env', '.env.local', `.env.${mode}`, `.env.${mode}.local`],
      ruby: (mode) => ['.env', `.env.${mode}`, '.env.local', `.env.${mode}.local`],
    }
    const MANIFESTS = {
      next: ['package.json', NEXT],
      'vite-7': ['package.json', VITE],
      ruby: ['Gemfile', 'gem "dotenv"\n'],
    }
    // A name refers only to later letters, so there are no circles.
    const line = fc.constantFrom('A=${B}a', 'A=${C:-f}', 'A=1', 'B=$C/b', 'B=2', 'B=', 'C=3', 'C=4', 'C=${NONE}c')
    const names = fc.subarray([
      '.env',
      '.env.local',
      '.env.development',
      '.env.development.local',
      '.env.production.local',
    ])
    const app = fc.record({
      loader: fc.constantFrom(...Object.keys(ORDER)),
      names,
      lines: fc.array(fc.array(line, { minLength: 1, maxLength: 3 }), { minLength: 6, maxLength: 6 }),
    })
    for (const apps of fc.sample(fc.tuple(app, app), { seed: 13, numRuns: Number(process.env.SETS ?? 6) })) {
      const files = {}
      for (const [at, { loader, names, lines }] of apps.entries()) {
        const folder = ['', 'web/'][at]
        files[folder + MANIFESTS[loader][0]] = MANIFESTS[loader][1]
        for (const [index, name] of [...names, '.env.production'].entries())
          files[folder + name] = lines[index].join('\n')
      }
      const { gets, commands, isExact } = await migrated(files)
      expect(isExact, JSON.stringify(files)).toBe(true)
      const production = /-e (production\S*)/.exec(commands.join('\n'))[1]
      for (const [at, { loader }] of apps.entries()) {
        for (const [mode, environment] of [['development'], ['production', production]]) {
          const texts = ORDER[loader](mode).flatMap((name) => files[['', 'web/'][at] + name] ?? [])
          const before = LOADERS[loader].load(
            texts.map((text) => definitionsOf(loader, text, { source: '' })),
            new Map(),
          )
          expect(await gets(environment, ['', 'web'][at]), JSON.stringify(files)).toMatchObject(
            Object.fromEntries(before),
          )
        }
      }
    }
  })
})

describe('values', () => {
  const text = 'HOST=h\nURL=${HOST}/$HOST\n'
  it.each([
    [{}, 'common', 'h/h'],
    [{ 'package.json': npm({ dotenv: '^17' }) }, 'dotenv', '${HOST}/$HOST'],
    [{ 'package.json': npm({ dotenv: '^17', 'dotenv-expand': '^12' }) }, 'dotenv-expand', 'h/h'],
    [{ 'package.json': npm({}, { start: 'node --env-file=.env app.js' }) }, 'node', '${HOST}/$HOST'],
    [{ 'requirements.txt': 'flask\npython-dotenv==1.0.1\n' }, 'python', 'h/$HOST'],
    [{ 'composer.json': '{"require":{"vlucas/phpdotenv":"^5.5"}}' }, 'phpdotenv', 'h/$HOST'],
    [{ Gemfile: 'gem "dotenv-rails"\n', 'Gemfile.lock': '    dotenv (2.8.1)\n' }, 'ruby-2', 'h/h'],
    [{ Makefile: 'run:\n\tset -a; . ./.env; ./app\n' }, 'bash', 'h/h'],
  ])('finds the loader in %j', async (manifests, loader, URL) => {
    const { sources, gets, removable } = await migrated({ ...manifests, '.env': text })
    expect([sources[0].loader, (await gets()).URL]).toEqual([loader, URL])
    // These two do not start without the file.
    expect(removable).toEqual(['node', 'bash'].includes(loader) ? [] : ['.env'])
  })

  it('lets --loader override that, and reads UTF-16 with CRLF as any other file', async () => {
    const saved = Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')
    expect(await (await migrated({ 'package.json': NEXT, '.env': saved }, { loader: 'python' })).gets()).toEqual({
      HOST: 'h',
      URL: 'h/$HOST',
    })
    await expect(migrated({ '.env': text }, { loader: 'nonsense' })).rejects.toThrow('--loader is one of common')
  })

  it('with no loader, keeps a $ that refers to nothing, and points out what Compose would read otherwise', async () => {
    const { gets, notes } = await migrated({ '.env': 'HASH=$$apr1$$salt\n' })
    expect(await gets()).toEqual({ HASH: '$$apr1$$salt' })
    expect([notes.includes('The $$ in HASH stays'), notes.includes('apr1')]).toEqual([true, false])
  })

  it('runs no command, and stores neither its result nor settings of Coffret', async () => {
    const file = 'SHA=$(touch ran)\nTAG=v-${SHA}\nCOFFRET_KEY=k\nCOFFRET_ENV=production\nA=1\n'
    const { gets, left, removable, user } = await migrated({ '.env': file }, { loader: 'bash' })
    expect([await gets(), removable, existsSync(user.path('ran'))]).toEqual([{ A: '1' }, [], false])
    expect(left.map(({ what }) => what.split(' ')[0])).toEqual(['COFFRET_ENV', 'COFFRET_KEY', 'SHA', 'TAG'])
  })

  it('leaves out a NODE_ENV that Next.js ignored, and keeps one that the app saw', async () => {
    const files = { '.env': 'NODE_ENV=development\nMODE=${NODE_ENV}\n', '.env.production': 'A=1\n' }
    expect(await (await migrated({ ...files, 'package.json': NEXT })).gets('production')).toEqual({
      MODE: 'production',
      A: '1',
    })
    expect((await (await migrated(files)).gets()).NODE_ENV).toBe('development')
  })

  it('leaves to the caller what the files left to the shell, and makes no project of a file that is refused', () => {
    const user = withFiles({ 'composer.json': LARAVEL, '.env': 'A=two words\n' })
    expect(user.try('migrate', 'dotenv')).toMatchObject({ code: 1, stderr: expect.stringContaining('.env line 1') })
    expect(existsSync(user.path('coffret.json'))).toBe(false)
    user.write('.env', 'PORT=${PORT:-3000}\nCACHE=${CACHE_ROOT}/app\n')
    user.with({ CACHE_ROOT: '/first' }).ok('migrate', 'dotenv', '--loader', 'dotenv-expand')
    expect(Object.fromEntries(user.childEnv())).toMatchObject({ PORT: '3000', CACHE: '/app' })
    expect(Object.fromEntries(user.with({ PORT: '1', CACHE_ROOT: '/c' }).childEnv())).toMatchObject({
      PORT: '1',
      CACHE: '/c/app',
    })
  })
})
