import type { Socket } from 'node:net'
import type { RedisCaller } from './command.js'

let loading: ReturnType<typeof load> | undefined

/** Loads ioredis, with its logging off: DEBUG=* is meant for the user's program, which must also inherit it unchanged. */
async function load() {
  const wanted = process.env.DEBUG
  try {
    const ioredis = await import('ioredis')
    if (wanted) {
      const { default: debug } = await import('debug')
      debug.enable(`${debug.disable()},-ioredis:*`)
    }
    return ioredis
  } finally {
    if (wanted !== undefined) process.env.DEBUG = wanted
  }
}

/** An ioredis client on a connected socket, which sends nothing of its own and never retries, queues or reconnects. */
export async function clientOn(socket: Socket, onError: (error: unknown) => void): Promise<RedisCaller> {
  loading ??= load()
  const { Redis, AbstractConnector } = await loading
  if (socket.destroyed) throw new Error('the connection is closed')
  class Connected extends AbstractConnector {
    constructor() {
      super(0)
    }
    connect = async () => socket
    override disconnect = () => void socket.destroy()
  }
  const client = new Redis({
    Connector: Connected,
    lazyConnect: true,
    protocol: 2,
    enableReadyCheck: false,
    disableClientInfo: true,
    maintNotifications: 'disabled',
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    retryStrategy: null,
  })
  await client.on('error', onError).connect()
  return { call: ([name, ...args]) => client.callBuffer(name, args) }
}
