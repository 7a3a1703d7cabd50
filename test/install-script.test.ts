import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { createServer as createPlainServer } from 'node:http'
import { createServer } from 'node:https'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { describeWith, repository, scratch } from './support'
import { User } from './support/cli'

const BINARY = '#!/bin/sh\necho coffret 1.0.0\n'
const SUM = createHash('sha256').update(BINARY).digest('hex')
const TOOLS = 'cat chmod cut grep ldd mkdir mktemp mv openssl rm sed tr uname'.split(' ')
const SYSTEMS = ['linux-x64', 'linux-arm64', 'darwin-x64', 'darwin-arm64']

describeWith(process.platform === 'win32' ? 'a POSIX system' : ['curl', 'wget', 'openssl'], 'install.sh', () => {
  const owner = new User()
  const certificate = join(owner.cwd, 'cert.pem')
  const servers = {}
  const urlOf = (scheme) => `${scheme}://localhost:${servers[scheme].address().port}`

  /** /http/NAME and /https/NAME redirect to /NAME, by that scheme. */
  function answer({ url }, response) {
    const [, scheme, name] = /^(?:\/(https?))?\/(.*)/.exec(url)
    if (scheme) return response.writeHead(302, { location: `${urlOf(scheme)}/${name}` }).end()
    response.end(name === 'SHA256SUMS' ? SYSTEMS.map((system) => `${SUM}  coffret-${system}\n`).join('') : BINARY)
  }

  beforeAll(async () => {
    const request = 'req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=localhost'
    owner.exec('openssl', request.split(' '))
    servers.https = createServer({ key: owner.read('key.pem'), cert: owner.read('cert.pem') }, answer)
    servers.http = createPlainServer(answer)
    for (const server of Object.values(servers)) await new Promise((done) => server.listen(0, '127.0.0.1', done))
  })
  afterAll(() => {
    for (const server of Object.values(servers)) server.close()
  })

  /** A user who has only this fetcher, and the way to install from a release that redirects by a scheme. */
  function machineWith(fetcher, wgetrc = '') {
    const [user, PATH] = [new User(), scratch()]
    const found = user.exec('sh', ['-c', 'for each; do command -v "$each"; done', 'sh', fetcher, ...TOOLS]).stdout
    for (const path of found.trim().split('\n')) symlinkSync(path, join(PATH, path.split('/').at(-1)))
    const WGETRC = owner.write('wgetrc', `ca_certificate = ${certificate}\n${wgetrc}`)
    const settings = { PATH, WGETRC, CURL_CA_BUNDLE: certificate, no_proxy: 'localhost', COFFRET_INSTALL_DIR: user.cwd }
    const install = (scheme, more) =>
      user
        .with({ ...settings, ...more, COFFRET_RELEASE_URL: `${urlOf('https')}/${scheme}` })
        .using(['/bin/sh'])
        .start(join(repository, 'scripts/install.sh'))
    return { user, install }
  }

  it.each(['curl', 'wget'])('with %s follows a redirect to https, and takes nothing from http', async (fetcher) => {
    const { user, install } = machineWith(fetcher)
    expect((await install('http')).code).toBe(6)
    expect(readdirSync(user.cwd)).toEqual([])
    expect(await install('https')).toMatchObject({ code: 0 })
    expect(readFileSync(join(user.cwd, 'coffret'), 'utf8')).toBe(BINARY)
  })

  it('with a wget that hides its redirects installs only by a checksum that was given', async () => {
    const { user, install } = machineWith('wget', `logfile = ${owner.path('log')}\n`)
    expect(await install('http')).toMatchObject({ code: 6, stderr: expect.stringContaining('COFFRET_SHA256') })
    expect(readdirSync(user.cwd)).toEqual([])
    expect((await install('https', { COFFRET_SHA256: '0'.repeat(64) })).code).toBe(4)
    expect((await install('https', { COFFRET_SHA256: SUM })).code).toBe(0)
  })
})
