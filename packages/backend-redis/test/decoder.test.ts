import { PassThrough } from 'node:stream'
import { expect, it } from 'vitest'
import { readerOn } from '../src/reader'

// The reader uses a file of ioredis that is not part of its public interface. This is what it needs of that file.

function exchange(replies, size) {
  const socket = Object.assign(new PassThrough(), { write() {} })
  const reader = readerOn(socket)
  const answers = replies.map(() => reader.call(['PING']).catch((error) => ({ refused: error })))
  const bytes = Buffer.from(replies.join(''), 'latin1')
  for (let at = 0; at < bytes.length; at += size) socket.emit('data', bytes.subarray(at, at + size))
  return Promise.all(answers)
}

it.each([1, 7, 1000])(
  "ioredis's decoder gives bytes, numbers, nulls, lists and errors, in chunks of %i",
  async (size) => {
    const refused = expect.objectContaining({ name: 'ReplyError', message: 'NOAUTH Authentication required.' })
    const cases = [
      ['+OK\r\n', Buffer.from('OK')],
      ['$4\r\n\xff\r\n\0\r\n', Buffer.from([255, 13, 10, 0])],
      ['$0\r\n\r\n', Buffer.alloc(0)],
      ['$-1\r\n', null],
      ['-NOAUTH Authentication required.\r\n', { refused }],
      [':-12\r\n', -12],
      ['*3\r\n$1\r\na\r\n$-1\r\n*1\r\n:1\r\n', [Buffer.from('a'), null, [1]]],
      ['*0\r\n', []],
    ]
    const replies = cases.map(([reply]) => reply)
    expect(await exchange(replies, size)).toEqual(cases.map(([, value]) => value))
  },
)
