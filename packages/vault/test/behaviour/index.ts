import { describe } from 'vitest'
import { accessBehaviour } from './access'
import { basesBehaviour } from './bases'
import { historyBehaviour } from './history'
import { peopleBehaviour } from './people'
import { tamperingBehaviour } from './tampering'
import { Team } from './team'

/**
 * What the vault does on any backend. `site()` is called inside each test, and gives `connect(project, key)`: the
 * backend of that project as that key reaches it, which the suite does not close. A site whose server checks the
 * access log itself also gives `enforces: true`.
 */
export function describeBehaviour(title, site) {
  describe(`the vault on ${title}`, () => {
    const found = async () => Team.found(await site())
    describe('access', () => accessBehaviour(found))
    describe('bases', () => basesBehaviour(found))
    describe('history', () => historyBehaviour(found))
    describe('people', () => peopleBehaviour(found))
    describe('tampering', () => tamperingBehaviour(found))
  })
}
