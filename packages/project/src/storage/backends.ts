import { type Backend, withPrefix, withRetry } from '@coffret/backend'
import { localBackend } from '@coffret/backend-local'
import { CoffretError } from '@coffret/base'
import { BACKENDS, folderOfUrl, schemeOf, URL_FORMS, withoutCredentials } from '../backend-url.js'
import type { Context } from '../context.js'
import { HttpVault } from './http/vault.js'

/** For a caller with an offline copy to fall back on. */
const IMPATIENT = { attempts: 2, timeoutMs: 1_000 }

function onFirstUse(location: string, open: () => Promise<Backend>): Backend {
  let opened: Promise<Backend> | undefined
  const backend = () => {
    opened ??= open()
    return opened
  }
  return {
    location,
    getObjects: async (keys) => (await backend()).getObjects(keys),
    putObjects: async (objects) => (await backend()).putObjects(objects),
    listObjects: async (prefix) => (await backend()).listObjects(prefix),
    deleteObjects: async (keys) => (await backend()).deleteObjects(keys),
    getRefs: async (names) => (await backend()).getRefs(names),
    listRefs: async (prefix) => (await backend()).listRefs(prefix),
    swapRef: async (name, expected, next) => (await backend()).swapRef(name, expected, next),
    check: async () => (await (await backend()).check?.()) ?? [],
    close: async () => (await opened?.catch(() => undefined))?.close(),
  }
}

/** What a backend URL leads to: a folder that holds one project, or a service that holds any number. */
export interface Storage {
  backend: Pick<Backend, 'location' | 'check' | 'close' | 'sync'>
  /** The store as one backend, which an HTTP vault is not: it shows each project only to its members. */
  whole?: Backend
  folder: string | undefined
  http?: HttpVault
  /** The part that belongs to one project. */
  of(project: string): Backend
}

export const PREFIX_LENGTH = 32

const shared = (backend: Backend): Storage => ({
  backend,
  whole: backend,
  folder: undefined,
  of: (project) => withPrefix(backend, `${project.slice(0, PREFIX_LENGTH)}/`),
})

interface StorageOptions {
  impatient?: boolean | undefined
  /** Where to remember which key an HTTP vault took. */
  signerNote?: string | undefined
  /** Awaited before anything is sent to a host. It rejects if nothing may be. */
  admit?: (() => Promise<void>) | undefined
}

export function openStorage(context: Context, url: string, root: string, options: StorageOptions = {}): Storage {
  const retry = options.impatient ? IMPATIENT : {}
  const retrying = (backend: Backend) => withRetry(backend, retry)
  if (context.backend) {
    // The adapter is the caller's, to use again and to close.
    const { backend } = context
    return shared({
      ...onFirstUse(backend.location, async () => retrying(backend)),
      close: async () => {},
      sync: backend.sync,
    })
  }
  const folder = folderOfUrl(url, root, context.env)
  if (folder !== undefined) {
    const backend = localBackend({ folder })
    return { backend, whole: backend, folder, of: () => backend }
  }
  const scheme = schemeOf(url)
  if (scheme === 'http' || scheme === 'https') {
    const http = new HttpVault(context, url, { retry, signerNote: options.signerNote, admit: options.admit })
    return { backend: http, folder: undefined, http, of: http.of }
  }
  const open = BACKENDS.find(({ schemes }) => schemes.includes(scheme))?.open ?? context.pluginBackend
  if (!open) throw new CoffretError('usage', `there is no backend for ${scheme}: URLs`, URL_FORMS)
  return shared(
    onFirstUse(withoutCredentials(url), async () => {
      await options.admit?.()
      return retrying(await open(url))
    }),
  )
}
