import { endAs } from '../process/child.js'
import { reportError } from '../ui/output.js'
import { execute } from './execute.js'
import { isSupervised, parseRunCall } from './flags.js'

const fail = (error: unknown) => process.exit(reportError(error))

/** Runs `run` or `dev` to the end of the process. False for help, --watch and --redact, which are oclif's. */
export function main(id: string, argv: readonly string[]): boolean {
  try {
    const call = parseRunCall(id, argv)
    if (!call || isSupervised(call)) return false
    execute(id, call).then(endAs, fail)
    return true
  } catch (error) {
    return fail(error)
  }
}
