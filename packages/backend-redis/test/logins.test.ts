import { checkFailures } from '@coffret/backend/conformance'
import { expect, it, onTestFinished } from 'vitest'
import { describeWith } from '../../../test/support/index.js'
import { freePort, startRedis } from '../../../test/support/redis.js'
import { A, expectFailure, open, serverWith } from './support.js'

describeWith('redis-server', 'logging in', () => {
  it('a refusal differs from the lack of a verdict', async () => {
    const [{ port }, closed] = [await serverWith('requirepass hunter2'), await freePort()]
    await checkFailures({
      refused: () => open(`redis://:wrong@127.0.0.1:${port}`),
      withoutVerdict: () => open(`redis://127.0.0.1:${closed}`),
    })
  })

  it('a sentinel may have a password of its own', async () => {
    const { port } = await serverWith('requirepass hunter2')
    const config = [
      'requirepass watch&man',
      `sentinel monitor main 127.0.0.1 ${port} 1`,
      'sentinel auth-pass main hunter2',
    ]
    const sentinel = await startRedis({ sentinel: true, config })
    onTestFinished(sentinel.stop)
    const url = `redis://:hunter2@127.0.0.1:${sentinel.port}?sentinel=main`
    await expectFailure(open(url).getRefs(['r']), 'no-access', /sentinel-password=/)
    const backend = open(`${url}&sentinel-password=watch%26man`)
    expect(await backend.swapRef('r', [], [A])).toBe(true)
    expect(backend.location).not.toContain('watch')
  })
})
