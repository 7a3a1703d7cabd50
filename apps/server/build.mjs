import { readFileSync, rmSync } from 'node:fs'
import { build } from 'esbuild'
import { writeThirdParty } from '../../scripts/build/third-party.mjs'

// The server opens no private key, so what `@coffret/crypto` loads on use for that stays out.
const withoutKeyOpeners = {
  name: 'without-key-openers',
  setup(bundler) {
    bundler.onResolve(
      { filter: /^(libsodium-wrappers-sumo|bcrypt-pbkdf|@noble\/ciphers\/.*|@zxcvbn-ts\/.*)$/ },
      ({ path }) => ({
        path,
        namespace: 'absent',
      }),
    )
    bundler.onLoad({ filter: /./, namespace: 'absent' }, ({ path }) => ({
      contents: `throw new Error('${path} is not part of the server')`,
    }))
  },
}

rmSync('dist', { recursive: true, force: true })
const shared = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  outdir: 'dist',
  legalComments: 'none',
  metafile: true,
  logLevel: 'warning',
  plugins: [withoutKeyOpeners],
}
const results = await Promise.all([
  build({
    ...shared,
    entryPoints: { server: 'src/node/main.ts' },
    outExtension: { '.js': '.cjs' },
    supported: { 'dynamic-import': false },
    external: Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).dependencies),
  }),
  // A Worker is uploaded as one file.
  build({ ...shared, entryPoints: { worker: 'src/worker.ts' }, format: 'esm', outExtension: { '.js': '.mjs' } }),
])

const inputs = results.flatMap(({ metafile }) =>
  Object.values(metafile.outputs).flatMap((each) => Object.keys(each.inputs)),
)
// The dashboard arrives as text, with Preact inside it.
writeThirdParty([...inputs, '../dashboard/node_modules/preact'])
