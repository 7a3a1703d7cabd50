import { expect, it } from 'vitest'
import { simulate } from '../soak/git/simulation.mjs'
import { describeWith, scratch } from './support'

describeWith('git', 'a team at work in git', () => {
  it.each([9, 83])('gets the values that plain files would have: seed %i', async (seed) => {
    const counts = await simulate(scratch(), seed, 50)
    expect(counts.replays).toBeGreaterThan(0)
    expect(counts['right at once']).toBeGreaterThan(0)
  })
})
