import type { Context } from '@coffret/project'
import { say, warn } from '../ui/output.js'
import { canAskPassphrase, canPrompt, writeTerminal } from '../ui/terminal.js'

interface ContextFlags {
  global?: boolean | undefined
  vault?: string | undefined
  env?: unknown
}

const askPassphrase = async (question: string) => (await import('../ui/prompt.js')).askPassphrase(question)

function offerUnlock(): void {
  const offer = 'To type it only once, run `coffret unlock`.'
  if (canPrompt()) say(offer)
  else writeTerminal(`${offer}\n`)
}

export function contextFor(flags: ContextFlags): Context {
  return {
    cwd: process.cwd(),
    env: process.env,
    warn,
    // Looked up only when a passphrase is needed, which keeps terminal set-up off the path of `run`.
    get ask() {
      return canAskPassphrase() ? askPassphrase : undefined
    },
    offerUnlock,
    environment: typeof flags.env === 'string' ? flags.env : undefined,
    global: flags.global,
    vaultPath: flags.vault,
    pluginBackend: async (url) => (await import('../plugins/backend.js')).openPluginBackend(url),
  }
}
