import { cast } from './cast.js'
import { declareSchema, identity } from './declare.js'
import { readNotes, unquote, WORD } from './notes.js'
import { type Schema, TYPES, type Variable, type VariableType } from './types.js'

interface ExampleEntry {
  name: string
  value: string
  above?: string
  inline?: string
}

const SECRET_NAME =
  /SECRET|PASSW|PASSPHRASE|PASSCODE|TOKEN|PRIVATE|CREDENTIAL|WEBHOOK|(?:KEYS?|PASS|PWD)_|_(?:PW|PIN|SALT|PEPPER|SEED|AUTH|DSN|CERT|OTP|TOTP|JWT|CODE|CV[CV]|COOKIE|SIGNATURE|LICEN[CS]E|MNEMONIC)_/
// TOKEN_TTL and MAX_TOKENS are about secrets, and are none themselves.
const SETTING_NAME =
  /^_(?:MAX|MIN|ENABLE|DISABLE|USE)_|_(?:TTL|TIMEOUT|LENGTH|ROUNDS|PORT|ENABLED|DISABLED|SECONDS|MS)_$/
const NUMBER_THAT_IS_TEXT = /_(?:ID|VERSION|VER|ZIP|PHONE|NUMBER|ACCOUNT)_$/
// A password in a URL, or a long run of letters and digits together.
const LOOKS_SECRET = /:\/\/[^\s/@]*@|PRIVATE KEY|(?<![\w+=-])(?=[\w+=-]*\d)(?=[\w+=-]*[a-z])[\w+=-]{20}/i

/**
 * As `draftSchema`, for an example whose values suit every environment. People leave real values in such files, so one
 * becomes a default only if it is a flag, a short number or a log level, under a name that does not suggest a secret.
 */
export function fromExample(entries: readonly ExampleEntry[]): Schema {
  return { variables: [...new Map(entries.map((entry) => [entry.name, guessVariable(entry)])).values()] }
}

/**
 * A first schema from a `.env.example`. A default holds in production too, so no example value becomes one; a flag, a
 * short number or a log level is optional instead. What `generateExample` wrote is read back as it was declared.
 */
export function draftSchema({ entries, footer }: { entries: readonly ExampleEntry[]; footer?: string }): Schema {
  const variables = [
    ...entries.flatMap((entry) => [...commentedOut(entry.above), draftVariable(entry)]),
    ...commentedOut(footer),
  ]
  return { variables: [...new Map(variables.map((each) => [identity(each), each])).values()] }
}

function draftVariable(entry: ExampleEntry): Variable {
  const { default: harmless, ...guess } = guessVariable(entry)
  const { name, description, sensitive } = guess
  const noted = readNotes(readComments(entry).noteLine)
  // In a generated file a value is a default that was declared, and one that suggests a secret is still left out.
  const declared = noted && { name, description, sensitive, default: harmless, ...noted }
  if (declared && entry.value !== '' && harmless === undefined) declared.required ??= false
  return checked(declared) ?? (harmless === undefined ? guess : { ...guess, required: false })
}

/** The variables that `generateExample` commented out, each below its line of notes. */
function commentedOut(comments = ''): Variable[] {
  const lines = comments.split(/\r?\n/)
  return lines.flatMap((line, index) => {
    const name = new RegExp(`^# (${WORD})=$`).exec(line.trimEnd())?.[1]
    if (!name || !lines[index - 1]?.startsWith('# (')) return []
    const start = lines.findLastIndex((each, at) => at < index && !each.trim()) + 1
    const { description, noteLine } = readComments({ above: `${lines.slice(start, index).join('\n')}\n` })
    const noted = readNotes(noteLine)
    return (
      checked(noted && { name: unquote(name), description: description || undefined, required: false, ...noted }) ?? []
    )
  })
}

/** Notes may have been edited into something that cannot be declared. */
function checked(declaration: object | undefined): Variable | undefined {
  try {
    return declaration && declareSchema([declaration]).variables[0]
  } catch {
    return undefined
  }
}

function guessVariable(entry: ExampleEntry): Variable {
  const { name, value } = entry
  const words = `_${name.replace(/(?<=[a-z])(?=[A-Z])|[\W_]+/g, '_').toUpperCase()}_`
  const { description, noteLine } = readComments(entry)
  const notes = noteLine?.slice(1, -1).split('; ') ?? []
  const secretName = SECRET_NAME.test(words) && !SETTING_NAME.test(words)
  const sensitive = notes.includes('sensitive') || secretName || LOOKS_SECRET.test(value)
  const type = TYPES.find((known) => known === notes[0] && known !== 'enum') ?? guessType(words, value, sensitive)
  const harmless = ['int', 'float', 'port', 'bool'].includes(type)
    ? value.length <= 5
    : /^(?:trace|debug|info|warn|warning|error)$/i.test(value)
  const optional = notes.includes('optional') || /^optional\b|[([]optional[)\]]|[.,;] optional\.?$/i.test(description)
  const quotesSecret = sensitive && value.length > 3 && description.includes(value)
  return {
    name,
    ...(type !== 'str' && { type }),
    ...(optional && { required: false }),
    ...(harmless && !sensitive && cast({ name, type }, value).problem === undefined && { default: value }),
    ...(sensitive && { sensitive }),
    ...(description && !quotesSecret && { description }),
  }
}

function guessType(words: string, value: string, sensitive: boolean): VariableType {
  const fits = (type: VariableType) => cast({ name: words, type }, value).problem === undefined
  if (fits('url')) return 'url'
  if (/^[[{]/.test(value) && fits('json')) return 'json'
  if (sensitive || NUMBER_THAT_IS_TEXT.test(words) || /^(?:\+|0\d)/.test(value)) return 'str'
  if (words.endsWith('_PORT_') && (value === '' || fits('port'))) return 'port'
  if (fits('int')) return 'int'
  if (fits('bool')) return 'bool'
  return value.includes('.') && fits('float') ? 'float' : 'str'
}

/** The comment lines that touch the entry, less rulers and whatever may hold an old value. */
function readComments({ above = '', inline = '' }: Pick<ExampleEntry, 'above' | 'inline'>) {
  const lines = above.split('\n').slice(0, -1)
  const start = lines.findLastIndex((line) => !line.trim() || /^[\s#]*(?:export )?[\w.-]+ ?=/.test(line)) + 1
  // With no space after it, a trailing # may have cut a password in two.
  const comments = [...lines.slice(start), ...(inline.startsWith('# ') ? [inline] : [])]
    .map((line) => line.replace(/^[\s#]+/, '').trimEnd())
    .filter((line) => /[\p{L}\d]/u.test(line) && !/^[-=*_~]{3}/.test(line) && !LOOKS_SECRET.test(line))
  const noteLine = comments.find((line) => new RegExp(`^\\((?:(?:${TYPES.join('|')})[;)]|one of )`).test(line))
  const description = comments.filter((line) => line !== noteLine).join(' ')
  return { description, noteLine }
}
