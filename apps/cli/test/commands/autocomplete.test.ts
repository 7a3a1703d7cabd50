import { existsSync } from 'node:fs'
import { expect, it } from 'vitest'
import { bin, newProject, User } from '../../../../test/support/cli'
import { describeWith, hasProgram } from '../../../../test/support/index'
import { inTerminal } from '../support/terminal'

const user = newProject()
user.ok('set', 'API_KEY=1', 'API_URL=1', 'API_$(>ran)=1', 'API_*=1')
user.ok('set', 'API_LIVE', '1', '-e', 'production')
user.write('coffret.schema.json', '{"format":1,"variables":[{"name":"DECLARED","required":false}]}')
const COMMAND = `'${process.execPath}' '${bin}'`
const CASES = [
  ['coffret sca', ['scan']],
  ['coffret env ro', ['rotate']],
  ['coffret plugins ', ['install', 'link', 'uninstall']],
  ['coffret -g plugins li', ['link']],
  ['coffret ci export -e production --pro', ['--provider']],
  ['coffret auth grant --role ', ['owner', 'read', 'write']],
  ['coffret autocomplete z', ['zsh']],
  ['coffret import ', []],
  ['coffret run -- node --', []],
]
const NAME_CASES = [
  ['coffret get API', ['API_KEY', 'API_URL']],
  ['coffret rm -e production X ', ['API_LIVE', 'DECLARED']],
  ['coffret set API_KEY API', []],
  ['coffret run -e staging,p', ['staging,production']],
  ['coffret env edit st', ['staging']],
  ['coffret -V /nowhere get API', []],
]
const script = (shell) => user.write(`completion.${shell}`, user.ok('autocomplete', shell).stdout)
const quoted = (line) => line.replace(/[^ ]+|(?<= )$/g, "'$&'")

function expectOffers(program, flags, setUp, complete, cases = [...CASES, ...NAME_CASES]) {
  const { stdout, stderr } = user.exec(program, [
    ...flags,
    [setUp, ...cases.map(([line]) => complete(line))].join('\n'),
  ])
  expect({ stderr, lines: stdout.split(/\r?\n/).slice(0, -1) }).toEqual({
    stderr: '',
    lines: cases.map(([, offers]) => offers.join(' ')),
  })
  expect(existsSync(user.path('ran'))).toBe(false)
}

describeWith('bash', 'bash', () => {
  it('completes commands, flags and their values', () => {
    expectOffers(
      'bash',
      ['-uc'],
      `coffret() { ${COMMAND} "$@"; }; . '${script('bash')}'; [[ $(complete -p coffret) == *'-F _coffret'* ]] || exit`,
      (line) =>
        `COMP_WORDS=(${quoted(line)}); COMP_CWORD=${line.split(' ').length - 1}; _coffret; echo "\${COMPREPLY[*]}"`,
    )
  })
})

describeWith('zsh', 'zsh', () => {
  it('completes the same', () => {
    expectOffers(
      'zsh',
      ['-fc'],
      `coffret() { ${COMMAND} "$@"; }; . '${script('zsh')}'; compadd() { shift; print -r -- "$*" }; _files() { echo }`,
      (line) => `words=(${quoted(line)}); CURRENT=$#words; $_comps[coffret]`,
    )
  })
})

describeWith('fish', 'fish', () => {
  it('completes the same', () => {
    expectOffers(
      'fish',
      ['-c'],
      `function coffret; ${COMMAND} $argv; end; source '${script('fish')}'; function __fish_complete_path; end`,
      (line) => `echo (complete -C '${line}')`,
      [...CASES, ...NAME_CASES, ['coffret list --env=pro', ['--env=production']]],
    )
  })
})

describeWith(['python3', 'ssh-keygen'], 'with a protected key', () => {
  it('offers what needs no key, and asks nothing', async () => {
    const bob = new User('bob')
    bob.exec('ssh-keygen', ['-qt', 'ed25519', '-a', '1', '-N', 'open sesame', '-f', bob.path('key')])
    bob.with({ COFFRET_PASSPHRASE: 'open sesame' }).ok('init', '--key', bob.path('key'))
    const both = `${COMMAND} autocomplete --names variables; ${COMMAND} autocomplete --names environments`
    const terminal = inTerminal(['sh', '-c', both], { cwd: bob.cwd, env: { ...bob.env, COFFRET_IDENTITY: 'key' } })
    await terminal.exited
    expect(terminal.output()).toBe('bob development production staging')
  })
})

// Debian has no PowerShell, so CI does not insist on it.
it.skipIf(!hasProgram('pwsh'))('PowerShell completes the same', () => {
  expectOffers(
    'pwsh',
    ['-NoProfile', '-Command'],
    `Get-Content '${script('powershell')}' | Out-String | Invoke-Expression`,
    (line) =>
      `((TabExpansion2 '${line}' ${line.length}).CompletionMatches | Where-Object ResultType -eq ParameterValue).CompletionText -join ' '`,
    CASES,
  )
})

it('says how to set each shell up', () => {
  expect(user.ok('autocomplete').stderr).toMatch(/bashrc.*zshrc.*fish.*PROFILE/s)
})

it('names the shells that it knows, and not the word that was typed', () => {
  const { code, stderr } = user.try('autocomplete', 'hunter2')
  expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringContaining('the argument to be one of: bash, zsh') })
})
