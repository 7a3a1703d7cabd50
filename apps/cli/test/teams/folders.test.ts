import { existsSync, renameSync, rmSync } from 'node:fs'
import { expect, it } from 'vitest'
import { describeWith, scratch } from '../../../../test/support'
import { commit, diverge, followHint, newRepository } from './support'

function withLayer() {
  const alice = newRepository()
  alice.write('.gitignore', 'node_modules\n')
  alice.write('apps/api/index.js', 'start()\n')
  alice.in('apps/api').ok('env', 'create', 'development')
  alice.in('apps/api').ok('set', 'A', 'api')
  commit(alice)
  return alice
}

const warningOf = (user) => user.ok('run', '--', process.execPath, '-v').stderr

describeWith('git', 'a folder that moves', () => {
  it("is named until its layer follows, with the vault's own content of its tracked files", () => {
    const alice = withLayer()
    alice.write('apps/api/tls.key', 'stored')
    alice.ok('files', 'add', 'apps/api/tls.key')
    alice.ok('files', 'push')
    commit(alice)
    renameSync(alice.path('apps/api'), alice.path('apps/server'))
    const server = alice.in('apps/server')
    server.write('tls.key', 'edited here')
    expect(warningOf(server)).toContain('`coffret env move apps/api apps/server`')

    expect(followHint(server, warningOf(server), /move/).stderr).toContain('Renamed 1 tracked file')
    expect([server.values().A, warningOf(server)]).toEqual(['api', ''])
    expect(alice.ok('env', 'move', 'apps/api', 'apps/server').stderr).toContain('Nothing is left')
    expect(alice.try('env', 'move', 'apps/none', 'apps/other').stderr).toContain('no layer at or below apps/none')
    server.ok('set', 'B', 'new')
    expect(alice.ok('review', 'HEAD')).toMatchObject({
      stdout: expect.stringContaining('development (apps/server)\n  ~ moved from apps/api\n  + B\n    4 versions'),
      stderr: '',
    })
    commit(alice)
    const clone = alice.in(scratch())
    clone.git('clone', '-q', alice.cwd, '.')
    expect(existsSync(clone.path('apps/server/tls.key'))).toBe(false)
    clone.ok('files', 'pull')
    expect([clone.read('apps/server/tls.key'), existsSync(clone.path('apps/api'))]).toEqual(['stored', false])
    clone.ok('verify')
  })

  it('goes back with its values when the move is reverted under a later write', () => {
    const alice = withLayer()
    const api = alice.in('apps/api')
    api.write('tls.key', 'stored')
    api.ok('files', 'add', 'tls.key')
    api.ok('files', 'push')
    alice.ok('env', 'create', 'shared')
    alice.ok('set', 'S', 'shared', '-e', 'shared')
    api.ok('env', 'extend', 'development', 'shared')
    // A version that was dropped, and then two heads.
    diverge(alice, { side: () => api.ok('set', 'DROPPED', '1'), main: () => api.ok('set', 'X', 'main') })
    const [dropped] = /[0-9a-f]{64}/.exec(alice.git('diff', '--name-only', 'main...side', '.coffret/objects'))
    alice.git('merge', '-q', '--no-edit', 'side')
    api.ok('resolve', '--drop', dropped, '--yes')
    alice.git('branch', '-D', 'side')
    diverge(alice, { side: () => api.ok('set', 'X', 'side'), main: () => api.ok('set', 'Y', 'main') })
    alice.git('merge', '-q', '--no-edit', 'side')
    alice.git('mv', 'apps/api', 'apps/server')
    alice.ok('env', 'move', 'apps/api', 'apps/server')
    alice.in('apps/server').ok('set', 'A', 'reverted too')
    const move = commit(alice)
    alice.ok('set', 'B', 'later')
    commit(alice)
    alice.git('revert', '--no-edit', move)

    expect(alice.ok('resolve', '--replay', '--yes').stderr).toContain('(apps/server) moves back to apps/api')
    expect([api.values(), warningOf(api)]).toEqual([{ A: 'api', B: 'later', S: 'shared', X: 'side', Y: 'main' }, ''])
    api.ok('files', 'pull')
    expect(api.read('tls.key')).toBe('stored')
    commit(alice)
    alice.ok('verify')
  })

  it('takes back only the layers that the reverted commit moved, each to its own folder', () => {
    const alice = withLayer()
    for (const folder of ['jobs', 'services/mail']) {
      alice.write(`${folder}/index.js`, folder)
      alice.in(folder).ok('env', 'create', 'development')
      alice.in(folder).ok('set', 'A', folder)
    }
    alice.write('services/other.js', '')
    commit(alice)
    alice.git('mv', 'apps/api/index.js', 'services')
    alice.ok('env', 'move', 'apps/api', 'services')
    alice.git('mv', 'jobs', 'services/jobs')
    alice.ok('env', 'move', 'jobs', 'services/jobs')
    const move = commit(alice)
    alice.ok('set', 'B', 'later')
    commit(alice)
    alice.git('revert', '--no-edit', move)

    alice.ok('resolve', '--replay', '--yes')
    const folders = ['apps/api', 'jobs', 'services', 'services/mail']
    expect(folders.map((folder) => alice.in(folder).values().A)).toEqual(['api', 'jobs', 'base', 'services/mail'])
  })

  it('is followed through renames, and past ignored leftovers', () => {
    const alice = withLayer()
    alice.git('mv', 'apps/api', 'apps/next')
    expect(warningOf(alice)).toContain('move apps/api apps/next`')
    commit(alice)
    alice.git('mv', 'apps/next', 'server')
    commit(alice)
    alice.write('apps/api/node_modules/left.js', '')
    const { stderr } = alice.ok('status')
    for (const said of [stderr, alice.ok('doctor').stdout]) expect(said).toContain('move apps/api server`')
    alice.ok(.../`coffret (env delete [^`]+)`/.exec(stderr)[1].split(' '), '--yes')
    expect([alice.values().A, alice.ok('status').stderr]).toEqual(['base', expect.not.stringContaining('is gone')])
  })

  it("takes in an edit that a branch made in the old folder, and is compared with the old folder's layer", () => {
    const alice = withLayer()
    diverge(alice, {
      side: () => alice.in('apps/api').ok('set', 'B', 'late'),
      main() {
        alice.git('mv', 'apps/api', 'apps/server')
        expect(alice.ok('review', 'HEAD').stderr).toContain('the folder apps/api goes')
        alice.ok('env', 'move', 'apps/api', 'apps/server')
        alice.in('apps/server').ok('set', 'C', 'new')
      },
    })
    const server = alice.in('apps/server')
    expect(server.ok('diff', 'HEAD^').stdout).toMatch(/^\+\tC\t.*\n$/)
    alice.git('merge', '-q', 'side')
    expect(warningOf(server)).toContain('work in an earlier development (apps/api) is not loaded')
    expect(alice.try('env', 'move', 'apps/server', 'apps/api').stderr).toContain('Adopt or drop it')
    const { stdout, stderr } = alice.ok('resolve')
    expect(stdout).toContain('into development (apps/server)')
    followHint(alice, stderr, /adopt/)
    expect([server.values(), warningOf(server)]).toEqual([{ A: 'api', B: 'late', C: 'new' }, ''])
  })

  it('is not missed in a sparse checkout, a container, or a branch that never had it', () => {
    const alice = withLayer()
    alice.git('sparse-checkout', 'set', '.coffret')
    expect([existsSync(alice.path('apps/api')), warningOf(alice)]).toEqual([false, ''])
    alice.git('sparse-checkout', 'set', 'apps')
    expect(alice.try('list').stderr).toContain('`git sparse-checkout add` that folder')
    alice.git('sparse-checkout', 'disable')

    alice.ok('backend', 'move', `file:${scratch()}`, '--yes')
    const projectFile = alice.read('coffret.json')
    alice.git('reset', '-q', '--hard', 'HEAD^')
    alice.write('coffret.json', projectFile)
    expect([existsSync(alice.path('apps/api')), warningOf(alice)]).toEqual([false, ''])
    rmSync(alice.path('.git'), { recursive: true })
    expect(warningOf(alice)).toBe('')
  })
})
