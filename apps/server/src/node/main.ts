import { CoffretError } from '@coffret/base'
import manifest from '../../package.json' with { type: 'json' }
import { readArguments, USAGE } from './arguments.js'
import { carryOut } from './commands.js'
import { serve } from './serve.js'

/** Whatever still waits this long after a signal is given up: Docker kills at ten seconds. */
const LAST_MS = 9500

/** Writes the lines of one turn of the event loop together. A log that nobody reads any more stops nothing. */
function logToStdout(): (line: string) => void {
  let lines = ''
  const flush = () => {
    process.stdout.write(lines)
    lines = ''
  }
  process.stdout.on('error', () => {})
  return (line) => {
    if (!lines) setImmediate(flush)
    lines += `${line}\n`
  }
}

async function run(args: string[]): Promise<void> {
  const options = readArguments(args, process.env)
  if (options === 'help') return void process.stdout.write(USAGE)
  if (options === 'version') return console.log(manifest.version)
  if (options.command !== undefined) return carryOut(options)
  const signals = ['SIGINT', 'SIGTERM'] as const
  const asked = new Promise<void>((resolve) => {
    // A second signal finds no listener, and ends the process at once.
    const stop = () => {
      for (const signal of signals) process.off(signal, stop)
      // Nothing is answered before its commit, so leaving loses nothing that was acknowledged.
      setTimeout(() => process.exit(), LAST_MS).unref()
      resolve()
    }
    for (const signal of signals) process.on(signal, stop)
  })
  const server = await serve({ ...options, writeLog: logToStdout(), print: console.error })
  await asked
  await server.stop()
}

export async function main(args: string[]): Promise<void> {
  try {
    await run(args)
  } catch (error) {
    console.error(`coffret-server: ${error instanceof Error ? error.message : error}`)
    process.exitCode = error instanceof CoffretError ? error.exitCode : 1
  }
}
