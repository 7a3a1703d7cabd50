import { basename } from 'node:path'
import type { EnvironmentChoice } from '../locate/choice.js'

const LONG_FORMS = new Map(
  Object.entries({ dev: 'development', prod: 'production', stage: 'staging', testing: 'test' }),
)

/** The environments that a .env file's name may stand for. A plain `.env` stands for none in particular. */
export function meaningOf(file: string): { candidates: string[] | undefined; isLocal: boolean } {
  const plain = basename(file).replace(/\.local$/, '')
  const [, word = ''] = /^\.env[.-](.+)$/.exec(plain) ?? /^\.?(.+)\.env$/.exec(plain) ?? []
  const candidates = plain === '.env' ? undefined : [word, LONG_FORMS.get(word) ?? ''].filter(Boolean)
  return { candidates, isLocal: plain !== basename(file) }
}

/** The files that do not stand for one of these environments. */
export const otherFiles = (files: readonly string[] = [], names: readonly string[]): string[] =>
  files.filter((file) => meaningOf(file).candidates?.every((name) => !names.includes(name)))

/** A named choice wins, since apps build such paths from NODE_ENV, which is `production` on a staging server too. */
export const overruledPath = (
  wanted: readonly string[],
  { variable, names }: Pick<EnvironmentChoice, 'variable' | 'names'>,
): string =>
  `the path names ${wanted.join(', ')}, but ${variable ?? '`coffret run`'} chose ${names.join(', ')}, which is loaded`
