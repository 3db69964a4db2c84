import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// The tests start hundreds of processes and threads. These spare each the compiling, and most of its page faults.
process.env.NODE_COMPILE_CACHE ??= join(import.meta.dirname, 'node_modules/.cache/compiled');
process.env.GLIBC_TUNABLES ??= ['hugetlb=1', 'mmap_threshold=33554432', 'trim_threshold=268435456']
  .map((setting) => `glibc.malloc.${setting}`)
  .join(':');

export default defineConfig({
  // The build that Node gives Yoga. Vite would give our code the other, and their types would not be the same.
  resolve: { alias: [{ find: /^graphql$/, replacement: fileURLToPath(import.meta.resolve('graphql')) }] },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/run-folder.ts',
    // Generous, since no test is about speed and a busy machine must not fail one.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 3,
    tags: [
      { name: 'slow', description: 'Run by `npm run test:slow` and CI, so that `npm test` stays under ten minutes.' },
    ],
    // Loading the product anew for each file would take a tenth of the time. So a file must undo what it changes.
    isolate: false,
    unstubEnvs: true,
    restoreMocks: true,
  },
});
