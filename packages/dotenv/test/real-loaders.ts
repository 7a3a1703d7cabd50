// Runs the real loaders. Each takes sets of files, lowest first, and the caller's variables; null is a refusal.
import { spawnSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { scratch } from '../../../test/support'

const require = createRequire(import.meta.url)

/** The names under which Next.js and Vite find a set's files, lowest first. */
const FILES = ['.env', '.env.production']

function onDisk(sets) {
  const root = scratch()
  return sets.map((texts, index) => {
    mkdirSync(join(root, String(index)))
    return texts.map((text, at) => {
      const path = join(root, String(index), FILES[at])
      writeFileSync(path, text)
      return path
    })
  })
}

const driver = (program, flag, script) => (sets, caller) => {
  const input = JSON.stringify(onDisk(sets))
  const env = { ...caller, PATH: process.env.PATH, LANG: 'C.UTF-8' }
  const { stdout, stderr, status } = spawnSync(program, [flag, script], {
    input,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  })
  if (status !== 0) throw new Error(`${program}: ${stderr}${stdout}`)
  return JSON.parse(stdout)
}

/** Some of these never return from a circle of references, which the time limit makes a refusal. */
const inNode = (module, load) =>
  driver(
    process.execPath,
    '-e',
    `import(require('node:url').pathToFileURL(${JSON.stringify(require.resolve(module))})).then((imported) => {
      const loader = { ...imported.default, ...imported }
      const dotenv = require(${JSON.stringify(require.resolve('dotenv'))})
      const start = { ...process.env }
      const results = JSON.parse(require('node:fs').readFileSync(0, 'utf8')).map((paths) => {
        for (const name of Object.keys(process.env)) delete process.env[name]
        Object.assign(process.env, start)
        const folder = require('node:path').dirname(paths[0])
        const load = () => { ${load}; return { ...process.env } }
        try { return require('node:vm').runInNewContext('load()', { load }, { timeout: 60000 }) } catch { return null }
      })
      process.stdout.write(JSON.stringify(results))
    })`,
  )

const expanding = (module) => inNode(module, 'loader.expand(dotenv.config({ path: paths[0], quiet: true }))')

const inPhp = (autoload, load) =>
  driver(
    'php',
    '-r',
    `require '${autoload}'; $start = $_SERVER; $all = [];
    foreach (json_decode(stream_get_contents(STDIN)) as $paths) {
      $_SERVER = $start; $_ENV = [];
      try { ${load}; $all[] = array_filter($_ENV + $_SERVER, 'is_string'); } catch (Throwable $e) { $all[] = null; }
    }
    echo json_encode($all);`,
  )

export const REAL = {
  dotenv: inNode('dotenv', 'dotenv.config({ path: paths.toReversed(), quiet: true })'),
  'dotenv-expand': expanding('dotenv-expand'),
  'dotenv-expand-10': expanding('dotenv-expand-10'),
  'dotenv-expand-1000': expanding('dotenv-expand-1000'),
  dotenvx: inNode(
    '@dotenvx/primitives',
    `for (const path of paths.toReversed()) {
      Object.assign(process.env, loader.parseSync(require('node:fs').readFileSync(path, 'utf8')).injected)
    }`,
  ),
  node: inNode('dotenv', 'for (const path of paths.toReversed()) process.loadEnvFile(path)'),
  next: inNode('@next/env', 'loader.loadEnvConfig(folder, false, { error(_, error) { throw error } }, true)'),
  vite: inNode('vite', "Object.assign(process.env, loader.loadEnv('production', folder, ''))"),
  python: driver(
    '/usr/bin/python3',
    '-c',
    `import dotenv, json, os, sys
start, results = dict(os.environ), []
for paths in json.load(sys.stdin):
    os.environ.clear(); os.environ.update(start)
    dotenv.load_dotenv(paths[0])
    results.append(dict(os.environ))
print(json.dumps(results))`,
  ),
  phpdotenv: inPhp(
    'Dotenv/autoload.php',
    "Dotenv\\Dotenv::createImmutable(dirname($paths[0]), array_map('basename', $paths), false)->load()",
  ),
  symfony: inPhp(
    'Symfony/Component/Dotenv/autoload.php',
    '(new Symfony\\Component\\Dotenv\\Dotenv())->load(...$paths)',
  ),
  'ruby-2': driver(
    'ruby',
    '-e',
    `require 'dotenv'; require 'json'; start = ENV.to_h
    puts JSON.generate(JSON.parse(STDIN.read).map { |paths| ENV.replace(start); Dotenv.load(*paths.reverse); ENV.to_h })`,
  ),
  bash: (sets, caller) =>
    onDisk(sets).map((paths) => {
      const script = 'set -ae; for file; do . "$file"; done; /usr/bin/env -0'
      const options = {
        env: { ...caller, PATH: '/nowhere' },
        cwd: join(paths[0], '..'),
        encoding: 'utf8',
        stdio: ['ignore', 'pipe', 'pipe'],
      }
      const { stdout, status } = spawnSync('/bin/bash', ['--norc', '-c', script, 'bash', ...paths], options)
      return status === 0 ? Object.fromEntries(stdout.split('\0').map((pair) => pair.split(/=(.*)/s))) : null
    }),
}
