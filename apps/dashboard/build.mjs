import { createHash } from 'node:crypto'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename, extname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

// The result is a module of strings, because a Worker has no files to serve.

const here = fileURLToPath(new URL('.', import.meta.url))
const source = (name) => readFileSync(join(here, 'src', name), 'utf8')
const TYPES = { '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' }

const { outputFiles } = await build({
  absWorkingDir: here,
  entryPoints: ['src/main.tsx', 'src/style.css'],
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  outdir: 'dist',
  banner: { js: `/*! Includes Preact.\n${readFileSync(join(here, 'node_modules/preact/LICENSE'), 'utf8')}*/` },
  write: false,
})

let page = source('index.html')
const assets = {}
for (const { path, text } of [...outputFiles, { path: 'icon.svg', text: source('icon.svg') }]) {
  const name = `${createHash('sha256').update(text).digest('hex').slice(0, 12)}-${basename(path)}`
  assets[name] = { type: `${TYPES[extname(path)]}; charset=utf-8`, body: text }
  page = page.replace(`assets/${basename(path)}`, `assets/${name}`)
}

const dist = join(here, 'dist')
rmSync(dist, { recursive: true, force: true })
mkdirSync(dist)
writeFileSync(
  join(dist, 'index.js'),
  `export const page = ${JSON.stringify(page)}\nexport const assets = ${JSON.stringify(assets)}\n`,
)
writeFileSync(
  join(dist, 'index.d.ts'),
  `/** The one HTML page. */
export declare const page: string
/** What the page loads from \`assets/\`, by a name that changes with the content. */
export declare const assets: Record<string, { type: string; body: string }>
`,
)
