import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const packages = fileURLToPath(new URL('./packages', import.meta.url))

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
          exclude: ['test/slow/**', '**/node_modules/**'],
        },
      },
      { extends: true, test: { name: 'slow', include: ['test/slow/**/*.test.ts'] } },
    ],
  },
})
