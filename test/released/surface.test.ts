import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { spawnServer } from '../../apps/server/test/support/process'
import { commandsOf, routesOf } from '../../scripts/lib/surface.mjs'
import { repository, scratch } from '../support'
import { brokenBetween } from './types'

// Each folder in fixtures is what a release promised. A failure here is mended in the product, never in the record.

const records = join(repository, 'test/released/fixtures')
const reportsIn = (folder) => readdirSync(folder).map((file) => readFileSync(join(folder, file), 'utf8'))

const stillTakes = (old, now) =>
  now !== undefined &&
  (old.required || !now.required) &&
  (!old.multiple || now.multiple) &&
  old.takesValue === now.takesValue &&
  (!now.options || old.options?.every((option) => now.options.includes(option)))

function brokenIn(old, now) {
  if (!now) return ['is gone']
  const flagOf = ({ flags }, spelling) => flags.find(({ spellings }) => spellings.includes(spelling))
  return [
    ...old.flags.flatMap((flag) => flag.spellings.filter((each) => !stillTakes(flag, flagOf(now, each)))),
    ...now.flags.flatMap(({ required, spellings }) =>
      required && !spellings.some((each) => flagOf(old, each)) ? spellings[0] : [],
    ),
    ...old.args.flatMap((arg, at) =>
      stillTakes(arg, now.args[at] ?? (now.takesMore && {})) ? [] : `argument ${at + 1}`,
    ),
    ...(now.args.slice(old.args.length).some(({ required }) => required) ? ['needs more arguments'] : []),
    ...(old.takesMore && !now.takesMore ? ['takes fewer arguments'] : []),
  ]
}

describe.each(readdirSync(records))('a program written against %s', (version) => {
  const recorded = (name) => JSON.parse(readFileSync(join(records, version, name), 'utf8'))

  it('finds its functions, classes and types', () => {
    const fresh = scratch()
    execFileSync(process.execPath, [join(repository, 'scripts/api-report.mjs'), '--to', fresh])
    expect(brokenBetween(reportsIn(join(records, version, 'api')), reportsIn(fresh))).toEqual([])
  })

  it('finds its commands, aliases, flags and arguments', () => {
    const commands = commandsOf(repository)
    const named = (name) => commands.find(({ names }) => names.includes(name))
    const broken = recorded('commands.json').flatMap((old) =>
      old.names.flatMap((name) => brokenIn(old, named(name)).map((what) => `${name}: ${what}`)),
    )
    expect(broken).toEqual([])
  })

  it('finds its routes, described and served', async () => {
    const { url } = await spawnServer()
    const routes = recorded('routes.json')
    expect(await routesOf(url)).toEqual(expect.arrayContaining(routes))
    const answerTo = async (route) => {
      const [method, path] = route.replaceAll('{}', 'a'.repeat(64)).split(' ')
      return (await fetch(url + path, { method })).text()
    }
    expect(await answerTo('POST /v1/nothing')).toContain('"no-route"')
    for (const route of routes) expect(await answerTo(route), route).not.toContain('"no-route"')
  })
})

it('tells a break of an API from its growth', () => {
  const cases = {
    gone: ['function gone(): void;', 'function other(): void;'],
    needsMore: ['function needsMore(a: string): void;', 'function needsMore(a: string, b: string): void;'],
    takesFewer: ['function takesFewer(a: string, b?: string): void;', 'function takesFewer(a: string): void;'],
    dropsOption: ['function dropsOption(a?: { b?: 1; c?: 1 }): void;', 'function dropsOption(a?: { b?: 1 }): void;'],
    returnsOther: ['function returnsOther(): string;', 'function returnsOther(): string | undefined;'],
    StricterOptions: ['interface StricterOptions { a?: 1 }', 'interface StricterOptions { a?: 1; b: 1 }'],
    FewerOptions: ['interface FewerOptions { a?: 1; b?: 1 }', 'interface FewerOptions { a?: 1 }'],
    Vaguer: ['interface Vaguer { a: string }', 'interface Vaguer { a: string | undefined }'],
    Narrower: ["type Narrower = 'a' | 'b';", "type Narrower = 'a';"],
    Poorer: ['class Poorer {\n    #private;\n    a(): void;\n}', 'class Poorer {\n    #private;\n}'],
    okParameter: ['function okParameter(a: OkResult): void;', 'function okParameter(a: OkResult | 1, b?: 1): void;'],
    OkResult: ['interface OkResult { a: 1 }', 'interface OkResult { a: 1; b: 1 }'],
    OkOptions: ['interface OkOptions { a?: 1 }', 'interface OkOptions { a?: 1 | 2; b?: 1 }'],
    OkUnion: ["type OkUnion = 'a';", "type OkUnion = 'a' | 'b';"],
    OkClass: ['class OkClass {\n    #private;\n}', 'class OkClass {\n    #private;\n    a(): void;\n}'],
  }
  const report = (side) => {
    const texts = Object.values(cases).map((pair) => pair[side])
    return `# @coffret/x\n\nexports: ${texts.map((text) => /\w+ (\w+)/.exec(text)[1]).join(', ')}\n\n${texts.join('\n')}\n`
  }
  const breaks = Object.keys(cases).filter((name) => !/^ok/i.test(name))
  expect(brokenBetween([report(0)], [report(1)])).toEqual(breaks.map((name) => `@coffret/x: ${name}`))
})
