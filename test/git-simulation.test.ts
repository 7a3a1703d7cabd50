import { join } from 'node:path'
import { expect, it } from 'vitest'
import { describeWith, repository } from './support'
import { User } from './support/cli'

describeWith('git', 'a team at work in git', () => {
  it.each(['9', '83'])('gets the values that plain files would have: seed %s', (seed) => {
    const args = [join(repository, 'soak/git/run.mjs'), '--seed', seed, '--histories', '1']
    expect(new User().exec(process.execPath, args)).toMatchObject({ code: 0, stdout: expect.stringMatching(/replays/) })
  })
})
