import { CoffretError } from '@coffret/base'
import { Collector } from '../collector.js'
import { withLineFeeds } from '../text.js'
import { bash } from './bash.js'
import { common } from './common.js'
import * as javascript from './javascript.js'
import { phpdotenv } from './php.js'
import { python } from './python.js'
import { ruby, ruby2 } from './ruby.js'
import { symfony, symfonyDeferred } from './symfony.js'
import type { Definition, Loader, Values } from './types.js'

export const LOADERS = {
  common,
  dotenv: javascript.dotenv,
  'dotenv-expand': javascript.dotenvExpand,
  'dotenv-expand-10': javascript.dotenvExpand10,
  'dotenv-expand-1000': javascript.dotenvExpand1000,
  dotenvx: javascript.dotenvx,
  node: javascript.node,
  next: javascript.next,
  vite: javascript.vite,
  'vite-7': javascript.vite7,
  python,
  phpdotenv,
  laravel: phpdotenv,
  symfony,
  'symfony-deferred': symfonyDeferred,
  ruby,
  'ruby-2': ruby2,
  bash,
} satisfies Record<string, Loader>

export type LoaderName = keyof typeof LOADERS

const MOST_WARNINGS = 100

/** Gives "SOURCE line N" for an index of `text`, in any order. */
export function placesIn(text: string, source: string): (index: number) => string {
  let at = 0
  let line = 1
  return (index) => {
    for (; at < index; at++) if (text[at] === '\n') line++
    for (; at > index; at--) if (text[at - 1] === '\n') line--
    return `${source} line ${line}`
  }
}

interface Options {
  source: string
  warn?: ((message: string) => void) | undefined
  decrypted?: Values | undefined
}

/** A file's assignments as a loader reads them. Throws `invalid` for conflict markers, or a line that stops the loader. */
export function definitionsOf(loader: LoaderName, typed: string, { source, warn, decrypted }: Options): Definition[] {
  const { text } = new Collector(withLineFeeds(typed), { source, strict: false, mostVariables: 0, warnings: [] })
  const placeOf = placesIn(text, source)
  let warnings = 0
  return LOADERS[loader].read({
    text,
    placeOf,
    decrypted,
    warn: (index, problem) => void (warnings++ < MOST_WARNINGS && warn?.(`${placeOf(index)}: ${problem}`)),
    refuse: (index, problem) =>
      new CoffretError(
        'invalid',
        `${placeOf(index)}: the ${loader} loader cannot read this, as ${problem}`,
        'Correct the line, or name the loader that does read the file with --loader.',
      ),
  })
}
