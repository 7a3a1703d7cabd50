import { readFileSync } from 'node:fs'
import { basename } from 'node:path'

/**
 * Modules that reading a folder with a key file and no schema seldom calls. Their packages are ES modules, which cannot load on use
 * without awaiting, so here each export becomes a function that loads the module at its first call.
 */
const SELDOM_CALLED = [
  'backend-local/src/setup',
  'backend-local/src/swap',
  'backend/src/prefix',
  'backend/src/retry',
  'crypto/src/keys/agent-protocol',
  'crypto/src/keys/openssh-cipher',
  'crypto/src/keys/pkcs',
  'crypto/src/keys/refusals',
  'crypto/src/passphrase/kdf',
  'project/src/keys/no-member',
  'project/src/keys/ssh-agent',
  'project/src/machine/accepted',
  'project/src/machine/offline-copy',
  'project/src/machine/read-only',
  'project/src/storage/http/guarded-store',
  'project/src/storage/http/vault',
  'project/src/storage/remote',
  'project/src/variables/choose-by-files',
  'project/src/variables/dotenc-job',
  'project/src/variables/inherited',
  'project/src/variables/load-copy',
  'project/src/variables/references',
  'project/src/variables/since-run',
  'project/src/variables/unmigrated',
  'schema/src/cast',
  'schema/src/declare',
  'schema/src/pattern',
  'vault/src/access/copied-log',
  'vault/src/merge',
  'vault/src/stranded',
]

const CALLABLE = /^export (?:async )?(function\*?|class|const(?= \w+ = [(<])) (\w+)/gm

export const onUse = {
  name: 'on-use',
  resolveId: { filter: { id: /\.ts\?itself$/ }, handler: (id, importer) => importer + id.slice(id.indexOf('?')) },
  load: {
    filter: { id: new RegExp(`(${SELDOM_CALLED.join('|').replaceAll('/', '.')})\\.ts(\\?itself)?$`) },
    handler(id) {
      const code = readFileSync(id.replace('?itself', ''), 'utf8')
      if (id.endsWith('?itself')) return { code, moduleType: 'ts', moduleSideEffects: false }
      const itself = `require('./${basename(id)}?itself')`
      // Any other kind of export goes missing, which stops the build.
      const standIns = Array.from(code.matchAll(CALLABLE), ([, kind, name]) =>
        [
          `export function ${name}(...args) {`,
          `  const loaded = ${itself}`,
          `  return ${kind === 'class' ? 'new ' : ''}loaded.${name}(...args)`,
          '}',
        ].join('\n'),
      )
      return { code: standIns.join('\n'), moduleSideEffects: false }
    },
  },
}
