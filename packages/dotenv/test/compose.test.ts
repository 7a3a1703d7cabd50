import { expect, it } from 'vitest'
import { composeMisreads } from '../src/docker.js'

it.each([
  ['pa$word', true],
  ['pa$$', true],
  ['"quoted"', true],
  ['one # two', true],
  ['padded ', true],
  ["it's 5$", false],
  ['a#b', false],
])('whether Compose reads %j otherwise than `docker run` is %s', (value, differs) => {
  expect(composeMisreads({ name: 'A', value })).toBe(differs)
})
