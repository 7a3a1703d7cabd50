import { closeSync, constants, fsyncSync, openSync, writeFileSync, writeSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { syncFolder, systemCode } from '@coffret/base'
import { makeFolders } from '@coffret/base/internal'
import { misplaced, patiently, readPlainFile, statusOf, syncFolders } from './disk.js'
import { STAGING } from './workspace.js'

/** Each write is announced here with the store's folder, so that its caller can bring git up to date. */
const WRITES = 'coffret:local-write'

const GENERATED = ['objects', 'refs', 'graph'].map((folder) => `/${folder}/** linguist-generated\n`).join('')

const GIT_FILES = [
  {
    name: '.gitignore',
    comment: '# Commit all of this folder, whatever other ignore files say, except unfinished writes.',
    rules: ['!*', `/${STAGING}/`],
    risk: 'git may leave out part of the store',
  },
  {
    name: '.gitattributes',
    comment: '# These files are signed and named by their hash: git must not change a byte.',
    rules: ['* -text !eol !filter !ident !working-tree-encoding'],
    risk: 'git may alter the records',
  },
]

function isMissing(path: string): boolean {
  const status = statusOf(path)
  if (status && !status.isFile()) throw misplaced(path, 'is not a plain file')
  return !status?.size
}

/** Has forges fold the records in a diff, unless somebody has decided otherwise. No write depends on this. */
function markGenerated(root: string): void {
  const path = join(root, '.gitattributes')
  try {
    const saved = Buffer.from(readPlainFile(path, 2 ** 20) ?? [])
    if (saved.length === 0 || saved.includes('linguist-generated') || saved.includes(0)) return
    const descriptor = openSync(path, constants.O_WRONLY | constants.O_NOFOLLOW)
    try {
      // At a fixed position, so that racing writers write the same bytes.
      writeSync(descriptor, (saved.at(-1) === 10 ? '' : '\n') + GENERATED, saved.length)
    } finally {
      closeSync(descriptor)
    }
  } catch (error) {
    if (!systemCode(error)) throw error
  }
}

/** Comes before every write. */
export function setUp(root: string): void {
  makeMissing(root)
  markGenerated(root)
  process.getBuiltinModule('node:diagnostics_channel').channel(WRITES).publish(root)
}

/** Makes the store's folder and its settings for git, where they are missing. */
function makeMissing(root: string): void {
  const missing = GIT_FILES.filter(({ name }) => isMissing(join(root, name)))
  if (missing.length === 0) return
  const firstMade = makeFolders(root)
  if (firstMade) syncFolders(dirname(firstMade), [root])
  else syncFolder(dirname(root))
  const { O_WRONLY, O_CREAT, O_NOFOLLOW } = constants
  for (const { name, comment, rules } of missing) {
    // In place, since nothing ignores the staging folder yet. Racing writers write the same bytes, and a file that a
    // crash leaves empty counts as missing.
    const descriptor = patiently(() => openSync(join(root, name), O_WRONLY | O_CREAT | O_NOFOLLOW))
    try {
      writeFileSync(descriptor, `${[comment, ...rules].join('\n')}\n`)
      fsyncSync(descriptor)
    } finally {
      closeSync(descriptor)
    }
  }
}

/** Warnings about settings for git that somebody has changed. */
export function checkSetUp(root: string): string[] {
  return GIT_FILES.flatMap(({ name, rules, risk }) => {
    const path = join(root, name)
    if (isMissing(path)) return []
    const lines = String(readPlainFile(path, 2 ** 20)).split(/\r?\n/)
    const lacking = rules.find((rule) => !lines.includes(rule))
    return lacking ? [`${path} lacks the line "${lacking}", so ${risk}`] : []
  })
}
