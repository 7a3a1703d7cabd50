import type { Context } from '@coffret/project'
import { warn } from '../ui/output.js'
import { askHidden, canPrompt } from '../ui/prompt.js'

export function contextFor(flags: { global?: boolean | undefined; vault?: string | undefined }): Context {
  return {
    cwd: process.cwd(),
    env: process.env,
    warn,
    // Looked up only when a passphrase is needed, which keeps terminal set-up off the path of `run`.
    get ask() {
      return canPrompt() ? askHidden : undefined
    },
    global: flags.global,
    vaultPath: flags.vault,
    pluginBackend: async (url) => (await import('../plugins/backend.js')).openPluginBackend(url),
  }
}
