import { join } from 'node:path'
import { generateKey } from '../../packages/crypto/dist/index.js'
import { Project } from '../../packages/project/dist/index.js'
import { addMember, rotateEnvironment, setRole } from '../../packages/vault/dist/index.js'
import { coffret, project } from '../projects.mjs'

/** History comes first, since each later version is encrypted 500 times over. */
async function grow({ cwd, env }) {
  const opened = Project.open({ cwd, env, warn: console.error })
  const session = await opened.session()
  const development = session.log.environments.find(({ name }) => name === 'development')
  for (let number = 0; number < 9500; ) {
    ;({ number } = await rotateEnvironment({ ...session, store: opened.store() }, development))
  }
  for (let member = 1; member < 500; member++) {
    await addMember(session, { name: `member-${member}`, key: generateKey().publicKey })
    await setRole(session, [development], `member-${member}`, 'write')
  }
}

export default async function teamLarge(scratch) {
  const large = project(join(scratch, 'large'))
  await grow(large)
  return { cases: [{ name: '`run`, 500 members and 10,000 versions', ...large, argv: coffret('run', '--', 'true') }] }
}
