// A team at work in one real repository. Each commit changes the vault and, in step, a folder with one plain file a
// variable. Git then does the same to both, and the vault must give what the plain files hold.
import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { scratchUser } from '../../scripts/lib/scratch-user.mjs'
import { seeded } from '../random.mjs'
import { plot } from './plots.mjs'
import { Checkout, CONFLICT } from './vault.mjs'

const NAMES = [...'ABCDEFGHIJKLMN', 'a.pem', 'b.pem', 'c.pem']
const NEEDLESS_CONFLICT = 'a conflict that git does not have'
const BRANCHES = ['main', 'release', 'one', 'two']
const WEIGHTS = {
  write: 40,
  merge: 12,
  squash: 6,
  rebase: 6,
  pick: 12,
  revert: 12,
  fork: 4,
  prune: 3,
  grant: 3,
  remove: 2,
}
const OPERATIONS = Object.entries(WEIGHTS).flatMap(([name, weight]) => Array(weight).fill(name))

class Simulation {
  /** What was done, for a failure to be followed. */
  trace = []
  #branch = 'main'
  #written = 0
  #earlier = new Map()
  /** The steps that are left of a plot. */
  #plot
  /** The names that have had a change which leaves readers nothing to go by: see "What only git can tell" in docs/reference/git.md. */
  #unmarked = new Set()

  constructor(folder, seed, counts) {
    Object.assign(this, { counts, random: seeded('git', seed), cwd: join(folder, 'app') })
    this.plotting = seed % 3 === 0 ? seeded('plots', seed) : undefined
    const who = { GIT_AUTHOR_NAME: 'alice', GIT_COMMITTER_NAME: 'alice', EMAIL: 'alice@example.test' }
    this.env = { ...scratchUser(join(folder, 'home'), 'alice'), ...who, GIT_CONFIG_NOSYSTEM: '1', GIT_EDITOR: 'true' }
    this.checkout = new Checkout(this.cwd, folder, this.env)
  }

  count(what) {
    this.counts[what] = (this.counts[what] ?? 0) + 1
  }

  tryGit(...args) {
    const { cwd, env } = this
    return spawnSync('git', ['-c', 'maintenance.auto=false', '-c', 'gc.auto=0', ...args], {
      cwd,
      env,
      encoding: 'utf8',
    })
  }

  git(...args) {
    const { status, stdout, stderr } = this.tryGit(...args)
    if (status !== 0) throw new Error(`git ${args.join(' ')}: ${stdout}${stderr}`)
    return stdout.split('\n').filter(Boolean)
  }

  /** With the message that git proposes, if it does. */
  commit() {
    this.git('add', '-A')
    const isProposed = ['MERGE_MSG', 'SQUASH_MSG'].some((name) => existsSync(join(this.cwd, '.git', name)))
    this.git('commit', '-q', '--allow-empty', ...(isProposed ? ['--no-edit'] : ['-m', `Step ${this.trace.length}.`]))
    this.trace.push(`  as ${readFileSync(join(this.cwd, '.git/refs/heads', this.#branch), 'utf8').slice(0, 7)}`)
  }

  plain() {
    const folder = join(this.cwd, 'plain')
    const names = readdirSync(folder).filter((name) => NAMES.includes(name))
    return new Map(names.map((name) => [name, readFileSync(join(folder, name), 'utf8').trim()]))
  }

  async start() {
    mkdirSync(join(this.cwd, 'plain'), { recursive: true })
    writeFileSync(join(this.cwd, 'plain/.keep'), '')
    this.git('init', '-qb', 'main')
    await this.checkout.init()
    for (const name of ['bob', 'carol']) await this.checkout.grant(name)
    await this.set(
      'alice',
      NAMES.filter((_, index) => index % 3 > 0).map((name) => [name, this.newValue(name)]),
    )
    this.commit()
    for (const name of BRANCHES.slice(1)) this.git('branch', name)
    this.git('tag', 'start')
  }

  newValue(name) {
    return `${name}-${++this.#written}`
  }

  async set(who, values) {
    this.trace.push(`  ${who} sets ${values.map(([name, value]) => value ?? `no ${name}`).join(', ')}`)
    await this.checkout.write(who, values)
    for (const [name, value] of values) {
      if (value === undefined) rmSync(join(this.cwd, 'plain', name), { force: true })
      else writeFileSync(join(this.cwd, 'plain', name), `${value}\n`)
    }
  }

  /** Does what the messages say until the vault reads. Then it must agree with every plain file that git could merge. */
  async check(open = [], mayVerify = true) {
    const { checkout } = this
    const isStuck = (held) => [...held].some(([name, value]) => value === CONFLICT && !open.includes(name))
    let held
    let steps = 0
    let hasAdopted = false
    for (; ; steps++) {
      const outcome = await checkout.read().catch((error) => error)
      held = outcome instanceof Map ? outcome : undefined
      if (held && !isStuck(held)) break
      // An adoption merges by the versions alone, and can leave a choice that git would not have asked for.
      if (held && hasAdopted) {
        const plain = this.plain()
        const stuck = NAMES.filter((name) => held.get(name) === CONFLICT && !open.includes(name))
        await this.set(
          'alice',
          stuck.map((name) => [name, plain.get(name)]),
        )
        this.count('choices after an adoption')
        hasAdopted = false
        continue
      }
      const step = held || outcome.message.includes('resolve --replay') ? 'replay' : 'adopt'
      this.trace.push(`  ${step}: ${outcome.reason ?? 'a conflict'}`)
      if (steps > 4 || !(await checkout[step]())) throw held ? new Error(NEEDLESS_CONFLICT) : outcome
      hasAdopted ||= step === 'adopt'
      this.count(step === 'replay' ? 'replays' : 'adoptions')
    }
    const plain = this.plain()
    for (const name of NAMES.filter((each) => !open.includes(each))) {
      if (held.get(name) === (plain.has(name) ? Checkout.expected(name, plain.get(name)) : undefined)) continue
      if (mayVerify && this.#unmarked.has(name) && (await checkout.disputes()).length > 0) {
        this.trace.push(`  replay: verify disputes ${name}`)
        this.count('found by verify alone')
        await checkout.replay()
        return steps + 1 + (await this.check(open, false))
      }
      throw new Error(`${name} is ${held.get(name)} in the vault, and ${plain.get(name)} in git, after ${steps} steps`)
    }
    return steps
  }

  /** Where the values are git's, `verify` must not dispute them. */
  async verify() {
    await this.check()
    const [dispute] = await this.checkout.disputes()
    if (dispute) throw new Error(`verify is wrong: ${dispute}`)
  }

  /** Sees through what git has begun: before the commit or after it, with the replay committed or left to the next. */
  async finish(kind, { status }) {
    const unmerged = status === 0 ? [] : this.git('diff', '--name-only', '--diff-filter=U')
    if (unmerged.some((path) => !path.startsWith('plain/'))) throw new Error(`a text conflict in ${unmerged}`)
    const open = unmerged.map((path) => path.slice('plain/'.length))
    if (status !== 0 && open.length === 0) throw new Error(`git could not ${kind}`)
    const isLate = open.length === 0 && this.random.below(3) > 0
    if (isLate) this.commit()
    const steps = await this.check(open)
    this.count(kind)
    this.count(open.length > 0 ? 'conflicts in both' : steps > 0 ? 'right after a step' : 'right at once')
    if (open.length > 0)
      await this.set(
        'alice',
        open.map((name) => [name, this.newValue(name)]),
      )
    if (isLate && steps > 0 && this.random.below(6) === 0) {
      this.trace.push('  the replay is not committed')
      this.git('reset', '-q', '--hard')
      this.git('clean', '-qfd')
    } else if (!isLate || steps > 0) this.commit()
  }

  async write() {
    const { random } = this
    const plain = this.plain()
    const values = random
      .shuffle(NAMES)
      .slice(0, random.below(5) === 0 ? 3 : 1)
      .map((name) => {
        const [earlier, dice] = [this.#earlier.get(name), random.below(10)]
        this.#earlier.set(name, plain.get(name))
        return [name, dice < 2 ? undefined : dice === 2 && earlier ? earlier : this.newValue(name)]
      })
    await this.set(random.pick(['alice', ...(await this.checkout.others())]), values).catch((error) => {
      // After a merge, a newcomer may have to wait for a version that is encrypted for them.
      if (error.code !== 'no-access') throw error
      return this.set('alice', values)
    })
  }

  /** A write that a plot has chosen. */
  async writeAs({ values, isUnmarked, isFirstRelease, others = 0 }) {
    this.git('add', '-A')
    const [tree] = this.git('write-tree')
    for (let made = 0; made < others; made++) await this.checkout.write('alice', [[`OTHER_${++this.#written}`, '1']])
    await this.set('alice', values)
    for (const [name] of isUnmarked || isFirstRelease ? values : []) this.#unmarked.add(name)
    if (!isFirstRelease) return
    this.trace.push('  with the first release, which leaves the graph alone')
    this.git('add', '-A')
    this.git('restore', `--source=${tree}`, '--staged', '--worktree', '.coffret/graph')
  }

  /**
   * A rebase keeps a commit whose change was there already, where plain files would have left none to pick. A pick of that
   * copy looks like one of its original, so it may end in a conflict. It must then be right with `-x`.
   */
  async pick(commit) {
    const before = this.git('rev-parse', 'HEAD')
    try {
      await this.finish('cherry-picks', this.tryGit('cherry-pick', '-n', ...commit))
    } catch (error) {
      const id = commit.at(-1)
      if (error.message !== NEEDLESS_CONFLICT || this.git('diff', '--name-only', `${id}^`, id, 'plain')[0]) throw error
      this.trace.push('  again, with -x')
      this.count('picks of an empty copy that needed -x')
      this.git('reset', '-q', '--hard', ...before)
      this.git('clean', '-qfd')
      await this.finish('cherry-picks', this.tryGit('cherry-pick', '-n', '-x', ...commit))
    }
  }

  /** The next step of a plot, or else one by chance. */
  choose() {
    const { random, plotting } = this
    if (plotting && !this.#plot && plotting.below(8) === 0) this.#plot = plot(this, plotting, NAMES, BRANCHES)
    const plotted = this.#plot?.next().value
    if (plotted) return plotted
    this.#plot = undefined
    const kind = random.pick(OPERATIONS)
    const on = random.below(3) === 0 ? random.pick(BRANCHES) : this.#branch
    return { kind, on, other: random.pick(BRANCHES.filter((name) => name !== on)) }
  }

  async step() {
    const { random, checkout } = this
    const { kind, on, other, of, write } = this.choose()
    if (on !== this.#branch) this.git('checkout', '-q', on)
    this.#branch = on
    this.trace.push(`${kind} on ${this.#branch}, ${other}`)
    this.count('operations')
    if (kind === 'fork') return other === 'main' || this.git('branch', '-f', other)
    if (kind === 'merge' || kind === 'squash') {
      return this.finish(
        `${kind}s`.replace('shs', 'shes'),
        this.tryGit('merge', ...(kind === 'merge' ? ['--no-ff', '--no-commit'] : ['--squash']), other),
      )
    }
    if (kind === 'rebase') {
      const result = this.tryGit('rebase', '--reapply-cherry-picks', '--empty=drop', other)
      if (result.status === 0) return this.finish('rebases', result)
      const unmerged = this.git('diff', '--name-only', '--diff-filter=U')
      if (unmerged.some((path) => !path.startsWith('plain/'))) throw new Error(`a text conflict in ${unmerged}`)
      return this.git('rebase', '--abort')
    }
    if (kind === 'pick' || kind === 'revert') {
      const commits = this.git(
        'log',
        '--topo-order',
        '-12',
        '--format=%H %P',
        kind === 'pick' ? `HEAD..${other}` : 'start..HEAD',
      )
      if (commits.length === 0) return
      const [id, ...parents] = of ? [of] : random.pick(commits).split(' ')
      this.trace.push(`  of ${id.slice(0, 7)}`)
      const commit = [...(parents.length > 1 ? ['-m', '1'] : []), id]
      return kind === 'pick' ? this.pick(commit) : this.finish('reverts', this.tryGit('revert', '-n', ...commit))
    }
    await this.check()
    const members = await checkout.others()
    if (kind === 'write') await (write ? this.writeAs(write(this.plain())) : this.write())
    else if (kind === 'prune') await checkout.prune(1 + random.below(4))
    else if (kind === 'remove' && members.length > 0) await checkout.remove(random.pick(members))
    else await checkout.grant(`member-${this.trace.length}`)
    this.count(kind === 'remove' ? 'removals' : `${kind}s`)
    this.commit()
  }
}

/** Runs one seeded history in an empty folder, and adds to `counts`. A difference is thrown, with the steps to it. */
export async function simulate(folder, seed, operations, counts = {}) {
  const simulation = new Simulation(folder, seed, counts)
  try {
    await simulation.start()
    for (let done = 0; done < operations; done++) await simulation.step()
    await simulation.verify()
  } catch (error) {
    const steps = simulation.trace.map((line, index) => `${index + 1} ${line}`).join('\n')
    throw Object.assign(new Error(`seed ${seed}: ${error.message}`, { cause: error }), { steps })
  }
  return counts
}
