import { CoffretError } from '@coffret/base'
import { plainProfile } from './profile.js'

export interface Settings {
  /** The bucket, the prefix and any endpoint, as a URL. */
  location: string
  bucket: string
  /** Empty, or ending in `/`. */
  prefix: string
  /** With no `/` at its end. Undefined for AWS. */
  endpoint: string | undefined
  /** Undefined if the AWS profile is to say. */
  region: string | undefined
  profile: string | undefined
}

const OPTIONS = ['endpoint', 'region', 'profile']
const FORM = 'Write it as s3://BUCKET/PREFIX?region=REGION, and add &endpoint=URL for a store other than AWS.'
const KEYS = 'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or add profile=NAME.'

// People paste keys into URLs, so no message quotes any part of one.
const refuse = (problem: string, hint = FORM) => new CoffretError('usage', `the S3 URL ${problem}`, hint)

export function parseUrl(text: string, env: NodeJS.ProcessEnv): Settings {
  const [, bucket, path = '', search] = /^s3:\/\/([^/?#]*)([^?#]*)(\?[^#]*)?$/i.exec(text) ?? []
  if (bucket === undefined) throw refuse('is not a valid URL')
  if (/[:@]/.test(bucket) && text.includes('@')) throw refuse('cannot hold credentials', KEYS)
  if (!/^[a-z0-9][\w.-]{0,254}$/i.test(bucket)) throw refuse('has no valid bucket name')

  const folders = path.split('/').filter(Boolean)
  // With a key of 512 characters, this stays under S3's limit of 1,024.
  if (path.length > 400 || folders.some((folder) => !/^[\w.=-]+$/.test(folder) || /^\.\.?$/.test(folder))) {
    throw refuse('has a prefix that cannot be used', 'Use up to 400 letters, digits and _ . = - / characters.')
  }

  const query = new URLSearchParams(search)
  for (const [name, value] of query) {
    if (!OPTIONS.includes(name)) throw refuse('has an unknown option', `The options are ${OPTIONS.join(', ')}.`)
    if (query.getAll(name).length > 1) throw refuse(`has the option ${name} twice`, 'Keep one.')
    if (!value) throw refuse(`has no value for ${name}`, 'Give it one, or leave it out.')
  }
  const profile = query.get('profile') ?? undefined
  const endpoint = parseEndpoint(query.get('endpoint') || configuredEndpoint(env, profile))
  const region = query.get('region') || env.AWS_REGION || env.AWS_DEFAULT_REGION || (endpoint && 'us-east-1')
  if (region && !/^[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?$/i.test(region)) {
    throw refuse('has no valid region', 'Give one such as region=eu-west-1.')
  }

  return {
    location: `s3://${[bucket, ...folders].join('/')}${endpoint ? `?endpoint=${endpoint}` : ''}`,
    bucket,
    prefix: folders.map((folder) => `${folder}/`).join(''),
    endpoint,
    region,
    profile,
  }
}

function configuredEndpoint(env: NodeJS.ProcessEnv, profile = env.AWS_PROFILE): string | undefined {
  const endpoint = env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL
  if (!endpoint) return undefined
  const ignore =
    env.AWS_IGNORE_CONFIGURED_ENDPOINT_URLS ||
    plainProfile(profile || 'default', env)?.get('ignore_configured_endpoint_urls')
  return ignore?.toLowerCase() === 'true' ? undefined : endpoint
}

function parseEndpoint(text: string | undefined): string | undefined {
  if (!text) return undefined
  const url = /^https?:\/\/[^?#]+$/i.test(text) && URL.canParse(text) ? new URL(text) : undefined
  if (!url)
    throw refuse(
      'has an endpoint that is not an http or https URL',
      'Write endpoint=https://HOST; without it, AWS_ENDPOINT_URL is used.',
    )
  if (text.includes('@')) throw refuse('cannot hold credentials in its endpoint', KEYS)
  return `${url.origin}${url.pathname.replace(/\/+$/, '')}`
}
