import { spawn } from 'node:child_process'
import { realpathSync } from 'node:fs'
import { CoffretError, systemCode } from '@coffret/base'
import { spawnGit } from '@coffret/base/internal'

export interface Place {
  /** Any folder of the repository. Default: the current one. */
  cwd?: string | undefined
  /** git's environment. Default: this process's. */
  env?: Readonly<Record<string, string | undefined>> | undefined
}

/** The most of one file that is held in memory. */
export const PIECE_BYTES = 16 * 1024 * 1024

export function git({ cwd, env }: Place, ...args: string[]): Buffer {
  const { status, stdout, stderr, error } = spawnGit(args, { cwd, env })
  if (status === 0) return stdout
  if (systemCode(error) === 'ENOENT') throw new CoffretError('not-found', 'git is not on the PATH', 'Install git.')
  const why =
    stderr
      ?.toString()
      .split('\n')[0]
      ?.replace(/^fatal: /, '') || systemCode(error)
  throw new CoffretError('failure', `git ${args[0]} failed: ${why}`, 'Run this in the work tree of a git repository.')
}

export const gitLine = (place: Place, ...args: string[]): string =>
  git(place, ...args)
    .toString()
    .replace(/\n$/, '')

export const topOf = (place: Place): string => realpathSync.native(gitLine(place, 'rev-parse', '--show-toplevel'))

/** Each blob's content, in pieces that must be read before the next blob is asked for. */
export async function* readBlobs({ cwd, env }: Place, ids: readonly string[]): AsyncGenerator<AsyncIterable<Buffer>> {
  const child = spawn('git', ['cat-file', '--batch', '--buffer'], { cwd, env, stdio: ['pipe', 'pipe', 'ignore'] })
  // Either failure shows below, as output that ends too early.
  child.on('error', () => {})
  child.stdin.on('error', () => {}).end(ids.map((id) => `${id}\n`).join(''))
  const damaged = () => new CoffretError('failure', 'git cannot read a staged file', 'Check it with `git fsck`.')
  const output = child.stdout[Symbol.asyncIterator]()
  let waiting: Buffer = Buffer.alloc(0)

  async function more(): Promise<Buffer> {
    const { value, done } = await output.next()
    if (done) throw damaged()
    return value
  }
  async function take(length: number): Promise<Buffer> {
    const parts = [waiting]
    for (let have = waiting.length; have < length; have += (parts.at(-1) as Buffer).length) parts.push(await more())
    const all = parts.length > 1 ? Buffer.concat(parts) : waiting
    waiting = all.subarray(length)
    return all.subarray(0, length)
  }
  async function* content(size: number): AsyncGenerator<Buffer> {
    for (let left = size; left > 0; left -= PIECE_BYTES) yield await take(Math.min(left, PIECE_BYTES))
    await take(1)
  }

  try {
    for (const _ of ids) {
      while (!waiting.includes(0x0a)) waiting = Buffer.concat([waiting, await more()])
      const size = / blob (\d+)\n$/.exec((await take(waiting.indexOf(0x0a) + 1)).toString())?.[1]
      if (size === undefined) throw damaged()
      yield content(Number(size))
    }
  } finally {
    child.kill()
  }
}
