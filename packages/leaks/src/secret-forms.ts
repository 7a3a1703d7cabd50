/** In UTF-8 bytes, without surrounding white space. Shorter values (`true`, `8080`) are all over ordinary output. */
export const SHORTEST_REDACTED = 6

export const isLongEnough = (text: string): boolean => Buffer.byteLength(text.trim()) >= SHORTEST_REDACTED

const hex = (character: string, digits: number) => character.charCodeAt(0).toString(16).padStart(digits, '0')

/** As it is, and as an editor on another platform saves it. */
function* plainForms(value: string): Generator<string> {
  yield value
  if (!value.includes('\n')) return
  yield value.replace(/\r?\n/g, '\r\n')
  yield value.replaceAll('\r\n', '\n')
}

/** Base64 of the value alone or inside something longer, where it may start at any of three places in a group. */
function* base64Forms(value: string): Generator<string> {
  for (const offset of [0, 1, 2]) {
    const bytes = Buffer.from('\0'.repeat(offset) + value)
    // A character at either edge may also depend on the neighbouring byte.
    const start = Math.ceil((offset * 4) / 3)
    const innerLength = Math.floor((bytes.length * 4) / 3) - start
    const padded = bytes.toString('base64').slice(start)
    const urlSafe = bytes.toString('base64url').slice(start)
    for (const form of [padded, urlSafe.padEnd(padded.length, '=')]) {
      yield* [form, form.slice(0, urlSafe.length), form.slice(0, innerLength)]
    }
    if (offset > 0) continue
    // As the base64 and openssl commands wrap it.
    for (const line of [/.{76}(?=.)/g, /.{64}(?=.)/g]) {
      for (const form of [padded, padded.slice(0, innerLength)]) yield form.replace(line, '$&\n')
    }
  }
}

function withLowerCaseEscapes(encoded: string): string {
  const bytes = Buffer.from(encoded, 'latin1')
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at - 1] === 0x25 || bytes[at - 2] === 0x25) bytes[at] = (bytes[at] as number) | 0x20
  }
  return bytes.toString('latin1')
}

/** Encoders disagree on the space, on `/`, on `!'()*~` and on the case of hexadecimal digits. */
function* urlForms(value: string): Generator<string> {
  if (!/[^\w.-]/.test(value)) return
  const percent = (character: string) => `%${hex(character, 2).toUpperCase()}`
  const component = encodeURIComponent(value)
  const strict = component.replace(/[!'()*]/g, percent)
  const inForm = component.replace(/[!'()~]/g, percent).replaceAll('%20', '+')
  const forms = [component, strict, strict.replaceAll('%2F', '/'), strict.replaceAll('%20', '+'), inForm]
  for (const form of new Set([...forms, encodeURI(value)])) yield* [form, withLowerCaseEscapes(form)]
}

/** As JavaScript, Python, PHP and Go write a string. */
function* jsonForms(value: string): Generator<string> {
  const unicodeEscape = (character: string) => `\\u${hex(character, 4)}`
  const plain = JSON.stringify(value).slice(1, -1)
  yield plain
  const ascii = plain.replace(/[\u007f-\uffff]/g, unicodeEscape)
  yield* [ascii, ascii.replaceAll('/', '\\/'), plain.replace(/[<>&\u2028\u2029]/g, unicodeEscape)]
}

const C_ESCAPES = new Map([..."\x07\b\t\n\v\f\r\x1b\\'"].map((each, index) => [each, `\\${"abtnvfrE\\'"[index]}`]))
const OCTAL = Array.from({ length: 256 }, (_, byte) => `\\${byte.toString(8).padStart(3, '0')}`)
const cEscape = (character: string) => C_ESCAPES.get(character) ?? (OCTAL[character.charCodeAt(0)] as string)

/** As sh, bash, zsh, fish and PowerShell quote a word: in traces, in lists of variables and with `printf %q`. */
function* shellForms(value: string): Generator<string> {
  if (!/[^\w./+@%:=-]/.test(value)) return
  // Shells differ in what they make of a quote at either end.
  const inner = /[^'](?:.*[^'])?/s.exec(value)?.[0] ?? ''
  for (const text of new Set([value, isLongEnough(inner) ? inner : value])) {
    if (!text.includes("'")) continue
    for (const quote of ["'\\''", `'"'"'`, "''"]) yield text.replaceAll("'", quote)
    yield text.replace(/'+/g, `'"$&"'`)
    yield text.replace(/'+/g, (quotes) => `'${"\\'".repeat(quotes.length)}'`)
  }
  for (const special of [
    /['\\]/g,
    /["$\\`]/g,
    /[ !"$&'()*,;<>?[\\\]^`{|}]|(?<=[:=])~/g,
    /[ !"$&'()*,;<>?[\\\]^`{|}]/g,
    /[ "#$&'()*;<>?[\\\]^`{|}]/g,
    /[ "#$&'()*;<>?[\\\]^`{|}~]/g,
  ]) {
    yield value.replace(special, '\\$&')
  }
  // zsh puts only the control characters inside $'…'.
  yield value
    .replace(/[ "#$&'()*;<>?[\\\]^`{|}]/g, '\\$&')
    .replace(/[^ -~\u0080-\uffff]/g, (each) => `$'${cEscape(each)}'`)
  // Inside $'…', in a locale with UTF-8 and in one without.
  yield value.replace(/[^ -~\u0080-\uffff]|['\\]/g, cEscape)
  yield Buffer.from(value)
    .toString('latin1')
    .replace(/[^ -~]|['\\]/g, cEscape)
}

/** The ways in which a program is likely to print a secret. Each gives its forms one at a time, in a fixed order. */
export const ENCODINGS = [plainForms, base64Forms, urlForms, jsonForms, shellForms]
