import type { Socket } from 'node:net'
import { Decoder, RESP_TYPES } from 'ioredis/built/resp/decoder.js'
import type { Command, RedisCaller } from './command.js'

const AS_BUFFERS = { [RESP_TYPES.SIMPLE_STRING]: Buffer, [RESP_TYPES.BLOB_STRING]: Buffer }

const encode = (command: Command) =>
  `*${command.length}\r\n${command.map((part) => `$${Buffer.byteLength(String(part))}\r\n${part}\r\n`).join('')}`

/**
 * Sends commands that are all text, and reads the replies with ioredis's decoder alone. Loading the whole client costs
 * more than a start of Node, which `run` would pay before every process.
 */
export function readerOn(socket: Socket): RedisCaller & { release(): Promise<void> } {
  const due = new Set<{ resolve(reply: unknown): void; reject(error: unknown): void }>()
  let last: Promise<unknown> = Promise.resolve()
  const next = () => {
    const [first] = due
    if (!first) throw new Error('a reply came unasked')
    due.delete(first)
    return first
  }
  const decoder = new Decoder({
    getTypeMapping: () => AS_BUFFERS,
    onReply: (reply) => next().resolve(reply),
    onErrorReply: (error) => next().reject(error),
    onPush() {},
  })
  const onData = (chunk: Buffer) => {
    try {
      decoder.write(chunk)
    } catch (error) {
      socket.destroy(error as Error)
    }
  }
  const closed = () => new Error('the connection is closed')
  socket.on('data', onData).once('close', () => {
    while (due.size > 0) next().reject(closed())
  })
  return {
    call(command) {
      if (socket.destroyed) return Promise.reject(closed())
      socket.write(encode(command))
      last = new Promise((resolve, reject) => due.add({ resolve, reject }))
      return last
    },
    /** Lets go of the socket once every reply has come. */
    async release() {
      await last.catch(() => {})
      socket.off('data', onData)
    },
  }
}
