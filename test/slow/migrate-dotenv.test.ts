// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the references of .env files
// Real apps, before and after a migration.
import { existsSync, mkdirSync, readdirSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'
import { bin, User } from '../support/cli'
import { repository } from '../support/index'

const QUIET = {
  NEXT_TELEMETRY_DISABLED: '1',
  DO_NOT_TRACK: '1',
  DOTENVX_NO_ARMOR: 'true',
  DOTENVX_NO_NATIVE: 'true',
  npm_config_update_notifier: 'false',
}

/** `packages` are linked into the app from the folder that has them installed. */
function app(from, packages, files) {
  const user = new User().with(QUIET)
  for (const [path, text] of Object.entries(files)) user.write(path, text)
  for (const name of packages) {
    mkdirSync(dirname(user.path(`node_modules/${name}`)), { recursive: true })
    symlinkSync(
      realpathSync(join(repository, from, 'node_modules', name)),
      user.path(`node_modules/${name}`),
      'junction',
    )
  }
  return user
}

function succeed(user, program, ...args) {
  const { code, stdout, stderr } = user.exec(program, args)
  expect(code, stdout + stderr).toBe(0)
  return stdout
}

/** Runs the command that the migration has printed for a script. */
function follow(user, commands, script) {
  const [, ...args] = commands.find((command) => command.endsWith(script)).split(' ')
  succeed(user, process.execPath, bin, ...args)
}

const filesFor = (prefix) => ({
  '.env': `HOST=localhost\n${prefix}URL="https://\${HOST}:\${PORT_:-8080}/$NAME_"\n${prefix}PASS=blue\\$kettle9\n${prefix}WHO=base\n`,
  '.env.production': `HOST=shop.example\n${prefix}WHO=production\n`,
  '.env.local': `NAME_=mine\n${prefix}WHO=local\n`,
})

it('builds a Next.js app with the same values, once the files that would expand them again are gone', () => {
  const user = app('test/slow', ['next', 'react', 'react-dom'], {
    ...filesFor('APP_'),
    'package.json': JSON.stringify({
      scripts: { build: 'node node_modules/next/dist/bin/next build' },
      dependencies: { next: '15' },
    }),
    'pages/index.js': `export const getStaticProps = () => ({ props: { seen: [process.env.APP_URL, process.env.APP_PASS, process.env.APP_WHO] } })
      export default function Page() { return null }`,
  })
  const seen = () => JSON.parse(user.read('.next/server/pages/index.json')).pageProps.seen
  succeed(user, 'npm', 'run', 'build')
  const before = seen()
  expect(before).toEqual(['https://shop.example:8080/mine', 'blue$kettle9', 'local'])

  const { commands, removable, warnings } = user.json('migrate', 'dotenv')
  expect(warnings).toEqual([expect.stringMatching(/remove \.env .*APP_PASS/)])
  follow(user, commands, 'build')
  expect(seen()[1]).toBe('blue')
  for (const path of removable) rmSync(user.path(path))
  follow(user, commands, 'build')
  expect(seen()).toEqual(before)
})

it('builds a Vite app with the same values, with its files and without', () => {
  const user = app('packages/dotenv', ['vite'], {
    ...filesFor('VITE_'),
    'package.json': JSON.stringify({
      scripts: { build: 'node node_modules/vite/bin/vite.js build' },
      devDependencies: { vite: '8' },
    }),
    'index.html':
      '<script type="module">const e = import.meta.env; console.log([e.VITE_URL, e.VITE_PASS, e.VITE_WHO])</script>',
  })
  const built = () => user.read(`dist/assets/${readdirSync(user.path('dist/assets'))[0]}`)
  succeed(user, 'npm', 'run', 'build')
  const before = built()
  expect(before).toContain('https://shop.example:8080/mine')

  const { commands, removable, warnings } = user.json('migrate', 'dotenv')
  expect([removable.length, warnings]).toEqual([3, []])
  for (const gone of [[], removable]) {
    for (const path of gone) rmSync(user.path(path))
    follow(user, commands, 'build')
    expect(built()).toBe(before)
  }
})

it('has dotenvx decrypt its files, and lets it run no command', () => {
  const user = app('packages/dotenv', ['@dotenvx/dotenvx'], {
    '.env': `HOST=h\nURL="https://\${HOST}/x"\nPASS='pa$word #1'\nPEM="one\\ntwo"\nQUOTES=\`it's "so"\`\n`,
    '.env.production': 'HOST=live\n',
    '.env.staging': 'HOST=staged\nSHA="$(touch ran)"\n',
    '.env.ci': 'HOST=shut\n',
  })
  const dotenvx = (...args) =>
    succeed(user, process.execPath, 'node_modules/@dotenvx/dotenvx/src/cli/dotenvx.js', ...args)
  for (const file of ['.env', '.env.production', '.env.staging', '.env.ci']) dotenvx('encrypt', '-f', file)
  user.write('.env.keys', user.read('.env.keys').replace(/^DOTENV_PRIVATE_KEY_CI=.*/m, ''))
  const { DOTENV_PUBLIC_KEY: _, ...before } = JSON.parse(dotenvx('get', '--strict'))
  expect(before.PASS).toBe('pa$word #1')
  expect(user.try('migrate', 'dotenv').stderr).toContain('coffret migrate dotenvx')

  const { code, stdout } = user.try('migrate', 'dotenvx', '--json')
  const { leftBehind, removable } = JSON.parse(stdout)
  expect([code, removable, existsSync(user.path('ran'))]).toEqual([3, ['.env', '.env.production'], false])
  expect(leftBehind.map(({ what }) => what.split(' ')[0])).toEqual(['.env.ci', 'SHA'])
  expect([user.values(), user.values('-e', 'production'), user.values('-e', 'staging')]).toEqual([
    before,
    { HOST: 'live' },
    { HOST: 'staged' },
  ])
  user.ok('set', 'HOST', 'other')
  expect(user.values().URL).toBe('https://other/x')
})
