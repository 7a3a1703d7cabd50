import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { GetObjectCommand, S3Client } from '@aws-sdk/client-s3'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { scratch } from '../../../test/support/index.js'
import { directSigner } from '../src/direct.js'
import { s3Backend } from '../src/index.js'
import { Sdk } from '../src/sdk.js'
import { parseUrl } from '../src/url.js'
import { expectFailure, KEYS, useEnv } from './support.js'

describe('S3 URLs', () => {
  it.each([
    ['s3://bucket', 's3://bucket'],
    ['s3://my.bucket/a//b/?region=eu-west-1&profile=team', 's3://my.bucket/a/b'],
    ['s3://bucket/a?endpoint=http%3A%2F%2F127.0.0.1%3A9000%2F', 's3://bucket/a?endpoint=http://127.0.0.1:9000'],
  ])('%s is shown as %s', (url, location) => {
    expect(s3Backend({ url }).location).toBe(location)
  })

  it.each([
    ['http://bucket', /not a valid URL/],
    ['s3://', /no valid bucket/],
    ['s3://key:hunter2@bucket', /cannot hold credentials/],
    ['s3://key:hunter2/x@bucket', /cannot hold credentials/],
    ['s3://bucket/a/../b', /prefix/],
    ['s3://bucket/a b', /prefix/],
    ['s3://bucket?secret=hunter2', /unknown option/],
    ['s3://bucket?region=a&region=b', /twice/],
    ['s3://bucket?region=', /no value/],
    ['s3://bucket?region=a.example/', /no valid region/],
    ['s3://bucket?endpoint=127.0.0.1:9000', /not an http or https URL/],
    ['s3://bucket?endpoint=http://key:hunter2@127.0.0.1', /cannot hold credentials/],
  ])('%s is a usage error that shows no password', (url, message) => {
    const parse = () => s3Backend({ url })
    expect(parse).toThrow(expect.objectContaining({ code: 'usage', message: expect.stringMatching(message) }))
    expect(parse).not.toThrow(/hunter2/)
  })

  it("the URL's endpoint and region come before the environment's", () => {
    const env = { AWS_ENDPOINT_URL: 'http://127.0.0.1:1', AWS_REGION: 'one' }
    expect(parseUrl('s3://b', env)).toMatchObject({ endpoint: 'http://127.0.0.1:1', region: 'one' })
    expect(parseUrl('s3://b?endpoint=http://127.0.0.1:2&region=two', env)).toMatchObject({
      endpoint: 'http://127.0.0.1:2',
      region: 'two',
    })
  })

  it('knows the real SDK’s words for a region that is set nowhere', async () => {
    useEnv(KEYS)
    const transport = { send: () => expect.unreachable('a request was made') }
    await expectFailure(new Sdk(parseUrl('s3://bucket', {}), transport).get('a'), 'usage', /region=REGION/)
  })
})

const keys = (id) => `aws_access_key_id=${id}\naws_secret_access_key=secret-of-${id}`

// Requests are only built here; none is sent.
describe('a GET signed without the SDK', () => {
  async function bySdk({ bucket, endpoint, region }, Key, sessionToken) {
    const credentials = {
      accessKeyId: KEYS.AWS_ACCESS_KEY_ID,
      secretAccessKey: KEYS.AWS_SECRET_ACCESS_KEY,
      sessionToken,
    }
    const requestHandler = { handle: (request) => Promise.reject(Object.assign(new Error(), { request })) }
    const client = new S3Client({
      endpoint,
      region,
      forcePathStyle: Boolean(endpoint),
      credentials,
      requestHandler,
      maxAttempts: 1,
    })
    const { request } = await client.send(new GetObjectCommand({ Bucket: bucket, Key })).catch((error) => error)
    return { request, signer: await client.config.signer({ name: 'sigv4', signingRegion: region, signingName: 's3' }) }
  }

  it('has the address and the signature that the SDK would give it', async () => {
    useEnv({ AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true' })
    const options = fc.constantFrom(
      'region=us-east-1',
      'region=ap-southeast-2',
      'endpoint=https://localhost',
      'endpoint=http://[::1]:9000/a/b&region=auto',
    )
    const token = fc.option(fc.base64String({ minLength: 4 }), { nil: undefined })
    const property = fc.asyncProperty(
      options,
      fc.stringMatching(/^[\w=-][\w.=-]{0,8}$/),
      token,
      async (option, folder, token) => {
        const settings = parseUrl(`s3://my-bucket/${folder}?${option}`, {})
        const key = `${settings.prefix}refs/a`
        const signingDate = new Date()
        const ours = directSigner(settings, { ...KEYS, AWS_SESSION_TOKEN: token })({ key }, signingDate)
        const { request, signer } = await bySdk(settings, key, token)
        expect(ours.origin + ours.path).toBe(`${request.protocol}//${request.headers.host}${request.path}`)
        const signed = await signer.sign(
          { ...request, query: {}, headers: { host: request.headers.host } },
          { signingDate },
        )
        expect(ours.headers).toEqual(signed.headers)
      },
    )
    await fc.assert(property, { seed: 1, numRuns: 30 })
  })

  it.each([
    ['s3://bucket?region=eu-west-1&profile=a', {}],
    ['s3://bucket?region=eu-west-1', { AWS_PROFILE: 'a' }],
    ['s3://bucket?region=eu-west-1', { AWS_USE_FIPS_ENDPOINT: 'true' }],
    ['s3://bucket?region=cn-north-1', {}],
    ['s3://bucket?region=us-iso-east-1', {}],
    ['s3://my.bucket?region=eu-west-1', {}],
    ['s3://a--use1-az4--x-s3?region=us-east-1', {}],
    ['s3://bucket', {}],
  ])('is left to the SDK for %s with %j', (url, env) => {
    expect(directSigner(parseUrl(url, env), { ...KEYS, ...env })).toBeUndefined()
  })

  it.each([
    ['the default profile', '', '[default]\naws_access_key_id = one\naws_secret_access_key = a=b#c', '', 'one'],
    [
      'a named profile in the config file',
      'team',
      '',
      `[default]\n${keys('no')}\n[profile team]\n${keys('one')}`,
      'one',
    ],
    ['both files', 'team', `[team]\n${keys('one')}\naws_session_token=t`, `[profile team]\n${keys('no')}`, 'one'],
    ['comments and CRLF', 'team', `; a\r\n[team] # b\r\n${keys('one')} ; c\r\n\r\n#aws_session_token=t\r\n`, '', 'one'],
    ['a section given twice', '', `[default]\n${keys('no')}\n[a]\n[default]\n${keys('one')}`, '', 'one'],
    ['a role', 'team', `[team]\n${keys('no')}`, '[profile team]\nrole_arn=r\nsource_profile=team', undefined],
    ['a config section without "profile"', 'team', '', `[team]\n${keys('no')}`, undefined],
    ['nested settings', '', `[default]\ns3 =\n  ${keys('no')}`, '', undefined],
    ['a quoted name', 'team', `[team]\n${keys('no')}`, '[profile "team"]\nrole_arn=r', undefined],
    ['a byte-order mark', '', `\ufeff[default]\n${keys('no')}`, '', undefined],
  ])('takes the keys that the SDK takes, or leaves them to it: %s', async (_, profile, credentials, config, id) => {
    const folder = scratch()
    const env = { AWS_SHARED_CREDENTIALS_FILE: join(folder, 'credentials'), AWS_CONFIG_FILE: join(folder, 'config') }
    writeFileSync(env.AWS_SHARED_CREDENTIALS_FILE, credentials)
    writeFileSync(env.AWS_CONFIG_FILE, config)
    const settings = parseUrl(`s3://bucket?endpoint=http://127.0.0.1:1${profile && `&profile=${profile}`}`, {})
    const sign = directSigner(settings, env)
    if (!id) return expect(sign).toBeUndefined()

    useEnv({ ...env, AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true' })
    const found = await new S3Client({ region: settings.region, profile: settings.profile }).config.credentials()
    const { accessKeyId, secretAccessKey: AWS_SECRET_ACCESS_KEY, sessionToken: AWS_SESSION_TOKEN } = found
    const expected = { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY, AWS_SESSION_TOKEN }
    const now = new Date()
    expect(accessKeyId).toBe(id)
    expect(sign({ key: 'a' }, now)).toEqual(
      directSigner({ ...settings, profile: undefined }, expected)({ key: 'a' }, now),
    )
  })

  it("takes the profile's region where the URL has none", () => {
    const AWS_CONFIG_FILE = join(scratch(), 'config')
    writeFileSync(AWS_CONFIG_FILE, '[default]\nregion = eu-west-1\noutput = json\n')
    const sign = directSigner(parseUrl('s3://bucket', {}), { ...KEYS, AWS_CONFIG_FILE })
    expect(sign({ key: 'a' }).origin).toBe('https://bucket.s3.eu-west-1.amazonaws.com')
  })

  it('is left to the SDK where a config file could choose another AWS endpoint', () => {
    const AWS_CONFIG_FILE = join(scratch(), 'config')
    writeFileSync(AWS_CONFIG_FILE, '[default]\nuse_fips_endpoint=true\n')
    expect(directSigner(parseUrl('s3://bucket?region=us-east-1', {}), { ...KEYS, AWS_CONFIG_FILE })).toBeUndefined()
  })
})
