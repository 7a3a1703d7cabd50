import { CoffretError, hasCode } from '@coffret/base'
import { outageAt } from '@coffret/base/internal'

/** No verdict, for a cause that `withRetry` would only meet again, such as an expired certificate. */
export const lastingOutage = (location: string, reason: string, hint: string): CoffretError =>
  Object.assign(outageAt(location, reason, hint), { isLasting: true })

/** Something else answered in the store's place: a mistaken URL, or a gateway whose store is down. */
export const foreignAnswer = (reason: string, hint: string): CoffretError =>
  Object.assign(new CoffretError('failure', reason, hint), { isForeign: true })

/** Whether the store has said nothing of this member or of the data, so that an offline copy may serve. */
export const gaveNoVerdict = (error: unknown): error is CoffretError =>
  hasCode(error, 'unreachable') || (hasCode(error, 'failure') && (error as { isForeign?: boolean }).isForeign === true)
