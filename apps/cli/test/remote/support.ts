import { withPrefix } from '@coffret/backend'
import { redisBackend } from '@coffret/backend-redis'
import { s3Backend } from '@coffret/backend-s3'
import { generateKey } from '@coffret/crypto'
import { Project } from '@coffret/project'
import { addMember, writeEnvironment } from '@coffret/vault/internal'
import { afterAll, beforeAll, describe, expect, onTestFinished } from 'vitest'
import { User } from '../../../../test/support/cli'
import { describeWith, scratch } from '../../../../test/support/index'
import { startProxy } from '../../../../test/support/proxy'
import { startRedis } from '../../../../test/support/redis'
import { startS3 } from '../../../../test/support/s3'

const PASSWORD = 'hunter2'
let stores = 0

/** Each starts a server. `place` gives an empty store on it, reached through a port, and the variables that open it. */
export const SERVERS = {
  async Redis() {
    const { port, stop } = await startRedis({ config: [`requirepass ${PASSWORD}`, 'appendonly yes'] })
    const place = (through = port) => {
      const url = `redis://127.0.0.1:${through}/0?prefix=store${++stores}:`
      const login = (password) => ({ COFFRET_BACKEND: url.replace('//', `//:${password}@`) })
      const env = login(PASSWORD)
      const open = () => redisBackend({ url: env.COFFRET_BACKEND.replace(`:${through}/`, `:${port}/`) })
      return { url, env, wrongEnv: login(`not-${PASSWORD}`), secret: PASSWORD, open }
    }
    return { port, stop, place }
  },

  async S3() {
    const server = await startS3()
    Object.assign(process.env, server.env)
    const secret = server.env.AWS_SECRET_ACCESS_KEY
    const place = (through = server.port) => {
      const direct = server.url.replace('?', `/store${++stores}?`)
      const url = direct.replace(`:${server.port}`, `:${through}`)
      const wrongEnv = { AWS_SECRET_ACCESS_KEY: `not-${secret}` }
      return { url, env: server.env, wrongEnv, secret, open: () => s3Backend({ url: direct }) }
    }
    return { ...server, place }
  },
}

/** Runs `coffret`, which must succeed, without blocking the proxy that lives in this process. */
export async function ok(user, ...args) {
  const result = await user.start(...args)
  expect(result.code, `coffret ${args.join(' ')}: ${result.stderr}`).toBe(0)
  return result
}

export async function fails(code, user, ...args) {
  const result = await user.start(...args)
  expect({ code: result.code, stdout: result.stdout }, result.stderr).toEqual({ code, stdout: '' })
  return result.stderr
}

export const json = async (user, ...args) => JSON.parse((await ok(user, ...args, '--json')).stdout)

/** The arguments of a `run` whose child prints the variable A. */
export const printingA = (...flags) => ['run', ...flags, '--', process.execPath, '-p', 'process.env.A']

/** The same person and checkout, with the same key, on a machine that has seen nothing. */
export const onNewMachine = (user) => user.with({ XDG_STATE_HOME: scratch(), XDG_CACHE_HOME: scratch() })

/** Works on a user's project in this process, where starting the CLI for each step would take too long. */
export async function inProcess(user, work) {
  const project = Project.open({ cwd: user.cwd, env: user.env, warn() {} })
  try {
    const session = await project.session()
    const environment = session.log.environments.find(({ name }) => name === 'development')
    return await work({
      set: (name, value) => writeEnvironment(session, environment, ({ variables }) => variables.set(name, value)),
      addReader: (name) =>
        addMember(session, { name, key: generateKey().publicKey, grants: [{ environment, role: 'read' }] }),
    })
  } finally {
    await project.close()
  }
}

/** Copies a whole store, as a backup would. The function that it returns puts the store back to that state. */
export async function backUp(backend) {
  const [keys, names] = [await backend.listObjects(''), await backend.listRefs('')]
  const [contents, heads] = [await backend.getObjects(keys), await backend.getRefs(names)]
  return async () => {
    await backend.deleteObjects(await backend.listObjects(''))
    await backend.putObjects(keys.map((key, index) => ({ key, bytes: contents[index] })))
    for (const name of new Set([...names, ...(await backend.listRefs(''))])) {
      const [now] = await backend.getRefs([name])
      expect(await backend.swapRef(name, now, heads[names.indexOf(name)] ?? [])).toBe(true)
    }
  }
}

/** A suite for Redis and one for S3. `setUp` makes a project in which A is "one", behind a proxy of its own. */
export function onEachBackend(body) {
  for (const [kind, start] of Object.entries(SERVERS)) {
    const suite = () => {
      let server = null
      beforeAll(async () => {
        server = await start()
      })
      afterAll(() => server?.stop())
      body(async () => {
        const proxy = await startProxy(server.port)
        const place = server.place(proxy.port)
        const whole = place.open()
        onTestFinished(() => Promise.all([proxy.close(), whole.close()]))
        const alice = new User('alice').with(place.env)
        await ok(alice, 'init', '--backend', place.url)
        await inProcess(alice, ({ set }) => set('A', 'one'))
        const id = JSON.parse(alice.read('coffret.json')).project
        const store = withPrefix(whole, `${id.slice(0, 32)}/`)
        return { ...place, alice, proxy, id, store, host: `127.0.0.1:${proxy.port}` }
      }, kind)
    }
    if (kind === 'Redis') describeWith('redis-server', 'on Redis', suite)
    else describe('on S3', suite)
  }
}
