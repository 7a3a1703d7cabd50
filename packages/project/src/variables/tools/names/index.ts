// The tools that lead to a build. Every `run` loads this file, to learn whether it needs the planner, so it imports nothing.

/** Each program, with its verbs that build for production. */
export const BUILDS: Record<string, string[]> = {
  astro: ['build'],
  docusaurus: ['build'],
  expo: ['export'],
  gatsby: ['build'],
  next: ['build'],
  nuxi: ['build', 'generate'],
  nuxt: ['build', 'generate'],
  parcel: ['build'],
  'react-router': ['build'],
  'react-scripts': ['build'],
  remix: ['vite:build'],
  rsbuild: ['build'],
  vite: ['build'],
  vitepress: ['build'],
  'vue-cli-service': ['build'],
}

/** The verbs that serve a production build. */
export const SERVERS: Record<string, string[]> = { next: ['start'] }

/** The flag that names the .env.MODE to read. */
export const MODE_FLAGS: Record<string, string> = {
  astro: 'mode',
  'react-router': 'mode',
  remix: 'mode',
  rsbuild: 'env-mode',
  vite: 'mode',
  'vue-cli-service': 'mode',
}

/** Their --mode only says how to optimise, so `--mode production` is as usual in a build for staging. */
export const OPTIMISERS = ['rsbuild', 'webpack']

/** The programs that only start others. */
export const STARTERS = {
  fetcher: ['npx', 'pnpx', 'bunx'],
  manager: ['npm', 'pnpm', 'yarn', 'bun'],
  runAll: ['run-p', 'run-s', 'npm-run-all', 'npm-run-all2'],
  turbo: ['turbo'],
}

export const SHELLS = ['sh', 'bash', 'dash', 'zsh']

const anyOf = (...lists: (string | string[])[][]) => `(?:${lists.flat(2).join('|')})`

const LEADS_ON = new RegExp(
  [
    `\\b${anyOf(Object.values(STARTERS))}\\b`,
    // The script of `sh -c` is in the text already, and a file's is not.
    `\\b${anyOf(SHELLS)} (?:-[^c ]+ )*[^-]`,
    '(?:--run|\\.sh|\\bstandalone)\\b',
    `\\b${anyOf(...[BUILDS, SERVERS, MODE_FLAGS].map(Object.keys), OPTIMISERS)}\\b.*${anyOf(Object.values(BUILDS), Object.values(SERVERS), ['-m'])}`,
  ].join('|'),
  's',
)

/** True of every command line that may lead to a framework's build or to turbo. */
export const mayLeadOn = (text: string): boolean => LEADS_ON.test(text)
