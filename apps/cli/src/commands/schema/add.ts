import { CoffretError } from '@coffret/base'
import { declareVariable } from '@coffret/project/edit'
import { saveSchema, schemaPlace, setVariable, writeChecked, writeTargetOf } from '@coffret/project/variables'
import { addVariable, draftSchema, type Schema, type Variable } from '@coffret/schema'
import { placeName } from '@coffret/vault/internal'
import { Flags } from '@oclif/core'
import { counted, namesOf } from '../../reports/words.js'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { readVariables } from '../../support/plaintext.js'
import { requireUtf8 } from '../../support/value.js'
import { say, warn } from '../../ui/output.js'

export default class SchemaAddCommand extends CoffretCommand<typeof SchemaAddCommand> {
  static override summary = 'Declare a variable, or start a schema from an example file'
  static override description =
    'It writes coffret.schema.json, a plain file to commit. If the variable is already declared, only the settings that you give are changed.'
  static override examples = [
    'coffret schema add PORT --type port --default 3000',
    'coffret schema add STRIPE_KEY --sensitive --required-in production',
    'coffret schema add LOG_LEVEL --type enum --values debug,info,warn',
    'coffret schema add APP_NAME --no-sensitive',
    'coffret schema add --from .env.example',
  ]
  static override args = { key: shared.optional('The name') }
  static override flags = {
    type: Flags.option({
      options: ['str', 'int', 'float', 'bool', 'url', 'port', 'enum', 'json'] as const,
      summary: 'Default: str',
    })(),
    optional: Flags.boolean({ summary: 'It may be absent' }),
    required: Flags.boolean({
      summary: 'It must be set. The default for a new entry',
      exclusive: ['optional', 'required-in'],
    }),
    'required-in': Flags.string({
      helpValue: 'A,B',
      summary: 'It is required only in these environments',
      exclusive: ['optional'],
    }),
    default: Flags.string({
      helpValue: 'VALUE',
      summary:
        'Used when it is not set. For a sensitive variable it goes into the vault, as the schema is not encrypted',
    }),
    sensitive: Flags.boolean({
      allowNo: true,
      summary: 'Mark it as a secret. --no-sensitive marks it as safe to show',
    }),
    desc: Flags.string({ helpValue: 'TEXT', aliases: ['description'], summary: 'What it is for' }),
    values: Flags.string({ helpValue: 'A,B', summary: 'The values of an enum' }),
    min: Flags.string({ helpValue: 'N', summary: 'The lowest value of a number, or the shortest length of text' }),
    max: Flags.string({ helpValue: 'N', summary: 'The highest value of a number, or the longest length of text' }),
    pattern: Flags.string({ helpValue: 'REGEX', summary: 'A regular expression that the value must match' }),
    section: shared.section,
    replace: Flags.boolean({
      summary: 'Replace the whole entry, dropping the settings that you do not give',
      exclusive: ['from'],
    }),
    from: Flags.string({ helpValue: 'FILE', summary: 'Declare every variable of this file that is not declared yet' }),
  }

  async run(): Promise<void> {
    const { key } = this.args
    const { from, replace } = this.flags
    const { path, schema } = schemaPlace(this.context)
    if (from !== undefined && key === undefined) return this.#addFrom(from, path, schema)
    if (key === undefined || from !== undefined) throw this.usage('give either KEY or --from FILE')
    requireUtf8(this.argv)
    const declared = declareVariable(schema, this.#variable(key), { replace })
    const entries = declared.schema.variables.filter(({ name }) => name === key)
    const exposed = entries.some(({ sensitive }) => sensitive) ? entries.filter((each) => each.default) : []
    const fresh = exposed.find((each) => each.default === this.flags.default)
    const stored = fresh && (await this.#storeDefault(fresh))
    saveSchema(path, fresh ? addVariable(declared.schema, { ...fresh, default: undefined }) : declared.schema)
    say(
      declared.isAmended ? `Updated ${key} in ${path}. The rest of its entry is kept.` : `Declared ${key} in ${path}.`,
    )
    if (stored) say(`${key} is sensitive, so its default stays out of that file, which is not encrypted. ${stored}`)
    if (exposed.some((each) => each !== fresh)) {
      warn(
        `${key} is sensitive, and its default is in that file in the clear\n` +
          `\`coffret set ${key}\` stores a new value, and \`coffret schema add ${key} --sensitive --replace\` drops the default.`,
      )
    }
  }

  /** Makes a secret default the variable's value, unless it has one, and says what became of it. */
  async #storeDefault({ name, section, default: value = '' }: Variable): Promise<string> {
    try {
      const session = await this.session()
      const target = await writeTargetOf(this.project(), session, undefined)
      const { changes } = await writeChecked(this.project(), session, target, ({ variables }) => {
        if (variables.sectionsWith(name).length === 0) setVariable(variables, name, value, section)
      })
      const place = placeName(target)
      const here = changes.length > 0 ? `It is now its value in ${place}` : `${place} keeps the value that it has`
      return `${here}; \`coffret set ${name} -e ENV\` gives another environment one.`
    } catch (error) {
      if (!(error instanceof CoffretError)) throw error
      const reason = `the default of the sensitive ${name} belongs in the vault, not in the schema, but ${error.reason}`
      throw new CoffretError(error.code, reason, `Nothing was changed. Leave out --default, or:\n${error.hint}`)
    }
  }

  async #addFrom(file: string, path: string, schema: Schema): Promise<void> {
    const declared = new Set(schema.variables.map(({ name }) => name))
    const document = await readVariables(file)
    const found = draftSchema(document)
      .variables.filter(({ name }) => !declared.has(name))
      .map((each) => ({ ...each, section: this.flags.section ?? each.section }))
    saveSchema(path, { ...schema, variables: [...schema.variables, ...found] })
    say(
      `Declared ${counted(found.length, 'variable')} in ${path}. Their types are guesses: \`coffret schema show\` lists them.`,
    )
    const filled = new Set(document.entries.filter(({ value }) => value !== '').map(({ name }) => name))
    const optional = found.filter(
      (each) => filled.has(each.name) && each.required === false && each.default === undefined,
    )
    const kept = found.filter((each) => each.default !== undefined)
    if (optional.length > 0) {
      say(
        `These are optional and have no default, as an example's value may not suit production: ${namesOf(optional)}.`,
      )
    }
    if (kept.length > 0)
      say(`These keep the default that \`schema example\` wrote, which applies in every environment: ${namesOf(kept)}.`)
  }

  /** Only the fields that the flags name. */
  #variable(name: string) {
    const { flags } = this
    const list = (text: string | undefined) => text?.split(',').map((item) => item.trim())
    const bound = (flag: 'min' | 'max') => {
      const text = flags[flag]
      if (text !== undefined && !/^-?\d+(\.\d+)?$/.test(text)) throw this.usage(`--${flag} is not a number`)
      return text === undefined ? undefined : Number(text)
    }
    return {
      name,
      type: flags.type ?? (flags.values === undefined ? undefined : ('enum' as const)),
      required: list(flags['required-in']) ?? (flags.optional ? false : flags.required),
      default: flags.default,
      description: flags.desc,
      sensitive: flags.sensitive,
      section: flags.section,
      values: list(flags.values),
      min: bound('min'),
      max: bound('max'),
      pattern: flags.pattern,
    }
  }
}
