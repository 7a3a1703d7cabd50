import { CoffretError } from '@coffret/base'
import { ALPHABETS, type Alphabet, doubtsOfText, generateVariable, inheritedBy } from '@coffret/project/edit'
import { setVariable, writeChecked, writeTargetOf } from '@coffret/project/variables'
import { type Environment, placeName, type Variables } from '@coffret/vault/internal'
import { Args, Flags } from '@oclif/core'
import { namesOf } from '../reports/words.js'
import { whereOf } from '../reports/writes.js'
import { CoffretCommand } from '../support/command.js'
import { replacingWithConsent } from '../support/confirm.js'
import { environmentMeant } from '../support/environment-meant.js'
import * as shared from '../support/flags.js'
import { warnIfHidden } from '../support/own-values.js'
import { asFlag, type SetArguments, setArguments } from '../support/set-arguments.js'
import { readValue, requireUtf8, warnOfEdges } from '../support/value.js'
import { say, warn } from '../ui/output.js'

/** Fewer bits than this can be guessed. */
const WEAK_BITS = 64
const HOLDS_OPTIONS = /OPT(ION)?S?($|_)|FLAG|ARGS?($|_)|PARAM|SWITCH/i

export default class SetCommand extends CoffretCommand<typeof SetCommand> {
  static override summary = 'Set a variable'
  static override description =
    'Without a value, it asks with a hidden prompt, or takes the exact bytes of standard input. Both keep a secret out of your shell history and the process list.'
  static override examples = [
    'coffret set PORT 3000',
    'coffret set PORT=3000 HOST=localhost',
    'coffret set STRIPE_KEY -e production',
    'coffret set SESSION_SECRET --generate',
    `coffret set DATABASE_URL --template 'postgres://\${DB_USER}@\${DB_HOST}/app'`,
    'coffret set TLS_KEY < server.key',
    'coffret set API_TOKEN --trim < token.txt',
    'coffret set HOST db.internal -s db',
  ]
  static override args = {
    key: shared.required('The name, or NAME=VALUE'),
    value: Args.string({
      description: 'The value, or more NAME=VALUE pairs. Put -- before a value that looks like a flag',
      multiple: true,
      ignoreStdin: true,
    }),
  }
  static override flags = {
    env: shared.env,
    section: shared.section,
    template: Flags.string({
      helpValue: 'TEXT',
      summary: `Build the value from other variables, written as \${NAME} or \${NAME:-fallback}`,
    }),
    trim: Flags.boolean({ summary: 'Leave out white space and line breaks around the value', exclusive: ['generate'] }),
    generate: Flags.boolean({ summary: 'Make a random value, which is not shown' }),
    length: Flags.integer({
      helpValue: 'N',
      summary: 'Its number of characters. Default: enough for 256 bits',
    }),
    alphabet: Flags.option({
      options: Object.keys(ALPHABETS) as Alphabet[],
      summary: 'What it is made of. Default: alphanumeric',
    })(),
    yes: { ...shared.yes, summary: 'Let --generate replace a value without asking' },
  }

  #given!: SetArguments

  override init(): Promise<void> {
    requireUtf8(this.argv)
    this.#given = setArguments(this.argv)
    this.argv = this.#given.argv
    return super.init()
  }

  async run(): Promise<void> {
    const { env, section, generate } = this.flags
    const given = this.#assignments()
    const session = await this.session()
    const target = await writeTargetOf(this.project(), session, env)
    if (generate) return this.#generate(target)
    const values: { name: string; value: string }[] = []
    for (const { name, value } of given) values.push({ name, value: await this.#valueOf(name, value) })

    const template = this.#given.template !== undefined
    const inherited = values.some(({ value }) => value.includes('$')) ? await inheritedBy(session, target) : undefined
    let doubts: string[] = []
    const written = await writeChecked(this.project(), session, target, ({ variables }, current) => {
      const ofFlag = this.#doubtOfFlag(variables, target, current.number) ?? []
      for (const { name, value } of values) setVariable(variables, name, value, section, { template })
      const isKnown = (name: string) => variables.sectionsWith(name).length > 0 || !!inherited?.has(name)
      doubts = values.flatMap(({ name, value }) => doubtsOfText(name, value, template, isKnown)).concat(ofFlag)
    })
    const { changes } = written
    say(
      changes.length > 0
        ? `Set ${namesOf(changes)} in ${whereOf(written, changes[0]?.section)}.`
        : `${namesOf(values)} already ${values.length > 1 ? 'have those values' : 'has that value'} in ${whereOf(written, section)}.`,
    )
    for (const doubt of doubts) warn(doubt)
    await warnIfHidden(this.project(), session, target, values)
  }

  /** What is wrong with an argument is never shown, since it may hold a value. */
  #assignments(): { name: string; value: string | undefined }[] {
    const { key, value: rest = [] } = this.args
    const { generate, length, alphabet } = this.flags
    const words = [key, ...rest]
    const arePairs = key.includes('=')
    if (arePairs ? !words.every((word) => word.includes('=')) : rest.length > 1) {
      const environment = environmentMeant(words, this.context)
      const forms = 'Write KEY VALUE, or A=1 B=2, with quotes around a value that has spaces.'
      throw this.usage('too many arguments', environment ? `Did you mean \`-e ${environment}\`? ${forms}` : forms)
    }
    const assignments = arePairs
      ? words.map((word) => ({ name: word.slice(0, word.indexOf('=')), value: word.slice(word.indexOf('=') + 1) }))
      : [{ name: key, value: rest[0] }]
    const names = new Set(assignments.map(({ name }) => name))
    if ([...names].some((name) => /^$|\s/.test(name))) {
      throw this.usage('a name cannot be empty or have spaces', 'Write it as: coffret set KEY VALUE')
    }
    if (names.size < assignments.length) throw this.usage('a name is given twice', 'Give each name one value.')
    if (generate && assignments[0]?.value !== undefined) {
      throw this.usage('--generate takes one name, and no value', 'Choose its length with --length N.')
    }
    const { template } = this.#given
    if (template !== undefined && (generate || assignments[0]?.value !== undefined)) {
      throw this.usage(
        '--template takes one name, and no other value',
        "Write it as: coffret set KEY --template 'TEXT'",
      )
    }
    if (!generate && (length !== undefined || alphabet)) {
      throw this.usage('--length and --alphabet describe a random value', 'Add --generate.')
    }
    return template === undefined ? assignments : [{ name: key, value: template }]
  }

  async #valueOf(name: string, given: string | undefined): Promise<string> {
    const exact = given ?? (await readValue(name))
    const value = this.flags.trim ? exact.trim() : exact
    if (given === undefined && value === '') {
      const meant = `To store an empty value, give '' as the value.`
      if (this.flags.trim)
        throw this.usage(`no value was given for ${name}`, `${meant} To store --trim, put -- before it.`)
      warn(`no value was given for ${name}, so it is empty\n${meant}`)
    }
    warnOfEdges(name, value)
    return value
  }

  /** A value in the form of a flag gets a warning. One that is close to a flag of ours replaces no ordinary value. */
  #doubtOfFlag(variables: Variables, target: Environment, version: number): string | undefined {
    const { key: name, value: [value = ''] = [] } = this.args
    const flag = this.#given.isValueBare && asFlag(value, this.context)
    if (!flag) return undefined
    const earlier = variables.sectionsWith(name).map((section) => variables.get(name, section))
    const replacesOther = earlier.some((each) => each !== '' && !each?.startsWith('-'))
    const ifMeant = 'If it is the value, write it last, after `--`.'
    if (flag.instead && replacesOther) {
      const reason = `that value looks like a flag, so ${name} in ${placeName(target)} was left as it is`
      throw new CoffretError('usage', reason, `${flag.instead}\n${ifMeant}`)
    }
    if (earlier.includes(value) || (!flag.instead && HOLDS_OPTIONS.test(name))) return undefined
    const kept = replacesOther && `Version ${version} has the value from before.`
    return [`the value of ${name} looks like a flag, and was stored as text`, flag.instead, kept, ifMeant]
      .filter(Boolean)
      .join('\n')
  }

  async #generate(target: Environment): Promise<void> {
    const { key: name } = this.args
    const { section, length, alphabet, yes } = this.flags
    const session = await this.session()
    // A variable that holds options may be meant to hold this one.
    if (HOLDS_OPTIONS.test(name) && !yes)
      warn('--generate makes a random value; to store that text, write it after `--`')
    const written = await replacingWithConsent(yes, (replace) =>
      generateVariable(this.project(), session, target, { name, section, length, alphabet, replace }),
    )
    say(`Set ${name} to ${written.length} random characters in ${whereOf(written, written.changes[0]?.section)}.`)
    if (written.bits < WEAK_BITS)
      warn(`a value of ${written.bits} bits can be guessed; a secret needs a greater --length`)
    await warnIfHidden(this.project(), session, target, [{ name }])
  }
}
