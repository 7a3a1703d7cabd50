// Signing and unwrapping cannot wait for a promise, so these calls block. Each message follows its 32-bit length.
import { readSync, writeSync } from 'node:fs'
import type { Worker } from 'node:worker_threads'
import { systemCode } from '@coffret/base'

/** The least of what systems allow, which is macOS's. Node would cut a longer path short without a word. */
export const LONGEST_SOCKET_PATH = 103
const LONGEST_ON_LINUX = 107
const LARGEST_REPLY = 1024 * 1024

export function framed(message: Buffer): Buffer {
  const length = Buffer.alloc(4)
  length.writeUInt32BE(message.length)
  return Buffer.concat([length, message])
}

/** Moves all of `bytes` through a descriptor that does not block. False if the other side has gone, or is too slow. */
function transfer(move: (at: number) => number, { length }: Buffer, deadline: number): boolean {
  for (let at = 0, waitMs = 0.05; at < length; ) {
    try {
      const moved = move(at)
      if (moved === 0) return false
      at += moved
      waitMs = 0.05
    } catch (error) {
      if (!['EAGAIN', 'EINTR'].includes(systemCode(error) ?? '') || process.uptime() > deadline) return false
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitMs)
      waitMs = Math.min(waitMs * 1.5, 20)
    }
  }
  return true
}

function overDescriptor(fd: number, request: Buffer, patienceMs: number): Buffer | undefined {
  const deadline = process.uptime() + patienceMs / 1000
  const read = (length: number) => {
    const bytes = Buffer.alloc(length)
    return transfer((at) => readSync(fd, bytes, at, length - at, null), bytes, deadline) ? bytes : undefined
  }
  const length = transfer((at) => writeSync(fd, request, at), request, deadline) ? read(4)?.readUInt32BE() : undefined
  return length === undefined || length > LARGEST_REPLY ? undefined : read(length)
}

const RELAY = `
require('node:worker_threads').parentPort.on('message', ({ path, request, patienceMs, port, done }) => {
  let reply = Buffer.alloc(0)
  const socket = require('node:net').connect(path)
  socket.setTimeout(patienceMs, () => socket.destroy()).on('error', () => {})
  socket.on('data', (bytes) => {
    reply = Buffer.concat([reply, bytes])
    const length = reply.length < 4 ? Infinity : reply.readUInt32BE()
    if (reply.length >= 4 + length) port.postMessage(new Uint8Array(reply.subarray(4, 4 + length)))
    if (reply.length >= 4 + Math.min(length, ${LARGEST_REPLY})) socket.destroy()
  })
  socket.on('close', () => {
    Atomics.store(done, 0, 1)
    Atomics.notify(done, 0)
  })
  socket.write(request)
})`

let relay: Worker | undefined

/** As `exchange`, by a thread that may await. Starting it takes about as long as starting Node. */
export function exchangeByThread(path: string, message: Buffer, patienceMs: number): Buffer | undefined {
  const { MessageChannel, receiveMessageOnPort, Worker } = process.getBuiltinModule('node:worker_threads')
  relay ??= new Worker(RELAY, { eval: true, execArgv: [], env: {} }).on('error', () => {})
  relay.unref()
  const { port1, port2 } = new MessageChannel()
  const done = new Int32Array(new SharedArrayBuffer(4))
  relay.postMessage({ path, request: new Uint8Array(framed(message)), patienceMs, port: port2, done }, [port2])
  Atomics.wait(done, 0, 0, patienceMs)
  const reply: Uint8Array | undefined = receiveMessageOnPort(port1)?.message
  port1.close()
  return reply && Buffer.from(reply)
}

/** Sends one message to a local socket or a named pipe, and waits for one in return. Undefined if none comes. */
export function exchange(path: string, message: Buffer, patienceMs: number): Buffer | undefined {
  const { platform, versions } = process
  if (platform === 'win32') return exchangeByThread(path, message, patienceMs)
  if (Buffer.byteLength(path) > (platform === 'linux' ? LONGEST_ON_LINUX : LONGEST_SOCKET_PATH)) return undefined
  if (versions.bun || versions.deno) return exchangeByThread(path, message, patienceMs)
  // Node has connected to a Unix socket, or failed to, by the time that this returns. Only its event comes later.
  const socket = process.getBuiltinModule('node:net').connect({ path })
  socket.on('error', () => {})
  const fd = (socket as { _handle?: { fd?: number } })._handle?.fd ?? -1
  try {
    return fd < 0 ? exchangeByThread(path, message, patienceMs) : overDescriptor(fd, framed(message), patienceMs)
  } finally {
    socket.destroy()
  }
}
