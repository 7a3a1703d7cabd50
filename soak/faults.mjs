import { setTimeout as sleep } from 'node:timers/promises'
import { hasProgram } from './servers.mjs'

const total = (writers, count) => writers.reduce((sum, writer) => sum + count(writer), 0)
const canLimitFiles = hasProgram('prlimit')

/** Each fault lasts until it has met some work, and then puts everything back. */
export const FAULTS = {
  'clients killed': {
    applies: () => true,
    async inject({ writers, random, until }) {
      const victims = random.shuffle(writers).slice(0, 2)
      for (const writer of victims) {
        await until(`${writer.id} to write`, () => writer.isWriting)
        await sleep(random.below(150))
        await writer.kill()
        writer.start()
      }
      return victims.length
    },
  },

  'client disks filled': {
    applies: () => true,
    async inject({ writers, random, until }) {
      const victims = random.shuffle(writers).slice(0, 3)
      for (const writer of writers) if (!victims.includes(writer)) writer.restAfter(5)
      const fill = async (writer) => {
        const [calls, { ended }] = [random.below(40), writer]
        writer.fillDiskAfter(calls)
        await until(`${writer.id} to meet its full disk`, () => writer.ended >= ended + 3)
        writer.fillDiskAfter()
        writer.restAfter(1)
      }
      await Promise.all(victims.map(fill))
      return victims.length
    },
  },

  'replies cut': {
    applies: ({ proxy }) => proxy !== undefined,
    async inject({ proxy, random, until }) {
      const { faults } = proxy.stats
      proxy.failAtRandom({ seed: random.below(2 ** 31), rate: 0.2, faults: ['drop', 'cut'] })
      await until('replies to cut', () => proxy.stats.faults >= faults + 30)
      await proxy.restore()
      return proxy.stats.faults - faults
    },
  },

  'servers killed': {
    applies: ({ server }) => server !== undefined,
    async inject({ server, random }) {
      await sleep(random.below(150))
      await server.kill()
      await sleep(random.below(1500))
      await server.start()
      return 1
    },
  },

  'database failovers': {
    applies: ({ database }) => database !== undefined,
    async inject({ database, writers, random, until }) {
      await sleep(random.below(150))
      await database.failOver()
      const [since, acknowledged] = [Date.now(), () => total(writers, (writer) => writer.acknowledged.length)]
      const before = acknowledged()
      // More than the replies that may have been on their way.
      await until('writes after the failover', () => acknowledged() > before + writers.length)
      const seconds = (Date.now() - since) / 1000
      if (seconds > 30) throw new Error(`service came back ${seconds} seconds after the failover`)
      return 1
    },
  },

  'server disks filled': {
    applies: ({ server }) => server?.kind.canFill && canLimitFiles,
    async inject({ server, writers, random, until }) {
      const refusals = () => total(writers, ({ refused }) => refused.length)
      const before = refusals()
      // An append is torn at the limit. SQLite writes its log again from the start, so that limit has to be low.
      const room = random.below(8000)
      await server.limitFileSize(server.kind.appendsTo ? server.logSize + room : room)
      await until('the full disk to stop a write', () => !server.isUp || refusals() >= before + 2)
      // With appendfsync always, Redis ends when it cannot write.
      if (server.kind.appendsTo) await server.kill().then(() => server.start())
      else await server.limitFileSize()
      return 1
    },
  },
}
