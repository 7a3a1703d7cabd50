import { expect, it } from 'vitest'
import { AWKWARD, asVariables, forAnyValues, linesOf, runExport } from '../../../test/support/ci'
import plugin from '../src/index.js'

const { azure } = plugin.ci

/** The agent takes one command a line, undoes the escapes with % last, and rejects a secret of several lines. */
function readCommands(stdout) {
  const [masks, values, secret] = [[], {}, []]
  for (const line of stdout.split(/\r\n|\r|\n/).filter(Boolean)) {
    const [, command, name, isSecret, keepsCase, data] =
      /^##vso\[task\.(setsecret|setvariable)(?: variable=([^;\]]+)(;issecret=true)?(;preserveCase=true)?)?\](.*)$/s.exec(
        line,
      )
    const value = data.replaceAll('%0D', '\r').replaceAll('%0A', '\n').replaceAll('%AZP25', '%')
    if (command === 'setsecret') {
      expect(values, 'masks come first').toEqual({})
      masks.push(value)
    } else values[keepsCase ? name : name.toUpperCase()] = value
    if (isSecret) secret.push(name)
    if (isSecret) expect(value).not.toMatch(/[\r\n]/)
  }
  return { masks, values, secret }
}

async function expectIntact(values) {
  const read = readCommands((await runExport(azure, asVariables(values))).stdout)
  expect(read.values).toEqual(values)
  const secrets = Object.values(values).filter((value) => value.trim())
  expect(new Set(read.masks)).toEqual(new Set([...secrets, ...secrets.flatMap(linesOf)]))
}

it('hands over awkward values intact, and masks each first', () => expectIntact(AWKWARD))

it('keeps the small letters of a name', () => expectIntact({ TF_VAR_db_host: 'db.internal' }))

it('does so for any value', () => forAnyValues(expectIntact))

it('makes secret variables of secrets, and says that steps must map them', async () => {
  const variables = [...asVariables({ API_KEY: 'one', PEM: 'a\nb' }), ...asVariables({ BUILD_MODE: 'fast' }, false)]
  const { stdout, warnings } = await runExport(azure, variables)
  expect(readCommands(stdout)).toMatchObject({ secret: ['API_KEY'], masks: ['one', 'a\nb', 'a', 'b'] })
  expect(warnings).toContain('API_KEY: $(API_KEY)')
})

it.each([
  [{ 'A;issecret': 'x' }, {}, 'only letters'],
  [{ 'my.name': 'x', MY_NAME: 'y' }, {}, 'tell it apart'],
  [{ A: 'x $(System.AccessToken)' }, {}, 'macro'],
  [{ A: '$(b)', B: 'y' }, {}, 'macro'],
  [{ A: '$(region)' }, { REGION: 'north' }, 'macro'],
  [{ A: '5%' }, { DECODE_PERCENTS: 'false' }, 'DECODE_PERCENTS'],
  [{ 'System.Debug': 'true' }, {}, 'reserves'],
  [{ BUILD_BUILDID: '1' }, { BUILD_BUILDID: '7' }, 'reserves'],
])('refuses %j', async (values, env, why) => {
  const { stdout, error } = await runExport(azure, asVariables(values), { env })
  expect({ stdout, reason: error.reason }).toEqual({ stdout: '', reason: expect.stringContaining(why) })
})
