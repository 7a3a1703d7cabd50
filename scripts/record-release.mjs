import { spawn } from 'node:child_process'
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { commandsOf, routesOf } from './lib/surface.mjs'
import { root } from './lib/workspace.mjs'

// Usage: record-release.mjs BUILT_CHECKOUT. Records a release's public surface for test/released, once and for good.

const checkout = resolve(process.argv[2] ?? '.')
const { version } = JSON.parse(readFileSync(join(checkout, 'apps/cli/package.json'), 'utf8'))
const record = join(root, 'test/released/fixtures', version)
if (existsSync(record)) throw new Error(`${version} is recorded already, and a record is never written again`)

const cwd = mkdtempSync(join(tmpdir(), 'coffret-record-'))
const server = spawn(process.execPath, [join(checkout, 'apps/server/bin/run.js'), '--port', '0'], { cwd })
try {
  const url = await new Promise((found, failed) => {
    server.stderr.on('data', (text) => /Listening on (\S+),/.exec(text)?.slice(1).map(found))
    server.on('close', () => failed(new Error('the server did not start')))
  })
  const routes = await routesOf(url)
  const lines = (items) => `[\n${items.map((item) => JSON.stringify(item)).join(',\n')}\n]\n`
  cpSync(join(checkout, 'api'), join(record, 'api'), { recursive: true })
  writeFileSync(join(record, 'commands.json'), lines(commandsOf(checkout)))
  writeFileSync(join(record, 'routes.json'), lines(routes))
} finally {
  server.on('close', () => rmSync(cwd, { recursive: true, force: true })).kill()
}
