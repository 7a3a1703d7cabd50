import { expect, it } from 'vitest'
import { onEachDatabase, startServer } from './support/server'
import { signed, teamAt } from './support/vault'

const swap = { name: 'a', expected: [], next: [] }

onEachDatabase(
  'the fields of requests',
  (dialect) => {
    it('are refused by name', async () => {
      const { url } = await startServer(dialect, { open: true })
      const { alice } = await teamAt(url)
      for (const [operation, body, error] of [
        ['refs/get', {}, 'the request needs a list of at most 256 "names"'],
        ['objects/get', { keys: Array(257).fill('a') }, 'the request needs a list of at most 256 "keys"'],
        ['objects/delete', { keys: ['A'] }, '"A" is not a valid storage key'],
        ['refs/swap', { ...swap, name: 1 }, 'number is not a valid storage key'],
        ['refs/swap', { ...swap, next: ['a'] }, 'a head is not a valid id'],
        ['refs/swap', { ...swap, rollback: -1 }, 'the request needs "rollback" to be a whole number'],
        ['refs/list', { prefix: 'a' }, '"a" is not a valid storage prefix'],
        ['audit', { actor: '\0' }, 'the request needs "actor" to be a short text'],
      ]) {
        expect(await signed(alice, operation, body).to(url)).toMatchObject({ status: 400, code: 'invalid', error })
      }
    })

    it('are described by the schemas that check them', async () => {
      const { url } = await startServer(dialect)
      const { paths } = await (await fetch(`${url}/openapi.json`)).json()
      expect(Object.keys(paths)).toHaveLength(38)
      expect(paths['/api/v1/dashboard/projects/{id}/reveal-token'].post.parameters[0]).toMatchObject({ name: 'id' })
      const { schema } = paths['/v1/projects/{project}/refs/swap'].post.requestBody.content['application/json']
      expect(schema).toMatchObject({
        properties: { next: { items: { pattern: '^[0-9a-f]{64}$' } }, rollback: { type: 'integer', minimum: 0 } },
        required: ['name', 'expected', 'next'],
      })
    })
  },
  ['sqlite', 'd1'],
)
