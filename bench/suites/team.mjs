import { join } from 'node:path'
import { generateKey } from '../../packages/crypto/dist/index.js'
import { Project } from '../../packages/project/dist/index.js'
import { addMember, setRole, writeEnvironment } from '../../packages/vault/dist/index.js'
import { coffret, project } from '../projects.mjs'

/** Members, each added and then granted as a team would do it, and versions. One place is left for a token. */
async function grow({ cwd, env }, members, versions) {
  const opened = Project.open({ cwd, env, warn: console.error })
  const session = await opened.session()
  const development = session.log.environments.find(({ name }) => name === 'development')
  for (let member = 2; member < members; member++) {
    await addMember(session, { name: `member-${member}`, key: generateKey().publicKey })
    await setRole(session, [development], `member-${member}`, 'write')
  }
  for (let number = 0; number < versions; ) {
    const edit = ({ variables }) => variables.set('SETTING_0', `value-${number}`)
    ;({ number } = await writeEnvironment({ ...session, store: opened.store() }, development, edit))
  }
}

export default async function team(scratch) {
  const [young, old] = ['young', 'old'].map((name) => project(join(scratch, name)))
  await grow(old, 50, 1000)
  const withToken = ({ cwd, env, call }) => ({
    cwd,
    env: { ...env, HOME: '/dev/null', COFFRET_KEY: call('token', 'create', 'ci', '-e', 'development') },
  })
  const argv = coffret('run', '--', 'true')
  const [youngCi, oldCi] = [young, old].map(withToken)
  return {
    cases: [
      { name: '`run`, a new project', ...young, argv },
      { name: '`run`, 50 members and 1,000 versions', within: 0.15, ...old, argv },
      { name: '`run` with a token and no home, a new project', ...youngCi, argv },
      { name: '`run` with a token and no home, 50 members and 1,000 versions', within: 0.15, ...oldCi, argv },
    ],
  }
}
