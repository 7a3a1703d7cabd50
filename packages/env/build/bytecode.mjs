import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { Script } from 'node:vm'
import { formatPrivateKey, generateKey } from '@coffret/crypto'
import { initProject } from '@coffret/project/manage'

/** Loads a scratch project, then saves the bytecode of every function that this took: see entry.cjs. */
export async function saveBytecode(file) {
  const filename = resolve(file)
  const script = new Script(`(function(module,require){${readFileSync(filename, 'latin1')}\n})`, { filename })
  const library = {}
  script.runInThisContext()(library, createRequire(filename))

  const vaultPath = mkdtempSync(join(tmpdir(), 'coffret-build-'))
  const key = generateKey()
  for (const name of Object.keys(process.env)) if (/^(COFFRET_|NODE_ENV$)/.test(name)) delete process.env[name]
  Object.assign(process.env, { COFFRET_HOME: join(vaultPath, 'home'), COFFRET_KEY: formatPrivateKey(key, 'builder') })
  try {
    await initProject({ cwd: vaultPath, env: process.env, warn() {} }, vaultPath, { key, name: 'builder' })
    library.exports.config({ vaultPath, processEnv: {} })
  } finally {
    rmSync(vaultPath, { recursive: true, force: true })
  }
  const { versions, platform, arch } = process
  writeFileSync(`${filename}.${versions.v8}-${platform}-${arch}.bytecode`, script.createCachedData())
}
