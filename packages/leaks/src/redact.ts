import { Transform } from 'node:stream'
import { Matcher } from './matcher.js'
import { Patterns } from './patterns.js'
import { isLongEnough } from './secret-forms.js'

export { SHORTEST_REDACTED } from './secret-forms.js'

const MARKER = Buffer.from('[redacted]')

/** Offsets in the whole stream. */
interface Span {
  start: number
  end: number
}

/**
 * A stream that replaces each secret, plain or encoded, with `[redacted]`; secrets that overlap become one marker.
 * Other bytes pass unchanged, and the result does not depend on how the input is cut into chunks.
 *
 * It waits neither for a newline nor for a timer: all is written at once except a tail that is the beginning of a
 * secret. No secret is taken to begin with white space, so a prompt such as `Password: ` appears whole.
 */
export function createRedactor(secrets: readonly string[]): Transform {
  return redactorsFor(secrets.filter(isLongEnough))()
}

/** The same for a message that is already whole. */
export function redactText(text: string, secrets: readonly string[]): string {
  return withoutSecrets(text, secrets.filter(isLongEnough))
}

/** Makes redactors that share the work on their secrets, and that also hide those of four or five bytes. */
export function redactorsFor(secrets: Iterable<string>): () => Transform {
  const patterns = patternsOf(secrets)
  return () => {
    const { push, end } = redaction(patterns)
    return new Transform({
      transform: (chunk: Buffer, _encoding, done) => done(null, push(chunk)),
      flush: (done) => done(null, end()),
    })
  }
}

export function withoutSecrets(text: string, secrets: Iterable<string>): string {
  const { push, end } = redaction(patternsOf(secrets))
  return Buffer.concat([push(Buffer.from(text)), end()].filter((piece) => piece !== undefined)).toString()
}

const patternsOf = (secrets: Iterable<string>) =>
  new Patterns([...new Set(secrets)].map((text) => ({ text, countsAlone: isLongEnough })))

/** The last bytes of a stream, at a cost in proportion to what is added. */
class Tail {
  #room = new Uint8Array(256)
  #start = 0
  #end = 0

  get bytes(): Uint8Array {
    return this.#room.subarray(this.#start, this.#end)
  }

  /** Keeps the last `length` bytes of what it has and the chunk. */
  keep(chunk: Uint8Array, length: number): void {
    const added = chunk.subarray(Math.max(chunk.length - length, 0))
    this.#start = this.#end - (length - added.length)
    if (this.#end + added.length > this.#room.length) {
      const kept = this.bytes
      this.#room = new Uint8Array(length * 2 + 256)
      this.#room.set(kept)
      ;[this.#start, this.#end] = [0, kept.length]
    }
    this.#room.set(added, this.#end)
    this.#end += added.length
  }
}

function redaction(patterns: Patterns) {
  const matcher = new Matcher(patterns)
  let received = 0
  /** Everything before this offset has been written or replaced. */
  let settled = 0
  /** Matches that a longer one may yet take in: in order, not overlapping, from `firstSpan` on. */
  let spans: Span[] = []
  let firstSpan = 0

  function addMatch(match: number, endInChunk: number): void {
    const end = received + endInChunk
    let start = end - matcher.lengthOf(match)
    while (spans.length > firstSpan && (spans.at(-1) as Span).end > start) {
      start = Math.min(start, (spans.pop() as Span).start)
    }
    // It overlaps a match whose marker is already out.
    if (start < settled) settled = end
    else spans.push({ start, end })
  }

  /** The output up to `limit`, before which no further match can start. The input so far ends in `held`, then `chunk`. */
  function settle(limit: number, held: Uint8Array, chunk: Uint8Array): Uint8Array | undefined {
    const chunkStart = received - chunk.length
    const heldStart = chunkStart - held.length
    const pieces: Uint8Array[] = []
    const passUntil = (end: number) => {
      if (end <= settled) return
      if (settled < chunkStart) pieces.push(held.subarray(settled - heldStart, end - heldStart))
      if (end > chunkStart) pieces.push(chunk.subarray(Math.max(settled - chunkStart, 0), end - chunkStart))
      settled = end
    }
    for (let span = spans[firstSpan]; span && span.start <= limit; span = spans[++firstSpan]) {
      passUntil(span.start)
      pieces.push(MARKER)
      settled = span.end
    }
    passUntil(limit)
    if (firstSpan * 2 > spans.length) {
      spans = spans.slice(firstSpan)
      firstSpan = 0
    }
    return pieces.length > 0 ? Buffer.concat(pieces) : undefined
  }

  const held = new Tail()
  return {
    push(chunk: Uint8Array) {
      matcher.scan(chunk, addMatch)
      received += chunk.length
      const unfinished = matcher.unfinished()
      const output = settle(received - unfinished, held.bytes, chunk)
      held.keep(chunk, unfinished)
      return output
    },
    end: () => settle(received, held.bytes, new Uint8Array()),
  }
}
