// Which files a loader reads together, and what else its framework does around them.
import type { LoaderName } from '@coffret/dotenv/loaders'

export interface Convention {
  /** `.env.MODE` is read in place of `.env`, and not on top of it. */
  replaces?: true
  /** The framework itself picks the files by a mode, and reads `.env.local` in each mode but these. */
  localSkips?: string[]
  /** `.env.MODE` wins over `.env.local`. */
  modeBeatsLocal?: true
  /** `.env.local` is a mode like any other. */
  localIsMode?: true
  /** Only the modes `development` and `production` are those environments, and `dev` and `prod` are others. */
  hasExactModes?: true
  /** The variable that holds the mode before the files are read. Unless it `isStored`, the framework sets it itself. */
  modeVariable?: { name: string; isStored: boolean; modes?: Record<string, string> }
  /** Whether a file's NODE_ENV has no effect, as it would have when it is set before the framework starts. */
  ignoresNodeEnv?(value: string): boolean
  /** It does not start without a `.env`. */
  needsFile?: true
  /** How to start an app, if not by a script of package.json. */
  start?(mode: string): string
  note?: string
}

export const REPLACING: Convention = { replaces: true }

export const NEXT_ORDER: Convention = { localSkips: ['test'], hasExactModes: true }

const VITE: Convention = {
  localSkips: [],
  modeBeatsLocal: true,
  hasExactModes: true,
  ignoresNodeEnv: (value) => value !== 'development',
}

const RAILS: Convention = {
  ...NEXT_ORDER,
  start: (mode) =>
    mode === 'test' ? 'bin/rails test' : `bin/rails server${mode === 'development' ? '' : ` -e ${mode}`}`,
}

const SYMFONY: Convention = {
  localSkips: ['test'],
  modeBeatsLocal: true,
  modeVariable: { name: 'APP_ENV', isStored: true, modes: { development: 'dev', production: 'prod' } },
  needsFile: true,
  start: (mode) => (mode === 'test' ? 'php bin/phpunit' : 'php bin/console about'),
}

export const CONVENTIONS: Partial<Record<LoaderName, Convention>> = {
  next: { ...NEXT_ORDER, modeVariable: { name: 'NODE_ENV', isStored: false }, ignoresNodeEnv: () => true },
  vite: VITE,
  'vite-7': VITE,
  ruby: RAILS,
  'ruby-2': RAILS,
  symfony: SYMFONY,
  'symfony-deferred': SYMFONY,
  dotenvx: REPLACING,
  laravel: {
    replaces: true,
    localIsMode: true,
    // Without the flag, the server drops the variables that it inherits for as long as there is a .env.
    start: (mode) => (mode === 'testing' ? 'php artisan test' : 'php artisan serve --no-reload'),
    note: 'An <env> in phpunit.xml gives way to the variables of `coffret run` unless it has force="true". Do not run tests with development\'s database.',
  },
}
