import { variablesForJob, withoutKeys } from '@coffret/project/variables'
import { Flags } from '@oclif/core'
import { counted } from '../../reports/words.js'
import { RUN_FLAGS } from '../../run/flags.js'
import { CoffretCommand, requestOf } from '../../support/command.js'
import * as shared from '../../support/flags.js'
import { print, say, warn } from '../../ui/output.js'

const names = (summary: string) => Flags.string({ multiple: true, delimiter: ',', helpValue: 'A,B', summary })

export default class CiExportCommand extends CoffretCommand<typeof CiExportCommand> {
  static override summary = 'Pass the variables to the later steps of a CI job, and mask them in its log'
  static override description =
    'Every value is masked unless the schema marks it as not sensitive. If one variable cannot be passed on, none is. GitLab and CircleCI cannot mask, and GitLab is given no secret: use `coffret run --redact` there.'
  static override examples = [
    'coffret ci export -e production',
    'coffret ci export -e staging --provider github --except NODE_OPTIONS',
  ]
  static override flags = {
    ...shared.reading,
    provider: Flags.string({
      helpValue: 'NAME',
      summary: "github, gitlab, circleci, azure, buildkite, or a plugin's. Default: the one that runs this job",
    }),
    allow: names('Pass these on even if the provider reserves their names, or they can run code'),
    except: names('Leave these out'),
    output: Flags.string({ char: 'o', helpValue: 'FILE', summary: "GitLab's dotenv report. Default: coffret.env" }),
    'no-validate': Flags.boolean({ summary: RUN_FLAGS['no-validate'].summary }),
  }

  async run(): Promise<void> {
    const { findProvider } = await import('../../plugins/ci.js')
    const { exportToCi } = await import('@coffret/plugin')
    const { allow, except, output, section } = this.flags
    const { provider, guard } = await findProvider(this.flags.provider)
    const source = this.source()
    const loaded = await source.read(requestOf(this.flags))
    const variables = variablesForJob(source, loaded, { validate: !this.flags['no-validate'], section })

    guard.handOver(variables.filter(({ secret }) => secret).map(({ value }) => value))
    const job = { env: withoutKeys(process.env), output, print, warn: (text: string) => warn(guard.clean(text)) }
    const exported = await guard.run(() => exportToCi(provider, variables, job, { allow, except }))
    const secrets = exported.filter(({ secret }) => secret).length
    const masking = secrets === 0 ? '' : `; ${secrets} ${provider.mask ? 'masked' : 'not masked'}`
    say(`Handed ${counted(exported.length, 'variable')} of ${loaded.names.join(', ')} to ${provider.title}${masking}.`)
  }
}
