import { chmodSync, readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { load } from 'js-yaml'
import { expect, it } from 'vitest'
import { describeWith, repository, scratch } from '../../../../test/support'
import { bin, User } from '../../../../test/support/cli'
import { commit, diverge, newRepository, teammate, withToken } from './support'

const MARKUP = '```<img src> @all'
const onPath = (user, name, script) => {
  const tools = user.in(scratch())
  chmodSync(tools.write(name, `#!/bin/sh\n${script}\n`), 0o755)
  return user.with({ PATH: tools.cwd + delimiter + process.env.PATH })
}

describeWith(['git', 'bash'], 'review', () => {
  it('suggests the name of a branch that was only fetched', () => {
    const alice = newRepository()
    alice.git('update-ref', 'refs/remotes/origin/bob/port', 'HEAD')
    expect(alice.try('review', 'main...bob/port').stderr).toContain('Did you mean origin/bob/port?')
    expect(alice.try('review', 'main...other').stderr).toContain('git fetch origin refs/heads/other:')
  })

  it('shows all that a branch changes and no value, or without a key what is public', () => {
    const alice = newRepository()
    diverge(alice, {
      side() {
        teammate(alice, 'bob', 'read')
        const input = JSON.stringify({ NODE_OPTIONS: 'hidden-1', [MARKUP]: 'hidden-2' })
        alice.ok('import', '-', '-e', 'production', { input })
        alice.ok('env', 'extend', 'production', 'staging')
        alice.write('tls.key', 'hidden-3')
        alice.ok('files', 'add', 'tls.key')
        alice.ok('files', 'push')
      },
      main: () => alice.ok('set', 'ON_MAIN', 'hidden-4', '-e', 'staging'),
    })
    alice.git('checkout', '-q', 'side')
    alice.ok('set', 'A', '--template', 'hidden-$' + '{B}')
    alice.ok('schema', 'add', 'PORT', '--default', 'hidden-5')
    const status = alice.git('status', '--porcelain')

    const text = alice.ok('review', 'main')
    for (const line of ['+ member bob (person', '+ role of bob (read)', '~ A (now a template)', '+ file tls.key'])
      expect(text.stdout).toContain(line)
    expect(text.stdout).toMatch(
      /production\n {2}\+ extends staging\n {2}\+ NODE_OPTIONS\n.*\n +2 versions signed by alice/,
    )
    expect(text.stdout).toMatch(/coffret.schema.json: added\n {2}\+ PORT \(.*default/)
    expect(text.stderr).toContain('NODE_OPTIONS can run code')
    const json = alice.json('review', 'main...side')
    expect(json.topics.map(({ title }) => title)).toEqual(['members and access', 'development', 'production'])

    const { run, env } = load(readFileSync(join(repository, 'action.yml'), 'utf8')).runs.steps.at(-1)
    const inputs = Object.fromEntries(Object.keys(env).map((name) => [name, '']))
    const GITHUB_STEP_SUMMARY = alice.in(scratch()).write('summary', '')
    const job = onPath(alice, 'coffret', `exec '${process.execPath}' '${bin}' "$@"`)
    expect(job.with({ ...inputs, INPUT_REVIEW: 'main', GITHUB_STEP_SUMMARY }).exec('bash', ['-ec', run]).code).toBe(0)
    const markdown = readFileSync(GITHUB_STEP_SUMMARY, 'utf8')
    expect(markdown).toContain(`+ ${MARKUP}`)
    expect(markdown.replace(/^(`{3,})\w+\n[\s\S]*?\n\1$/gm, '')).not.toContain('<img')
    expect(JSON.stringify([text, json, markdown])).not.toMatch(/hidden|ON_MAIN/)

    const keyless = new User('nobody', alice.cwd).ok('review', 'main')
    expect(keyless.stdout).toContain('+ role of bob (read)')
    expect(keyless.stdout).not.toMatch(/NODE_OPTIONS|tls\.key/)
    expect(keyless.stderr).toContain('could not open development, production')
    expect(alice.ok('diff', 'main').stderr).toMatch(/production.*\n.*`coffret review main`/)
    expect(alice.git('status', '--porcelain')).toBe(status)
  })

  it('stores in git no file that was taken out of the index, or has strayed into the vault', () => {
    const alice = newRepository()
    alice.write('tls.key', 'committed by mistake')
    commit(alice)
    alice.git('rm', '-q', '--cached', 'tls.key')
    for (const path of ['tls.key', '.coffret/tls.key']) alice.write(path, 'the new key')
    alice.ok('review', 'HEAD')
    expect(alice.git('cat-file', '--batch-all-objects', '--batch-check')).not.toContain(
      alice.git('hash-object', 'tls.key'),
    )
  })

  it('shows names and files to a token that the branch adds', () => {
    const alice = newRepository()
    alice.write('certs/old.pem', 'old')
    alice.ok('files', 'add', 'certs')
    alice.ok('files', 'push')
    commit(alice)
    const ci = withToken(alice, '-e', 'development')
    alice.write('certs/new.pem', 'new')
    alice.ok('files', 'push')
    const { stdout, stderr } = ci.ok('review', 'HEAD')
    expect([stdout, stderr]).toEqual([expect.stringContaining('(read)\n  + file certs/new.pem\n'), ''])
  })

  it('fails on a conflict and on a reader who could not load, also with a git that has no merge-tree', () => {
    const alice = newRepository()
    diverge(alice, {
      side: () => alice.ok('set', 'A', 'side'),
      main() {
        teammate(alice, 'bob', 'read')
        alice.ok('set', 'A', 'main')
      },
    })
    const result = alice.try('review', 'main...side')
    expect(result).toMatchObject({
      code: 5,
      stderr: expect.stringMatching(/A changed differently.*First merge the target.*bob could not load/s),
    })
    const git = alice.exec('sh', ['-c', 'command -v git']).stdout.trim()
    const older = onPath(alice, 'git', `[ "$1" = merge-tree ] && exit 129; exec '${git}' "$@"`)
    expect(older.try('review', 'main...side')).toEqual(result)
    expect(new User('nobody', alice.cwd).try('review', 'main...side').code).toBe(3)
  })

  it('fails where the merge breaks a template, or loses an edit to a moved layer', () => {
    const alice = newRepository()
    alice.write('api/index.js', '')
    alice.in('api').ok('env', 'create', 'staging')
    diverge(alice, {
      side() {
        alice.ok('delete', 'B', '--yes')
        alice.in('api').ok('set', 'C', 'side', '-e', 'staging')
      },
      main() {
        alice.ok('set', 'URL', '--template', '$' + '{B}')
        alice.git('mv', 'api', 'server')
        alice.ok('env', 'move', 'api', 'server')
      },
    })
    const { code, stderr } = alice.try('review', 'main...side')
    expect(code).toBe(5)
    expect(stderr).toContain('the template of URL would have no result in development')
    expect(stderr).toContain('one side changes staging (api), which the other deletes or moves')
  })

  it('fails on an edit to an environment that was created again', () => {
    const alice = newRepository()
    diverge(alice, {
      side: () => alice.ok('set', 'C', 'side', '-e', 'staging'),
      main() {
        alice.ok('env', 'delete', 'staging', '--yes')
        alice.ok('env', 'create', 'staging')
      },
    })
    const { code, stderr } = alice.try('review', 'main...side')
    expect([code, stderr]).toEqual([5, expect.stringContaining('one side changes staging, which the other deletes')])
  })

  it('fails where readers would stop, and on another project', () => {
    const alice = newRepository()
    alice.git('checkout', '-qb', 'side')
    for (const name of ['A', 'B']) {
      alice.ok('set', name, 'side')
      commit(alice)
    }
    alice.git('checkout', '-qb', 'picked', 'main')
    alice.git('cherry-pick', 'side')
    const stopped = new User('nobody', alice.cwd).try('review', 'main')
    expect(stopped).toMatchObject({ code: 4, stderr: expect.stringContaining('resolve --replay') })

    alice.git('checkout', '-q', 'main')
    const backend = 'redis://:hidden@127.0.0.1:1/0'
    alice.write('coffret.json', JSON.stringify({ format: 1, project: 'a'.repeat(64), backend }))
    const { code, stdout, stderr } = alice.try('review', 'main')
    expect([code, stdout]).toEqual([4, expect.stringMatching(/~ project .*\n.*~ backend \(redis:/)])
    expect(stdout + stderr).not.toContain('hidden')
  })
})
