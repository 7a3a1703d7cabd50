import { networkProblem } from '@coffret/backend'
import { CoffretError, type ErrorCode } from '@coffret/base'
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

/** A refusal in words, for callers; its status and code are for the conditional writes. */
export class StoreError extends CoffretError {
  readonly status: number
  readonly location: string

  constructor(refusal: Refusal, action: Action, settings: Settings) {
    super(...word(refusal, action, settings))
    this.status = refusal.status
    this.location = settings.location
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
  const said = `HTTP ${status}${/^\w{1,64}$/.test(code) ? ` ${code}` : ''}`
  const isRegionWrong = /^(PermanentRedirect|IllegalLocationConstraintException|InvalidRegion(Name)?)$/.test(code)
  if (isRegionWrong || (region && region !== settings.region && (status === 301 || status === 400))) {
    const hint = `Put region=${region && /^[\w-]{1,63}$/.test(region) ? region : "THE BUCKET'S REGION"} in the URL.`
    return ['failure', `the bucket of ${location} is in another region`, hint]
  }
  if (code === 'NoSuchBucket') {
    return ['failure', `the bucket of ${location} does not exist`, 'Check its name, or create it: Coffret does not.']
  }
  if (code === 'RequestTimeTooSkewed') {
    return ['failure', `${location} says that this machine's clock is wrong`, 'Set the clock.']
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
  if (status === 403) return ['no-access', `${location} refused to ${action} (${said})`, PERMISSIONS[action]]
  if (status === 429 || /^(SlowDown|Throttling)/.test(code)) {
    return ['unreachable', `${location} is throttling requests (${said})`, 'Try again shortly.']
  }
  const isPassing = /^(RequestTimeout|IncompleteBody|OperationAborted|ConditionalRequestConflict)$/.test(code)
  if (isPassing || status === 408 || (status >= 500 && status !== 501)) {
    return ['unreachable', `${location} failed to ${action} (${said})`, 'Try again shortly.']
  }
  const hint = 'Check the endpoint, region and bucket in the URL.'
  if (!code || status < 300) return ['failure', `${location} does not answer as S3 does (${said})`, hint]
  return ['failure', `${location} refused to ${action} (${said})`, hint]
}

/** Words a request that got no whole answer. Only the network's faults are `unreachable`. */
export function connectionError(error: unknown, host: string): CoffretError {
  const code = String((error as { code?: unknown }).code ?? 'no error code')
  const problem = networkProblem(code)
  if (problem)
    return new CoffretError('unreachable', `cannot reach ${host}: ${problem}`, 'Check the address and the network.')
  if (/CERT|SIGNATURE|INVALID_(CA|PURPOSE)/.test(code)) {
    const hint =
      "Check its names and dates. If a private authority signed it, set NODE_EXTRA_CA_CERTS to the authority's PEM file."
    return new CoffretError('failure', `the certificate of ${host} is not trusted (${code})`, hint)
  }
  return new CoffretError(
    'failure',
    `cannot talk to ${host} (${code})`,
    "Check the endpoint's port, and http or https.",
  )
}

export function credentialsError(
  { location, profile = process.env.AWS_PROFILE }: Settings,
  detail: string,
): CoffretError {
  return new CoffretError(
    'no-access',
    `cannot get AWS credentials for ${location}${profile ? ` from the profile ${profile}` : ''} (${detail})`,
    profile
      ? 'Check that profile in ~/.aws/config and ~/.aws/credentials; if it uses single sign-on, log in again.'
      : 'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or add profile=NAME to the URL.',
  )
}

/** For an answer from STS or single sign-on; undefined if it is a success. */
export function tokenServiceError(settings: Settings, status: number): CoffretError | undefined {
  if (status < 300) return undefined
  if (status < 500 && status !== 429) return credentialsError(settings, `the token service answered HTTP ${status}`)
  return new CoffretError('unreachable', `the AWS token service failed (HTTP ${status})`, 'Try again shortly.')
}
