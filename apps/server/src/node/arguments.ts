import { resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { CoffretError } from '@coffret/base'
import { readConfig, type Variables } from '../config.js'
import { COMMANDS, type Order } from './commands.js'
import { isPostgres } from './open.js'

export const USAGE = `Usage: coffret-server [--port N] [--host H] [--data DIR] [--database URL] [--open]
       coffret-server COMMAND [--data DIR] [--database URL]

Serves the Coffret HTTP vault and its dashboard. The log goes to stdout, as JSON lines.

  --port N        The port; 0 picks a free one. Default: 8787
  --host H        The address to listen on. Default: 127.0.0.1
  --data DIR      The folder of the SQLite database. Default: coffret-data
  --database URL  A postgres:// URL, in place of SQLite
  --open          Let anyone create a project, without an account
  --help, --version

Commands, which can run beside the server:

  backup FILE                  Write a copy of the database that only you can read
  projects [--json]            List the projects with their sizes, largest first
  audit [PROJECT]              Print the audit log as JSON lines, newest first
  unblock PROJECT FINGERPRINT  Lift the block on a key

Each option is also a variable, such as COFFRET_SERVER_DATABASE. Others:

  COFFRET_SERVER_URL            Where browsers and clients reach the server
  COFFRET_SERVER_ALIASES        Other URLs at which clients reach it
  COFFRET_SERVER_PROXIES        Addresses or ranges whose X-Forwarded-For is believed
  COFFRET_SERVER_MEMBER_RATE    Requests a minute from one member. Default: 6000
  COFFRET_SERVER_ADDRESS_RATE   Other requests a minute from one address. Default: 600
  COFFRET_SERVER_MAX_BODY_MIB   The largest upload. Default: 96
  COFFRET_SERVER_QUOTA_MIB      The most that one project may store. Default: no limit
  COFFRET_SERVER_AUDIT_DAYS     How long audit entries are kept. Default: for ever
  COFFRET_SERVER_METRICS_TOKEN  The bearer token of /metrics. Default: only this machine may ask
  COFFRET_SERVER_RESET          An account's email, to print a link that sets a new password
`

const misuse = (reason: string) => new CoffretError('usage', reason, 'See `coffret-server --help`.')

function parse(args: string[]) {
  const [text, flag] = [{ type: 'string' }, { type: 'boolean' }] as const
  const options = {
    port: text,
    host: text,
    data: text,
    database: text,
    open: flag,
    json: flag,
    help: { ...flag, short: 'h' },
    version: flag,
  }
  try {
    return parseArgs({ args, options, allowPositionals: true })
  } catch (error) {
    throw misuse(Object(error).message.split(/\.\s/)[0])
  }
}

// A stray argument may be a URL with its password, so none is repeated.
function commandIn([word = '', ...operands]: string[]) {
  if (!Object.hasOwn(COMMANDS, word)) {
    throw misuse(`it takes options only, or one of the commands ${Object.keys(COMMANDS).join(', ')}`)
  }
  const command = word as Order['command']
  const { takes, counts } = COMMANDS[command]
  if (!counts.includes(operands.length) || operands.some((each) => !each || isPostgres(each))) {
    throw misuse(`the form is \`coffret-server ${command} ${takes}\``)
  }
  return { command, operands }
}

/** What the command line and the variables ask for; an option wins over its variable. */
export function readArguments(args: string[], variables: Variables) {
  const { values, positionals } = parse(args)
  if (values.help) return 'help'
  if (values.version) return 'version'
  const setting = (name: 'port' | 'host' | 'data' | 'database') => {
    if (values[name] === '') throw misuse(`--${name} is empty`)
    return values[name] ?? (variables[`COFFRET_SERVER_${name.toUpperCase()}`] || undefined)
  }
  const port = setting('port') ?? '8787'
  if (!/^\d{1,5}$/.test(port) || Number(port) > 65_535) throw misuse('the port must be a number from 0 to 65535')
  const url = setting('database')
  if (url !== undefined && !isPostgres(url))
    throw misuse('the database must be a postgres:// URL; SQLite is kept in --data')
  const database = url ?? resolve(setting('data') ?? 'coffret-data', 'coffret.db')
  const json = values.json ?? false
  if (json && !['projects', 'audit'].includes(positionals[0] ?? '')) throw misuse('--json goes with `projects`')
  if (positionals.length > 0) return { ...commandIn(positionals), json, database } satisfies Order
  const config = readConfig(variables)
  return {
    command: undefined,
    port: Number(port),
    host: (setting('host') ?? '127.0.0.1').replace(/^\[|\]$/g, ''),
    database,
    config: { ...config, open: values.open ?? config.open },
  }
}
