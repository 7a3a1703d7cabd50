import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'
import { describeWith, scratch } from '../../../../test/support/index.js'
import { editorCommand } from '../../src/ui/editor-command.js'
import { eventually, program, run, start } from '../process/program.js'
import { inTerminal } from '../support/terminal.js'

const edit = program(`
  import { editText } from './ui/editor.js'
  import { print, reportError } from './ui/output.js'
  const answers = (process.env.ANSWERS ?? 'done').split(',')
  editText({ editor: process.argv[2], name: process.env.NAME ?? 'dev.env', text: 'A=1\\n' }, async (bytes) => {
    print('accepted ' + JSON.stringify(String(bytes)) + '\\n')
    return answers.shift() || JSON.parse('')
  }).catch((error) => { process.exitCode = reportError(error) })`)

/** An editor, in a path with a space, that leaves a swap file beside the file it is given. */
function setUp(body, env = {}) {
  const path = join(scratch(), 'my editor')
  writeFileSync(path, `#!/bin/sh\nfor file; do :; done\ncp "$file" "$file.swp"\n${body}\n`, { mode: 0o755 })
  const TMPDIR = scratch()
  return { path, argv: [...edit, `"${path}"`], options: { env: { TMPDIR, ...env } }, left: () => readdirSync(TMPDIR) }
}

const WAITING = 'echo "$file"; echo ready; exec sleep 100 >&- 2>&-'

it.each([
  ['code', 'code --wait'],
  ['/usr/bin/code-insiders -n', '/usr/bin/code-insiders --wait -n'],
  ['Code.cmd -w', 'Code.cmd -w'],
  ['subl', 'subl --wait'],
  ['zed --wait', 'zed --wait'],
  ['gvim', 'gvim -f'],
  ['vim -g', 'vim -f -g'],
  ['idea64.exe', 'idea64.exe --wait'],
  ['kate', 'kate --block'],
  ['vim', 'vim'],
])('runs %s as %s', (given, run) => {
  expect(editorCommand(given).words.join(' ')).toBe(run)
})

describeWith('sh', 'editText', () => {
  it('says that an editor which returns at once must be told to wait', async () => {
    const { argv, options } = setUp('')
    expect(await run(argv, options)).toMatchObject({ code: 0, stderr: expect.stringContaining('makes it wait') })
  })

  it('accepts the edit, reopens it on request, and leaves nothing', async () => {
    const { argv, options, left } = setUp('echo B >>"$file"', { ANSWERS: 'reopen,done' })
    expect(await run(argv, options)).toMatchObject({
      code: 0,
      stdout: 'accepted "A=1\\nB\\n"\naccepted "A=1\\nB\\nB\\n"\n',
    })
    expect(left()).toEqual([])
  })

  it('splits the command at quotes, expands nothing, and keeps the name inside the folder', async () => {
    const { path, options } = setUp('printf "[%s]" "$@"', { NAME: '../a b.env' })
    const { stdout } = await run([...edit, `'${path}'  --wait "a \\"b" '$HOME' c\\ d ''`], options)
    expect(stdout).toMatch(/^\[--wait]\[a "b]\[\$HOME]\[c d]\[]\[.*\/coffret-\w+\/\.\._a_b\.env]/)
    expect((await run([...edit, path], options)).code).toBe(0)
  })

  it('keeps the key and the passphrase from the editor', async () => {
    const env = { COFFRET_KEY: 'hunter2', COFFRET_PASSPHRASE: 'hunter2', OTHER: 'kept' }
    const { argv, options } = setUp('env', env)
    const { stdout } = await run(argv, options)
    expect(stdout).toContain('OTHER=kept')
    expect(stdout).not.toContain('hunter2')
  })

  it.each([
    ['the editor fails', 'exit 3', 'exited with code 3'],
    ['the editor is killed', 'kill -9 $$', 'was ended by SIGKILL'],
    ['the file has gone', 'rm "$file"', 'cannot read the edited file'],
  ])('accepts nothing and leaves nothing when %s', async (_, body, reason) => {
    const { argv, options, left } = setUp(body)
    expect(await run(argv, options)).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining(reason) })
    expect(left()).toEqual([])
  })

  it.each([
    ['no-such-editor --wait', 'command not found: no-such-editor'],
    ['"open', 'unclosed quote'],
    [' ', 'is empty'],
  ])('refuses the command %j', async (editor, reason) => {
    const { options, left } = setUp('')
    expect(await run([...edit, editor], options)).toMatchObject({ code: 1, stderr: expect.stringContaining(reason) })
    expect(left()).toEqual([])
  })

  it('leaves nothing when accepting fails', async () => {
    const { argv, options, left } = setUp('', { ANSWERS: '' })
    expect((await run(argv, options)).code).toBe(1)
    expect(left()).toEqual([])
  })

  it.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('keeps the file private, and removes it on %s', async (signal) => {
    const { argv, options, left } = setUp(WAITING)
    const running = start(argv, options)
    await running.waitFor('ready')
    const [file] = running.seen.stdout.split('\n')
    expect([file, dirname(file)].map((path) => statSync(path).mode & 0o777)).toEqual([0o600, 0o700])
    running.child.kill(signal)
    expect(await running.result).toMatchObject({ signal, stdout: expect.not.stringContaining('accepted') })
    expect(left()).toEqual([])
  })

  it('accepts nothing from an editor that exits cleanly on our SIGTERM', async () => {
    const { argv, options } = setUp('trap "exit 0" TERM; echo ready; while :; do sleep 0.05; done')
    const running = start(argv, options)
    await running.waitFor('ready')
    running.child.kill('SIGTERM')
    expect(await running.result).toMatchObject({ signal: 'SIGTERM', stdout: 'ready\n' })
  })

  it('removes the file after SIGKILL to our whole process group', async () => {
    const { argv, options, left } = setUp(WAITING)
    const running = start(argv, options)
    await running.waitFor('ready')
    expect(left()).toHaveLength(1)
    process.kill(-running.child.pid, 'SIGKILL')
    await eventually(() => expect(left()).toEqual([]))
  })

  it.runIf(process.platform === 'linux')('prefers memory unless TMPDIR is set', async () => {
    const runtime = scratch()
    const { argv, options } = setUp('echo "$file"', { TMPDIR: '', XDG_RUNTIME_DIR: runtime })
    const [file] = (await run(argv, options)).stdout.split('\n')
    expect(dirname(dirname(file))).toBe(runtime)
    expect(existsSync(dirname(file))).toBe(false)
  })
})

describeWith('python3', 'editText on a terminal', () => {
  it.each([
    ['Ctrl-C', (terminal) => terminal.type('\x03'), 'SIGINT'],
    ['a closed window', (terminal) => terminal.hangUp(), 'SIGHUP'],
  ])('leaves nothing after %s', async (_, act, signal) => {
    const { argv, options, left } = setUp(WAITING, { PATH: process.env.PATH })
    const terminal = inTerminal(argv, options)
    await terminal.waitFor('ready')
    act(terminal)
    expect((await terminal.exited).signal).toBe(signal)
    expect(left()).toEqual([])
  })

  it('keeps the file for an editor that returned at once, until the user has saved it', async () => {
    const { argv, options, left } = setUp('echo "$file"', { PATH: process.env.PATH })
    const terminal = inTerminal(argv, options)
    const file = await terminal.waitFor(/\/.*dev\.env/)
    await terminal.waitFor('Press Enter')
    writeFileSync(file, 'B=2')
    terminal.type('\r')
    await terminal.waitFor('accepted "B=2"')
    expect([(await terminal.exited).code, left()]).toEqual([0, []])
  })

  it('lets an editor use Ctrl-C for itself', async () => {
    const body = 'trap "echo cancelled" INT; echo ready; until read line; do :; done; echo "$line" >"$file"'
    const { argv, options } = setUp(body, { PATH: process.env.PATH })
    const terminal = inTerminal(argv, options)
    await terminal.waitFor('ready')
    terminal.type('\x03')
    await terminal.waitFor('cancelled')
    terminal.type('B=2\r')
    await terminal.waitFor('accepted "B=2\\n"')
    expect((await terminal.exited).code).toBe(0)
  })
})
