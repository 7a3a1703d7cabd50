// Tells from a folder's own manifests which loader reads its .env files.
import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import { CoffretError, decodeText } from '@coffret/base'
import { isRecord, readBytes } from '@coffret/compat/migrate'
import { LOADERS, type LoaderName } from '@coffret/dotenv/loaders'
import type { ImporterFlag } from '../importer.js'
import { CONVENTIONS, type Convention, NEXT_ORDER } from './conventions.js'

export interface Detected {
  loader: LoaderName
  /** What the plan calls it. */
  title: string
  evidence: string
  convention: Convention
  scripts: Record<string, string>
  /** The text of the files that say how the app is built and started. */
  manifests: string
}

export const LOADER_FLAG: ImporterFlag = {
  placeholder: 'NAME',
  summary: `the library that loads your .env files, if Coffret guesses wrong: ${Object.keys(LOADERS).join(', ')}`,
}

const PYTHON = [
  'pyproject.toml',
  'requirements.txt',
  'requirements/base.txt',
  'Pipfile',
  'setup.py',
  'uv.lock',
  'poetry.lock',
]
const MANIFESTS = ['package.json', 'composer.json', 'Gemfile', 'go.mod', 'Cargo.toml', ...PYTHON]
const STARTERS = ['Makefile', 'Procfile', 'justfile', '.envrc', 'Dockerfile']
const COMPOSE = ['compose.yaml', 'compose.yml', 'docker-compose.yaml', 'docker-compose.yml']

export const hasManifest = (folder: string): boolean => MANIFESTS.some((name) => existsSync(join(folder, name)))

type Read = (name: string) => string
type Finding = [loader: LoaderName, file: string] | undefined

const textIn =
  (folder: string): Read =>
  (name) => {
    try {
      return decodeText(readBytes(join(folder, name)) ?? Buffer.alloc(0), name)
    } catch (error) {
      if (error instanceof CoffretError) return ''
      throw error
    }
  }

/** The members of some objects in a JSON file, such as its dependencies. */
function listed(text: string, ...keys: string[]): Record<string, string> {
  let json: unknown
  try {
    json = JSON.parse(text)
  } catch {
    return {}
  }
  const members = keys.flatMap((key) => (isRecord(json) && isRecord(json[key]) ? Object.entries(json[key]) : []))
  return Object.fromEntries(members.map(([name, value]) => [name, String(value)]))
}

/** From these patch releases on, Symfony follows references only after the last file. */
const DEFERS_FROM: Record<string, number> = { '6.4': 35, '7.4': 7, '8.0': 7 }

function defersReferences(read: Read): boolean {
  const locked = /"name": *"symfony\/dotenv",\s*"version": *"v?(\d+)\.(\d+)\.(\d+)/.exec(read('composer.lock')) ?? []
  const [, major = 0, minor = 0, patch = 0] = [...locked].map(Number)
  const first = DEFERS_FROM[`${major}.${minor}`]
  return first === undefined ? major >= 8 : patch >= first
}

function inPhp(read: Read): Finding {
  const has = listed(read('composer.json'), 'require', 'require-dev')
  if (has['laravel/framework'] || has['laravel/lumen-framework']) return ['laravel', 'composer.json']
  if (has['symfony/dotenv'] || has['symfony/framework-bundle']) {
    return [defersReferences(read) ? 'symfony-deferred' : 'symfony', 'composer.json']
  }
  if (has['vlucas/phpdotenv'] || has['roots/wordpress']) return ['phpdotenv', 'composer.json']
  return read('artisan') ? ['laravel', 'artisan'] : undefined
}

function inRuby(read: Read): Finding {
  const [line, wanted] = /^[^#\n]*gem[ (]+['"]dotenv(?:-rails)?['"](?:, *['"][~= >]*(\d))?/m.exec(read('Gemfile')) ?? []
  const major = /^ {4}dotenv \((\d+)/m.exec(read('Gemfile.lock'))?.[1] ?? wanted
  return line ? [Number(major) < 3 ? 'ruby-2' : 'ruby', 'Gemfile'] : undefined
}

function inPython(read: Read): Finding {
  const file = PYTHON.find((name) => /python[-_]dotenv|pydantic[-_]settings|\[[^\]\n]*\bdotenv\b/i.test(read(name)))
  return file ? ['python', file] : undefined
}

function inNode(read: Read, scripts: string): Finding {
  const has = listed(read('package.json'), 'dependencies', 'devDependencies')
  const major = (name: string) => {
    const installed = /"version": *"(\d+)/.exec(read(`node_modules/${name}/package.json`))?.[1]
    return Number(installed ?? /^[\^~=v]*(\d+)/.exec(has[name] ?? '')?.[1])
  }
  const expand = major('dotenv-expand')
  const candidates: [unknown, LoaderName][] = [
    [has.next, 'next'],
    [has.vite, major('vite') < 8 ? 'vite-7' : 'vite'],
    [has.astro, 'vite-7'],
    [has['@dotenvx/dotenvx'] || /\bdotenvx run\b/.test(scripts), 'dotenvx'],
    [has['dotenv-expand'], expand <= 10 ? 'dotenv-expand-10' : expand >= 1000 ? 'dotenv-expand-1000' : 'dotenv-expand'],
    [has['dotenv-cli'] || has['react-scripts'], 'dotenv-expand'],
    [/--env-file\b/.test(scripts) && /\b(node|tsx)\b/.test(scripts), 'node'],
    // Prisma expands what the app's own dotenv would not.
    [(has.dotenv || has['dotenv-flow']) && !has.prisma, 'dotenv'],
  ]
  const [, loader] = candidates.find(([isThere]) => isThere) ?? []
  return loader && [loader, 'package.json']
}

function inShell(read: Read): Finding {
  const file = ['package.json', ...STARTERS].find((name) =>
    /(^|[\s";&])(source|\.) +(\.\/)?\.env(?!rc|\w)/.test(read(name)),
  )
  return file ? ['bash', file] : undefined
}

/** A folder that is no app of its own, such as `config`, goes by the app around it. */
function findingFor(root: string, folder: string, scripts: string): Finding {
  const read = textIn(join(root, folder))
  // A Laravel or Rails app has a package.json too, for its assets.
  const found = inPhp(read) ?? inRuby(read) ?? inPython(read) ?? inNode(read, scripts) ?? inShell(read)
  if (found) return [found[0], posix.join(folder, found[1])]
  if (folder === '' || hasManifest(join(root, folder))) return undefined
  return findingFor(root, posix.dirname(folder).replace(/^\.$/, ''), scripts)
}

/** `named` overrides the manifests. `folder` starts at `root`. */
export function detect(root: string, folder: string, named?: string, namedBy = '--loader'): Detected {
  if (named !== undefined && !Object.hasOwn(LOADERS, named)) {
    throw new CoffretError('usage', 'there is no such loader', `--loader is one of ${Object.keys(LOADERS).join(', ')}.`)
  }
  const read = textIn(join(root, folder))
  const scripts = listed(read('package.json'), 'scripts')
  const commands = Object.values(scripts).join('\n')
  const [found = 'common', file = 'no loader found'] = findingFor(root, folder, commands) ?? []
  const loader = (named as LoaderName | undefined) ?? found
  let convention = CONVENTIONS[loader] ?? {}
  // dotenvx reads one file, unless it is told of more or the framework that it starts reads the others.
  if (loader === 'dotenvx' && /--convention|\s-f\s.*\s-f\s/.test(commands)) convention = NEXT_ORDER
  else if (loader === 'dotenvx') convention = CONVENTIONS[found] ?? convention
  const manifests = [commands, ...[...STARTERS, ...COMPOSE].map(read)].join('\n')
  return { loader, title: loader, evidence: named ? namedBy : file, convention, scripts, manifests }
}
