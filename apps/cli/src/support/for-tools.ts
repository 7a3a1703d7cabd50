import { readFileSync } from 'node:fs'
import type { LoadRequest, Reading, Source } from '@coffret/project/variables'
import { mayLeadOn } from '@coffret/project/variables/tools/names'
import type { RunCall } from '../run/flags.js'
import { say } from '../ui/output.js'

/** For a plain `npm start` and its like, what the script runs; else the command itself. */
function textOf(command: readonly string[]): string {
  const line = command.join(' ')
  const name = /^(?:\S*[\\/])?(?:p?npm|yarn|bun) (?:run )?(\w\S*)$/.exec(line)?.[1]
  if (!name) return line
  try {
    const { scripts } = JSON.parse(readFileSync('package.json', 'utf8'))
    return scripts[name] ? ['pre', '', 'post'].map((when) => scripts[when + name]).join('\n') : line
  } catch {
    return line
  }
}

/** Reads the values for the command of `run`, with regard to the tools that it starts. */
export async function readFor({ flags, command }: RunCall, source: Source, request: LoadRequest): Promise<Reading> {
  if (!mayLeadOn(textOf(command)) && !source.context.env.TURBO_HASH) return source.read(request)
  const { readForCommand } = await import('@coffret/project/variables/tools')
  const how = { say, isWatched: !!flags.watch, callerWins: !!flags['no-override'] }
  return readForCommand(command, source, request, how)
}
