import type { Request } from './module.js'
import { Refusal } from './refusal.js'

export type Fields = Record<string, unknown>

export const invalid = (reason: string): Refusal => new Refusal(400, 'invalid', reason)

export function parseFields(text: string): Fields {
  try {
    const value = JSON.parse(text)
    if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value
  } catch {}
  throw invalid('Body must be a JSON object')
}

export const readFields = async (c: Request): Promise<Fields> => parseFields(await c.req.text())

/** A string that every database can store and compare; anything else is the empty string. */
export const text = (value: unknown, most = 256): string =>
  typeof value === 'string' && value.length <= most && !/[\0\p{Surrogate}]/u.test(value) ? value : ''

/** A whole number above zero, from a query or a body. */
export const whole = (value: unknown): number | undefined =>
  (typeof value === 'string' || typeof value === 'number') && /^[1-9]\d{0,14}$/.test(String(value))
    ? Number(value)
    : undefined

export const emailOf = (value: unknown): string => text(value, 254).trim().toLowerCase()

export function requireEmail(value: unknown): string {
  const email = emailOf(value)
  if (/^[^\s@\p{C}]+@[^\s@\p{C}]+$/u.test(email)) return email
  throw invalid('That is not an email address.')
}
