import { statSync } from 'node:fs'
import { basename, posix, resolve } from 'node:path'
import { CoffretError } from '@coffret/base'
import { attempt } from '@coffret/compat/migrate'
import { isName } from '@coffret/vault/internal'
import type { Context } from '../../context.js'
import { chooseOne } from '../../locate/choice.js'
import { ifPossible } from '../../machine/notes.js'
import { carryEnvFiles } from '../env-files/carry.js'
import { REPLACING } from '../env-files/conventions.js'
import { type Detected, detect, hasManifest, LOADER_FLAG } from '../env-files/detect.js'
import { type EnvFile, type Found, findEnvFiles, foldersBelow, isSample, standardMode } from '../env-files/find.js'
import { type OpenFile, openFile, sealerOf, textOf } from '../env-files/open.js'
import { askTool, jsonIn } from '../env-files/tool.js'
import type { Importer, MigrationRequest } from '../importer.js'

const CANDIDATE = /^\.env|\.(env|json|ya?ml)(\.(enc|sops|encrypted))?$/
const FILLER = /^(|env|secrets?|sops|enc|encrypted|json|ya?ml)$/

const isEncrypted = (context: Context, path: string) =>
  ifPossible(() => statSync(resolve(context.cwd, path)).isFile()) &&
  attempt(() => sealerOf(textOf(context, path))) === 'sops'

/** `secrets.prod.yaml` and `envs/prod/secrets.yaml` are production's, for the nearest folder that holds an app. */
function placed(context: Context, path: string): EnvFile {
  const words = basename(path)
    .split('.')
    .filter((word) => !FILLER.test(word))
  const isLocal = words.at(-1) === 'local'
  const inside = posix
    .dirname(path)
    .split('/')
    .filter((word) => word !== '.')
  const named = words.slice(0, isLocal ? -1 : undefined).join('-')
  const mode = [...named.split(/[-_]/), ...inside.toReversed()].find(standardMode) ?? (named || undefined)
  while (inside.length > 0 && !hasManifest(resolve(context.cwd, ...inside))) inside.pop()
  return { path, folder: inside.join('/'), mode, isLocal }
}

function find(context: Context, { from, env }: MigrationRequest['flags']): Found {
  if (from === undefined && env !== undefined) {
    throw new CoffretError('usage', '-e names the environment of one file', 'Name the file with --from.')
  }
  if (from !== undefined) {
    if (sealerOf(textOf(context, from)) !== 'sops') {
      throw new CoffretError('invalid', `${from} is not encrypted by SOPS`, `Use \`coffret import ${from}\`.`)
    }
    const file = { ...placed(context, basename(from)), path: from }
    const chosen = env === undefined ? file : { ...file, mode: chooseOne(context, env).name, isLocal: false }
    return { files: [chosen], passedOver: [], notes: [] }
  }
  const sealed = [...foldersBelow(context.cwd)]
    .flatMap(({ folder, names }) =>
      names.filter((name) => CANDIDATE.test(name)).map((name) => posix.join(folder, name)),
    )
    .filter((path) => !isSample(basename(path)) && isEncrypted(context, path))
    .map((path) => placed(context, path))
    .filter(({ mode }) => mode === undefined || isName(mode))
  if (sealed.length === 0) return { files: [], passedOver: [], notes: [] }
  // A plain file in the place of an encrypted one is its decrypted copy.
  const roleOf = ({ folder, mode = '', isLocal }: EnvFile) => [folder, standardMode(mode) ?? mode, isLocal].join()
  const isTaken = (path: string) => sealed.some((each) => each.path === path)
  const plain = findEnvFiles(context)
  const others = plain.files.filter(({ path }) => !isTaken(path))
  const copies = others.filter((file) => sealed.some((each) => roleOf(each) === roleOf(file)))
  return {
    files: [...sealed, ...others.filter((file) => !copies.includes(file))],
    passedOver: [...plain.passedOver.filter((path) => !isTaken(path)), ...copies.map(({ path }) => path)],
    notes: plain.notes,
  }
}

/** `sops exec-env` gives one file's values as they are, unless the project shows a loader that reads the decrypted text. */
function readerOf(context: Context, folder: string, loader: string | undefined): Detected {
  const detected = detect(context.cwd, folder, loader)
  const isDirect = !loader && (detected.loader === 'common' || detected.manifests.includes('exec-env'))
  if (!isDirect) return detected
  return { ...detected, loader: 'dotenv', title: 'sops', evidence: 'as exec-env gives them', convention: REPLACING }
}

function open(context: Context, file: EnvFile, reader: Detected, warn: (message: string) => void): OpenFile {
  const { path } = file
  const text = textOf(context, path, warn)
  const sealer = sealerOf(text)
  if (!sealer) return openFile(file, text, reader.loader, { warn })
  if (sealer !== 'sops')
    throw new CoffretError('invalid', `${path} is encrypted by dotenvx`, 'Run `coffret migrate dotenvx`.')
  // SOPS goes by the ending of the name, and would take .env.production for a binary file.
  const type = /^sops_mac=/m.test(text) ? 'dotenv' : /^\s*\{/.test(text) ? 'json' : 'yaml'
  const refusal = new CoffretError(
    'no-access',
    `sops cannot decrypt ${path}`,
    `\`sops --decrypt --input-type ${type} --output-type json ${path}\` says what is missing.`,
  )
  const decrypted = (as: string) =>
    askTool(
      context,
      ['sops', '--decrypt', '--input-type', type, '--output-type', as, resolve(context.cwd, path)],
      refusal,
    )
  if (type === 'dotenv' && reader.title !== 'sops')
    return { ...openFile(file, decrypted('dotenv'), reader.loader, { warn }), isSealed: true }
  const json = decrypted('json')
  if (Object.values(jsonIn(json, 'sops')).some((value) => typeof value === 'object')) {
    const hint = `Pick a flat part: \`sops --decrypt --extract '["KEY"]' --output-type json ${path} | coffret import -\`.`
    throw new CoffretError('usage', `${path} holds more than names and values`, hint)
  }
  const opened = openFile(file, json, 'json', { warn })
  const quoted = opened.definitions.filter(({ parts }) => type === 'dotenv' && /^(['"]).*\1$/s.test(parts.join('')))
  for (const { name } of quoted) warn(`${path}: ${name} keeps its quotes, as in SOPS; --loader dotenv drops them`)
  return { ...opened, isSealed: true }
}

export const sops: Importer = {
  flags: {
    from: { placeholder: 'PATH', summary: 'only this file' },
    env: { char: 'e', placeholder: 'A,B', summary: 'the environment for the file that --from names' },
    loader: LOADER_FLAG,
  },
  migrate: (context, request) =>
    carryEnvFiles(context, request, {
      tool: 'sops',
      hint: 'Run this in or above the folder that has the encrypted .env, JSON or YAML files, or name one with --from.',
      find: () => find(context, request.flags),
      detect: (folder) => readerOf(context, folder, request.flags.loader),
      open: (file, reader, warn) => open(context, file, reader, warn),
    }),
}
