import { randomBytes } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { CoffretError, hasCode } from '@coffret/base'
import type { Bucket } from './bucket.js'
import { StoreError } from './errors.js'
import type { Condition } from './objects.js'

/** How a store wants the ETag in If-Match: AWS and R2 with its quotes, Ceph 16 without. */
export type EtagForm = 'quoted' | 'bare'

export function ifMatch(etag: string, form: EtagForm): Condition {
  const bare = etag.replace(/^(W\/)?"|"$/g, '')
  return { IfMatch: form === 'bare' ? bare : `"${bare}"` }
}

export interface Findings {
  form: EtagForm
  warnings: string[]
}

/** Proves on keys of its own that the store honours both conditions, and finds the ETag form; throws if it does not. */
export async function probe(bucket: Bucket): Promise<Findings> {
  const id = randomBytes(16).toString('hex')
  const keys: [string, string, string] = [`probes/${id}-create`, `probes/${id}-match`, `probes/${id}-mismatch`]
  const remove = () => Promise.allSettled(keys.map((key) => bucket.delete(key)))
  const findings = await tryConditions(bucket, keys).catch(async (error) => {
    await remove()
    throw error
  })
  if ((await remove()).some((result) => result.status === 'rejected' && hasCode(result.reason, 'no-access'))) {
    findings.warnings.push('these credentials cannot delete, which pruning needs; allow s3:DeleteObject')
  }
  return findings
}

// Each trial has its own key, because R2 takes only one write a second to a key.
async function tryConditions(bucket: Bucket, keys: [string, string, string]): Promise<Findings> {
  const [created, matched, mismatched] = keys
  const unsafe = (problem: string) =>
    new CoffretError(
      'failure',
      `${bucket.settings.location} ${problem}, so writers could overwrite each other's changes`,
      'Use a store that supports conditional writes, or a newer release of this one.',
    )

  /** The store's refusal, or undefined if it wrote. */
  async function trial(key: string, condition: Condition, mayWait = true): Promise<StoreError | undefined> {
    try {
      await bucket.put(key, randomBytes(16), condition)
      return undefined
    } catch (error) {
      if (!(error instanceof StoreError) || hasCode(error as unknown, 'no-access')) throw error
      if (error.status !== 429 || !mayWait) return error
      await sleep(1100)
      return trial(key, condition, false)
    }
  }

  const first = await settled(keys.map((key) => bucket.put(key, randomBytes(16), { IfNoneMatch: '*' }))).catch(
    (error) => {
      throw error instanceof StoreError && error.status === 501 ? unsafe('does not support If-None-Match') : error
    },
  )
  const second = await trial(created, { IfNoneMatch: '*' })
  if (!second) throw unsafe('ignores If-None-Match')
  if (second.status !== 412 && second.status !== 409) throw second

  let problem: CoffretError = unsafe('does not support If-Match')
  for (const form of ['quoted', 'bare'] as const) {
    // A swap takes its ETag from a read, so the probe does too.
    const found = await bucket.get(matched)
    if (!found) throw unsafe('does not show an object that was just written')
    const condition = ifMatch(found.etag, form)
    const [right, wrong] = await settled([trial(matched, condition), trial(mismatched, condition)])
    if (!wrong) throw unsafe('ignores If-Match')
    if (!right && wrong.status === 412) {
      const expiry = 'a lifecycle rule of the bucket will delete what Coffret stores; exempt the prefix from it'
      return { form, warnings: first.some(({ expires }) => expires) ? [expiry] : [] }
    }
    problem = [right, wrong].find((error) => error?.code === 'unreachable') ?? problem
  }
  throw problem
}

/** Like Promise.all, but nothing is still being written when it fails and the keys are removed. */
async function settled<T>(promises: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises)
  return Promise.all(promises)
}
