import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const packages = fileURLToPath(new URL('./packages', import.meta.url))

/** Tests that start servers, play whole teams, or install packages. */
const SLOW = [
  'test/slow/**/*.test.ts',
  'test/{behaviour,example-plugin,consumer/*}.test.ts',
  'apps/server/test/**/*.test.ts',
  'apps/cli/test/{files,remote,switching,teams}/**/*.test.ts',
  'apps/cli/test/commands/{durability,plugins}.test.ts',
  'packages/backend-s3/test/{miniflare,radosgw}.test.ts',
  'packages/crypto/test/fuzz.test.ts',
]

export default defineConfig({
  resolve: {
    // Tests import workspace packages from source; those that start a process use the build.
    alias: [
      { find: /^@coffret\/([^/]+)$/, replacement: `${packages}/$1/src/index.ts` },
      { find: /^@coffret\/project\/([^/]+)$/, replacement: `${packages}/project/src/$1/index.ts` },
      { find: /^@coffret\/([^/]+)\/([^/]+)$/, replacement: `${packages}/$1/src/$2.ts` },
    ],
  },
  test: {
    setupFiles: ['test/support/isolate.ts'],
    testTimeout: 420_000,
    hookTimeout: 420_000,
    maxWorkers: '100%',
    projects: [
      {
        extends: true,
        test: {
          name: 'quick',
          include: ['{packages,apps}/*/test/**/*.test.ts', 'test/**/*.test.ts'],
          exclude: [...SLOW, '**/node_modules/**'],
        },
      },
      { extends: true, test: { name: 'slow', include: SLOW } },
    ],
  },
})
