import { saveSchema, schemaPlace } from '@coffret/project/variables'
import { addVariable, fromExample } from '@coffret/schema'
import { Flags } from '@oclif/core'
import { counted } from '../../reports/words.js'
import { CoffretCommand } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { readVariables } from '../../support/plaintext.js'
import { say } from '../../ui/output.js'

export default class SchemaAddCommand extends CoffretCommand<typeof SchemaAddCommand> {
  static override summary = 'Declare a variable, or start a schema from an example file'
  static override description =
    'It writes coffret.schema.json, a plain file to commit. Declaring a name again replaces its entry.'
  static override examples = [
    'coffret schema add PORT --type port --default 3000',
    'coffret schema add STRIPE_KEY --sensitive --required-in production',
    'coffret schema add LOG_LEVEL --type enum --values debug,info,warn',
    'coffret schema add --from .env.example',
  ]
  static override args = { key: shared.optional('The name') }
  static override flags = {
    type: Flags.option({
      options: ['str', 'int', 'float', 'bool', 'url', 'port', 'enum', 'json'] as const,
      summary: 'Default: str',
    })(),
    optional: Flags.boolean({ summary: 'It may be absent' }),
    'required-in': Flags.string({
      helpValue: 'A,B',
      summary: 'It is required only in these environments',
      exclusive: ['optional'],
    }),
    default: Flags.string({ helpValue: 'VALUE', summary: 'Used when it is not set. The schema is not encrypted' }),
    sensitive: Flags.boolean({ allowNo: true, summary: 'It is a secret, or with --no-sensitive, it is not' }),
    desc: Flags.string({ helpValue: 'TEXT', aliases: ['description'], summary: 'What it is for' }),
    values: Flags.string({ helpValue: 'A,B', summary: 'The values of an enum' }),
    min: Flags.string({ helpValue: 'N', summary: 'The least number, or length of text' }),
    max: Flags.string({ helpValue: 'N', summary: 'The greatest number, or length of text' }),
    pattern: Flags.string({ helpValue: 'REGEX', summary: 'A regular expression that the value must match' }),
    section: shared.section,
    from: Flags.string({ helpValue: 'FILE', summary: 'Declare every variable of this file that is not declared yet' }),
  }

  async run(): Promise<void> {
    const { key } = this.args
    const { from, section } = this.flags
    const { path, schema } = schemaPlace(this.context)
    if (from !== undefined && key === undefined) {
      const declared = new Set(schema.variables.map(({ name }) => name))
      const found = fromExample((await readVariables(from)).entries).variables.filter(({ name }) => !declared.has(name))
      saveSchema(path, { ...schema, variables: [...schema.variables, ...found.map((each) => ({ ...each, section }))] })
      return say(
        `Declared ${counted(found.length, 'variable')} in ${path}. Their types are guesses: \`coffret schema show\` lists them.`,
      )
    }
    if (key === undefined || from !== undefined) throw this.usage('give either KEY or --from FILE')
    saveSchema(path, addVariable(schema, this.#variable(key)))
    say(`Declared ${key} in ${path}.`)
  }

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
      required: list(flags['required-in']) ?? !flags.optional,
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
