import { type CiJob, type CiProvider, type CiVariable, maskTexts, type Plugin } from '@coffret/plugin'

const SYSTEM_NAME = /^(agent|build|pipeline|system)\./i
/** Tasks get their own inputs in variables that start like this. */
const TASK_PREFIX = /^(ENDPOINT|INPUT|SECRET|SECUREFILE)_/

const escaped = (text: string) => text.replaceAll('%', '%AZP25').replaceAll('\r', '%0D').replaceAll('\n', '%0A')
const inEnvironment = (name: string) => name.toUpperCase().replace(/[. ]/g, '_')

/** The agent refuses a secret variable of several lines. Such a one is masked, and set as an ordinary variable. */
const isSecretVariable = ({ secret, value }: CiVariable) => secret && !/[\r\n]/.test(value)

// A command is best at the start of a line, and earlier output may not have ended its own.
const send = ({ print }: CiJob, commands: string[]) => print(`\n${commands.map((each) => `##vso${each}\n`).join('')}`)

const azure: CiProvider = {
  title: 'Azure Pipelines',
  detect: (env) => env.TF_BUILD?.toLowerCase() === 'true',
  reserves(name, { env }) {
    const known = inEnvironment(name)
    const isPredefined = /^(AGENT|BUILD|PIPELINE|SYSTEM|TF)_/.test(known) && Object.hasOwn(env, known)
    return SYSTEM_NAME.test(name) || isPredefined || /^(SYSTEM_(ACCESSTOKEN|DEBUG)|DECODE_PERCENTS)$/.test(known)
  },
  cannotCarry({ name, value }, all, { env }) {
    if (!/^[\w.-]+$/.test(name)) return 'a name may have only letters, digits, _, . and -'
    const namesakes = (other: string) => all.filter((each) => inEnvironment(each.name) === inEnvironment(other)).length
    if (namesakes(name) > 1) return 'Azure does not tell it apart from another name'
    if (value.includes('%') && env.DECODE_PERCENTS?.toLowerCase() === 'false') {
      return 'a % cannot be escaped while DECODE_PERCENTS is false'
    }
    // There is no escape for a macro. One that names no variable is left as it is.
    const isExpanded = [...value.matchAll(/\$\(([\w. -]+)\)/g)].some(
      ([, other = '']) => SYSTEM_NAME.test(other) || Object.hasOwn(env, inEnvironment(other)) || namesakes(other) > 0,
    )
    return isExpanded ? 'Azure would expand a $(macro) in its value' : undefined
  },
  mask(secrets, job) {
    send(
      job,
      maskTexts(secrets).map((text) => `[task.setsecret]${escaped(text)}`),
    )
  },
  export(variables, job) {
    send(
      job,
      variables.map((variable) => {
        const kind = isSecretVariable(variable) ? ';issecret=true' : ''
        // The agent would otherwise put the name in capitals.
        const spelling = /[a-z]/.test(variable.name) ? ';preserveCase=true' : ''
        return `[task.setvariable variable=${variable.name}${kind}${spelling}]${escaped(variable.value)}`
      }),
    )
    const secret = variables.find(isSecretVariable)?.name
    if (secret) job.warn(`a later step sees a secret only if it maps it under env:, as in ${secret}: $(${secret})`)
    const dotted = variables
      .filter((each) => each.name.includes('.') && !isSecretVariable(each))
      .map(({ name }) => name)
    if (dotted.length > 0) job.warn(`later steps see _ in place of each . in these names: ${dotted.join(', ')}`)
    const hidden = variables.map(({ name }) => name).filter((name) => TASK_PREFIX.test(inEnvironment(name)))
    if (hidden.length > 0) job.warn(`Azure's tasks may hide names that start like these: ${hidden.join(', ')}`)
  },
}

export default { ci: { azure } } satisfies Plugin
