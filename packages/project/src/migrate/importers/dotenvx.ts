import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, dirname, join, resolve } from 'node:path'
import { CoffretError } from '@coffret/base'
import { definitionsOf } from '@coffret/dotenv/loaders'
import type { Context } from '../../context.js'
import { foldersUpFrom } from '../../paths.js'
import { isCiphertext } from '../../variables/ciphertext.js'
import { carryEnvFiles } from '../env-files/carry.js'
import { detect } from '../env-files/detect.js'
import { findEnvFiles } from '../env-files/find.js'
import { openFile, sealerOf, textOf } from '../env-files/open.js'
import { askTool, jsonIn } from '../env-files/tool.js'
import type { Importer } from '../importer.js'

const nearest = (folder: string, path: string) =>
  [...foldersUpFrom(folder)].map((each) => join(each, path)).find((each) => existsSync(each))

/**
 * The plaintext of each encrypted value. Given the file itself, dotenvx would expand the values and run their
 * commands, so it is given a copy of the ciphertexts alone, in single quotes. The copy's name picks the key.
 */
function decrypt(context: Context, path: string, text: string): Map<string, string> {
  const typed = definitionsOf('dotenv', text, { source: path })
  const sealed = typed.flatMap(({ text = '' }) => (isCiphertext(text) ? text : []))
  const keys = typed.filter(({ name }) => name.startsWith('DOTENV_PUBLIC_KEY'))
  const lines = [...keys.map(({ name, text }) => [name, text]), ...sealed.map((each, at) => [`COFFRET_${at}`, each])]
  const folder = dirname(resolve(context.cwd, path))
  const keysFile = nearest(folder, '.env.keys')
  const installed = nearest(folder, 'node_modules/@dotenvx/dotenvx/src/cli/dotenvx.js')
  const refusal = new CoffretError(
    'no-access',
    `dotenvx cannot decrypt ${path}`,
    `Put its private key in .env.keys. \`dotenvx get -f ${path}\` says what is missing.`,
  )
  const scratch = mkdtempSync(join(tmpdir(), 'coffret-'))
  try {
    const copy = join(scratch, basename(path))
    writeFileSync(copy, lines.map(([name, value]) => `${name}='${value?.replace(/[^\w+/=:]/g, '')}'\n`).join(''))
    const args = ['get', '-f', copy, ...(keysFile ? ['-fk', keysFile] : []), '--strict']
    const command = installed ? ['node', installed, ...args] : ['dotenvx', ...args]
    const values = jsonIn(askTool(context, command, refusal), 'dotenvx')
    return new Map(
      sealed.map((each, at) => {
        const value = values[`COFFRET_${at}`]
        if (typeof value !== 'string' || isCiphertext(value)) throw refusal
        return [each, value]
      }),
    )
  } finally {
    rmSync(scratch, { recursive: true, force: true })
  }
}

export const dotenvx: Importer = {
  flags: {},
  migrate: (context, request) =>
    carryEnvFiles(context, request, {
      tool: 'dotenvx',
      hint: 'Run this in the folder that has .env and .env.keys.',
      find: () => findEnvFiles(context),
      detect: (folder) => detect(context.cwd, folder, 'dotenvx', 'the command'),
      open(file, { loader }, warn) {
        const text = textOf(context, file.path, warn)
        const sealer = sealerOf(text)
        if (sealer === 'sops') {
          throw new CoffretError('invalid', `${file.path} is encrypted by sops`, 'Run `coffret migrate sops`.')
        }
        const decrypted = sealer && decrypt(context, file.path, text)
        return { ...openFile(file, text, loader, { warn, decrypted }), isSealed: !!sealer }
      },
    }),
}
