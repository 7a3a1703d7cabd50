import { spawnSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { repository, scratch } from '../support'

// Asks tsc whether each declaration of an old API report still holds in a new one. A declaration is compared one level
// deep: the types that it names are taken from the new report, and have their own turn. So a result may gain a field.

/** Types whose values programs write themselves, and which therefore may not gain a required field. */
const WRITTEN_BY_PROGRAMS =
  /(Options|Request)$|^(Backend|SyncReader|StoredObject|Signer|Plugin|PluginCommand|CiProvider|Choices|Caller|InSection|Declaration|Definition|Kdf|PasswordKdf|Secret|NewMember|NewProject|Memory|GivenFile)$/

const HELPERS = `
type Holds<Claim extends true> = Claim
type Fits<A, B> = [A] extends [B] ? true : false
type KeysOf<T> = T extends object ? keyof T : never
type KeepsKeys<Old, Now> = Fits<KeysOf<Old>, KeysOf<Now>>
type KeepsParameters<Old extends unknown[], Now extends unknown[]> =
  { [At in keyof Old]-?: KeepsKeys<Old[At], At extends keyof Now ? Now[At] : Now[number]> }[number] extends true
    ? Fits<Old['length'], Now['length']> : false`

/** Each entry point of a report, with its exports, its imports and its declarations by name. */
function entriesOf(report) {
  return report
    .split(/^# /m)
    .slice(1)
    .map((section) => {
      const [specifier, exports, body] = section.split('\n\n')
      const statements = body.split(/^(?=[a-z])/m)
      const imports = statements
        .filter((each) => each.startsWith('import '))
        .map((each) => each.replace('/internal', ''))
      const declarations = new Map()
      for (const text of statements.filter((each) => !each.startsWith('import '))) {
        const [, kind, name, generics] = /^(?:abstract )?(\w+) ([\w$]+)(<.*?>(?= = | \{| extends .*\{))?/.exec(text)
        declarations.set(name, { kind, generics, texts: [...(declarations.get(name)?.texts ?? []), text] })
      }
      return { specifier, exports: exports.slice('exports: '.length).split(', '), imports, declarations }
    })
}

function claimsOf(name, { kind, generics = '' }) {
  if (kind === 'function') {
    return [`Fits<typeof ${name}, typeof Old>`, `KeepsParameters<Parameters<typeof Old>, Parameters<typeof ${name}>>`]
  }
  if (kind === 'const' || kind === 'class') return [`Fits<typeof ${name}, typeof Old>`]
  const given = generics && `<${generics.split(', ').map(() => 'any')}>`
  const [old, now] = [`Old${given}`, `${name}${given}`]
  // A union may gain a member, and a result a field.
  const isWritten = WRITTEN_BY_PROGRAMS.test(name)
  const either = `true extends Fits<${old}, ${now}> ? true : Fits<${now}, ${old}>`
  const fits = isWritten ? `Fits<${old}, ${now}>` : kind === 'interface' ? `Fits<${now}, ${old}>` : either
  const members = `[${old}] extends [string] ? Fits<${old}, ${now}> : KeepsKeys<${old}, ${now}>`
  return [fits, members]
}

function checksOf(old, now) {
  const imported = now.imports.map((each) => /\{ (\w+)/.exec(each)[1])
  const present = [...now.declarations.keys(), ...imported]
  const lines = [`import { ${present} } from '${now.specifier}'`, HELPERS]
  for (const text of old.imports) if (!present.includes(/\{ (\w+)/.exec(text)[1])) lines.push(text)
  for (const [name, declaration] of old.declarations) {
    // Private members would make a class differ from any other.
    const texts = declaration.texts.map((text) => text.replace(/^ +(#private|private |protected ).*\n/gm, ''))
    // A type that is not exported may get a new name.
    if (!present.includes(name)) lines.push(...texts.map((text) => `declare ${text}`))
    else {
      const renamed = texts.map((text) => text.replace(/^((?:abstract )?\w+) [\w$]+/, '$1 Old'))
      const claims = claimsOf(name, declaration).map((claim, at) => `type Claim${at} = Holds<${claim}> // ${name}`)
      lines.push(`declare namespace Checking_${name} {`, ...renamed, ...claims, '}')
    }
  }
  return lines.join('\n')
}

const moduleOf = ({ imports, declarations }) =>
  [
    ...imports.flatMap((text) => [text, text.replace('import', 'export')]),
    ...[...declarations.values()].flatMap(({ texts }) => texts.map((text) => `export declare ${text}`)),
  ].join('\n')

/** What the new reports break of the old ones, each as `ENTRY: NAME`. */
export function brokenBetween(oldReports, newReports) {
  const folder = scratch()
  const fileOf = (specifier) => specifier.replace(/\W/g, '_')
  const now = newReports.flatMap(entriesOf)
  mkdirSync(join(folder, 'now'))
  for (const entry of now) writeFileSync(join(folder, 'now', `${fileOf(entry.specifier)}.d.ts`), moduleOf(entry))

  const broken = []
  const checks = new Map()
  for (const old of oldReports.flatMap(entriesOf)) {
    const entry = now.find(({ specifier }) => specifier === old.specifier)
    broken.push(
      ...old.exports.filter((name) => !entry?.exports.includes(name)).map((name) => `${old.specifier}: ${name}`),
    )
    if (entry) checks.set(`${fileOf(old.specifier)}.ts`, { specifier: old.specifier, text: checksOf(old, entry) })
  }
  for (const [file, { text }] of checks) writeFileSync(join(folder, file), text)

  const paths = Object.fromEntries(now.map(({ specifier }) => [specifier, [`./now/${fileOf(specifier)}.d.ts`]]))
  const typeRoots = [join(repository, 'node_modules/@types')]
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'preserve',
    skipLibCheck: true,
    types: ['node'],
    typeRoots,
    paths,
  }
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: [...checks.keys()] }))
  const { status, stdout } = spawnSync(join(repository, 'node_modules/.bin/tsc'), ['--pretty', 'false'], {
    cwd: folder,
    encoding: 'utf8',
  })
  const errors = [...stdout.matchAll(/^(\w+\.ts)\((\d+),\d+\): (.*)/gm)]
  if (status !== 0 && errors.length === 0) throw new Error(`tsc failed: ${stdout}`)
  for (const [, file, line, message] of errors) {
    const { specifier, text } = checks.get(file)
    broken.push(`${specifier}: ${/ \/\/ (.*)/.exec(text.split('\n')[line - 1])?.[1] ?? message}`)
  }
  return [...new Set(broken)]
}
