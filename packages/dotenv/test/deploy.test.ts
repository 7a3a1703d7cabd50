import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { load } from 'js-yaml'
import { describe, expect, it } from 'vitest'
import { describeWith, scratch } from '../../../test/support/index.js'
import { canWrite, write } from '../src/index.js'
import { anyValue, awkward, EVERYDAY, named, pairs } from './support.js'

const TYPED = 'y N no On OFF true null ~ 1 010 0x1f 0o7 1_000 1:30 1e3 e3 .inf .NaN 2001-12-14 << = ! & * - ? --- _ _1'
const samples = [...EVERYDAY, ...TYPED.split(' '), '\x85', '\uffff', '\u{1fffe}', ' \n \n', 'x'.repeat(5_000)]
const values = named([...samples, ...fc.sample(anyValue, { seed: 1, numRuns: 1500 })])
const names = new Set([...TYPED.split(' '), '__proto__', 'N'.repeat(1_024), ...fc.sample(awkward(), { seed: 2 })])
const entries = [...values, ...[...names].map((name) => ({ name, value: name }))]
const carried = (format) => entries.filter((entry) => canWrite(entry, format))

/** Runs Python on a file that holds `text`, and gives the JSON that it prints. */
function python(script, text) {
  const path = join(scratch(), 'vars')
  writeFileSync(path, text)
  const output = execFileSync('/usr/bin/python3', ['-c', `import json, sys\n${script}`, path], { maxBuffer: 2 ** 26 })
  return JSON.parse(String(output))
}

function readsBack(parse) {
  it('reads exactly the names and values of the yaml format, which refuses none of these', () => {
    expect(new Map(Object.entries(parse(write(entries, 'yaml'))))).toEqual(new Map(pairs(entries)))
    expect(parse(write([], 'yaml'))).toEqual({})
  })

  it('reads a Secret whose data decodes to exactly the values', () => {
    const { data, ...rest } = parse(write(carried('kubernetes'), 'kubernetes', { name: '1e3' }))
    expect(rest).toEqual({ apiVersion: 'v1', kind: 'Secret', metadata: { name: '1e3' }, type: 'Opaque' })
    const decoded = Object.entries(data).map(([name, text]) => [name, Buffer.from(text, 'base64').toString()])
    expect(new Map(decoded)).toEqual(new Map(pairs(carried('kubernetes'))))
    expect(decoded.length).toBeGreaterThan(values.length)
    expect(parse(write([], 'kubernetes', { name: 'a' })).data).toEqual({})
  })
}

describe('js-yaml, of YAML 1.2', () => readsBack(load))

describeWith('python3', 'PyYAML, of YAML 1.1', () =>
  readsBack((text) => python('import yaml\nprint(json.dumps(yaml.safe_load(open(sys.argv[1], "rb"))))', text)),
)

describeWith(['python3', 'systemd-analyze'], "systemd's own parser", () => {
  // The two functions that the service manager calls for EnvironmentFile=: one reads, and one drops what is invalid.
  const READ = `
from ctypes import *
from glob import glob
from itertools import count, takewhile
systemd = CDLL([*glob('/usr/lib/*/systemd/libsystemd-shared-*.so'), *glob('/usr/lib*/systemd/libsystemd-shared-*.so')][0])
found = POINTER(c_char_p)()
if systemd.load_env_file(None, sys.argv[1].encode(), byref(found)) < 0: sys.exit('refused by systemd')
systemd.strv_env_clean_with_callback(found, None, None)
print(json.dumps([each.decode() for each in takewhile(bool, (found[at] for at in count()))]))`

  it('reads exactly the values', () => {
    const taken = carried('systemd')
    expect(taken.length).toBeGreaterThan(1_200)
    expect(python(READ, write(taken, 'systemd'))).toEqual(taken.map(({ name, value }) => `${name}=${value}`))
  })

  it('drops a name that we refuse', () => {
    expect(python(READ, 'a.b="1"\n1A="1"\nB="2"\n')).toEqual(['B=2'])
  })
})

it.each([
  ['systemd', 'a.b', 'hidden'],
  ['systemd', 'MARKED', '\ufeffhidden'],
  ['systemd', 'NOT_TEXT', 'hidden\ufdd0'],
  ['systemd', 'LARGE', 'hidden'.repeat(22_000)],
  ['kubernetes', 'a b', 'hidden'],
  ['kubernetes', '..data', 'hidden'],
  ['kubernetes', 'N'.repeat(254), 'hidden'],
  ['yaml', 'N'.repeat(1_025), 'hidden'],
])('%s refuses case %# by name', (format, name, value) => {
  const attempt = () => write([{ name, value }], format, { name: 'app' })
  expect(attempt).toThrow(name.slice(0, 100))
  expect(attempt).not.toThrow('hidden')
})

it('a Secret of more than 1 MiB is refused, naming what would have to go', () => {
  const sized = (...sizes) => write(named(sizes.map((size) => 'x'.repeat(size))), 'kubernetes', { name: 'app' })
  expect(sized(2 ** 20 - 9, 9)).toContain('V1: ')
  expect(() => sized(9, 2 ** 20 - 9, 1)).toThrow('cannot carry V1 (all values together')
})

it.each([undefined, '', 'App', 'a_b', '-a', 'a..b', 'a\nkind: x', 'a'.repeat(254)])('%j names no Secret', (name) => {
  expect(() => write([], 'kubernetes', { name })).toThrow('not a valid name for a Kubernetes Secret')
})
