import { checkHeads, checkKey } from '@coffret/backend'
import { MOST_ITEMS } from '@coffret/backend-http/protocol'
import { LIMITS } from '@coffret/vault/server'
import * as v from 'valibot'

// A message completes "the request needs", with the field's name for FIELD. The storage checks throw their own words.

const badName = ({ input }: v.BaseIssue<unknown>) => String(checkKey(input as string))
const badId = ({ input }: v.BaseIssue<unknown>) => String(checkHeads([input as string]))
const SHORT_TEXT = 'FIELD to be a short text'
const WHOLE_NUMBER = 'FIELD to be a whole number'

function listOf(item: v.GenericSchema<string>, most: number) {
  const message = `a list of at most ${most} FIELD`
  return v.pipe(v.array(item, message), v.maxLength(most, message))
}

export const name = v.pipe(
  v.string(badName),
  v.regex(/^[a-z0-9_-]+(\/[a-z0-9_-]+)*$/, badName),
  v.maxLength(512, badName),
)
export const names = listOf(name, MOST_ITEMS)
export const id = v.pipe(v.string(badId), v.regex(/^[0-9a-f]{64}$/, badId))
export const heads = v.pipe(
  listOf(id, LIMITS.heads),
  v.transform((ids) => checkHeads(ids)),
)
export const count = v.pipe(v.number(WHOLE_NUMBER), v.safeInteger(WHOLE_NUMBER), v.minValue(0, WHOLE_NUMBER))
export const text = v.pipe(v.string(SHORT_TEXT), v.maxLength(1200, SHORT_TEXT), v.excludes('\0', SHORT_TEXT))
