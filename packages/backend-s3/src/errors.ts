import { networkProblem } from '@coffret/backend'
import { lastingOutage, proxyNote } from '@coffret/backend/internal'
import { CoffretError, type ErrorCode } from '@coffret/base'
import { outageAt } from '@coffret/base/internal'
import type { Settings } from './url.js'

/** An answer other than the one asked for. Its message is never kept: stores echo keys and tokens in theirs. */
export interface Refusal {
  status: number
  /** S3's error code, such as `NoSuchKey`; empty if it gave none. */
  code: string
  /** Where the store says that the bucket is. */
  region?: string | undefined
}

export type Action = 'read' | 'list' | 'write' | 'delete'

const isForeign = ({ status, code }: Refusal) => !code || status < 300

const THROTTLED = /^(SlowDown|Throttl|TooManyRequests|RequestLimitExceeded|KMS\.Throttl)/

/** The code in an XML error, as S3 and STS write it. */
export const codeIn = (body: Buffer): string =>
  /<Code>([\w.]+)<\/Code>/.exec(body.toString('latin1', 0, 4096))?.[1] ?? ''

/** A refusal in words, for callers; its status and code are for the conditional writes. */
export class StoreError extends CoffretError {
  readonly status: number
  /** The store may want a checksum, as one with Object Lock does. */
  readonly mayWantChecksum: boolean
  readonly location: string
  /** Something else than S3 has answered, which is no verdict. */
  readonly isForeign: boolean

  constructor(refusal: Refusal, action: Action, settings: Settings) {
    super(...word(refusal, action, settings))
    this.status = refusal.status
    this.mayWantChecksum = /^(InvalidRequest|MissingContentMD5)$/.test(refusal.code)
    this.location = settings.location
    this.isForeign = isForeign(refusal)
  }
}

const PERMISSIONS: Record<Action, string> = {
  read: 'Reading needs s3:GetObject, and s3:ListBucket, without which a missing key cannot be told from a forbidden one.',
  list: 'Listing needs s3:ListBucket on the bucket.',
  write: 'Writing needs s3:PutObject.',
  delete: 'Deleting needs s3:DeleteObject.',
}

function word({ status, code, region }: Refusal, action: Action, settings: Settings): [ErrorCode, string, string] {
  const { location } = settings
  const said = `HTTP ${status}${/^[\w.]{1,64}$/.test(code) ? ` ${code}` : ''}`
  const isRegionWrong = /^(PermanentRedirect|IllegalLocationConstraintException|InvalidRegion(Name)?)$/.test(code)
  if (isRegionWrong || (region && region !== settings.region && (status === 301 || status === 400))) {
    const hint = `Put region=${region && /^[\w-]{1,63}$/.test(region) ? region : "THE BUCKET'S REGION"} in the URL.`
    return ['failure', `the bucket of ${location} is in another region`, hint]
  }
  if (code === 'NoSuchBucket') {
    return ['failure', `the bucket of ${location} does not exist`, 'Check its name, or create it: Coffret does not.']
  }
  if (code === 'RequestTimeTooSkewed') {
    return ['unreachable', `${location} says that this machine's clock is wrong`, 'Set the clock.']
  }
  if (/^(ExpiredToken|TokenRefreshRequired|InvalidToken)$/.test(code)) {
    return ['no-access', `${location} refused an expired or invalid session token`, 'Log in to AWS again.']
  }
  if (/^(InvalidAccessKeyId|SignatureDoesNotMatch)$/.test(code) || status === 401) {
    const hint = 'Check the access key and its secret, and that the endpoint in the URL is the store they are for.'
    return ['no-access', `${location} refused the credentials (${said})`, hint]
  }
  if (/Quota|StorageFull/.test(code) || status === 507) {
    return ['failure', `${location} is full (${said})`, 'Raise its quota; `coffret prune` drops old versions.']
  }
  if (/^KMS\./.test(code) && status < 500 && !THROTTLED.test(code)) {
    const hint = "Check that the bucket's KMS key is enabled, and that these credentials may use it."
    const isDenied = status === 403 || code.includes('AccessDenied')
    return [isDenied ? 'no-access' : 'failure', `${location} cannot use its KMS key (${said})`, hint]
  }
  if (status === 403 && !THROTTLED.test(code))
    return ['no-access', `${location} refused to ${action} (${said})`, PERMISSIONS[action]]
  if (status === 429 || THROTTLED.test(code)) {
    return ['unreachable', `${location} is throttling requests (${said})`, 'Try again shortly.']
  }
  const isPassing = /^(RequestTimeout|IncompleteBody|OperationAborted|ConditionalRequestConflict)$/.test(code)
  if (isPassing || status === 408 || (status >= 500 && status !== 501)) {
    return ['unreachable', `${location} failed to ${action} (${said})`, 'Try again shortly.']
  }
  const hint = 'Check the endpoint, region and bucket in the URL.'
  if (isForeign({ status, code })) return ['failure', `${location} does not answer as S3 does (${said})`, hint]
  return ['failure', `${location} refused to ${action} (${said})`, hint]
}

/** Words a request that got no whole answer. The store has then given no verdict. */
export function connectionError(error: unknown, host: string): CoffretError {
  const code = String((error as { code?: unknown }).code ?? 'no error code')
  const problem = networkProblem(code)
  if (problem)
    return new CoffretError(
      'unreachable',
      `cannot reach ${host}: ${problem}${proxyNote(error)}`,
      'Check the address and the network.',
    )
  if (/CERT|SIGNATURE|INVALID_(CA|PURPOSE)/.test(code)) {
    const hint =
      "Check its names and dates. If a private authority signed it, set NODE_EXTRA_CA_CERTS to the authority's PEM file."
    return lastingOutage(host, `the certificate of ${host} is not trusted (${code})${proxyNote(error)}`, hint)
  }
  return lastingOutage(
    host,
    `cannot talk to ${host} (${code})${proxyNote(error)}`,
    "Check the endpoint's port, and http or https.",
  )
}

/** Whatever the cause, the store was never asked. A credential process is not run again, as it may prompt. */
export function credentialsError(
  { location, profile = process.env.AWS_PROFILE }: Settings,
  detail: string,
): CoffretError {
  return lastingOutage(
    location,
    `cannot get AWS credentials for ${location}${profile ? ` from the profile ${profile}` : ''} (${detail})`,
    profile
      ? 'Check that profile in ~/.aws/config and ~/.aws/credentials; if it uses single sign-on, log in again.'
      : 'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or add profile=NAME to the URL.',
  )
}

/** For an answer from STS or single sign-on; undefined if it is a success. */
export function tokenServiceError(settings: Settings, { status, code }: Refusal): CoffretError | undefined {
  if (status < 300) return undefined
  const said = `HTTP ${status}${code && ` ${code.slice(0, 64)}`}`
  // STS throttles with 400. After a refusal for the time, the SDK signs with the service's own.
  const isPassing = THROTTLED.test(code) || /^(IDPCommunicationError|RequestExpired|SignatureDoesNotMatch)$/.test(code)
  if (status < 500 && status !== 429 && !isPassing)
    return credentialsError(settings, `the token service answered ${said}`)
  return outageAt(
    settings.location,
    `the AWS token service failed for ${settings.location} (${said})`,
    'Try again shortly.',
  )
}
