import { spawnSync } from 'node:child_process'

interface GitOptions {
  cwd?: string | undefined
  env?: Readonly<Record<string, string | undefined>> | undefined
  input?: string | undefined
}

/** Runs git to its end. What a failure means is for the caller to say. */
export const spawnGit = (args: readonly string[], { cwd, env, input }: GitOptions) =>
  spawnSync('git', args, { cwd, env, input, maxBuffer: 2 ** 30, windowsHide: true })
