import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/global-setup.ts'],
    maxWorkers: '100%',
    // Files that share a process share its compiled emulator, which saves seconds on each.
    isolate: false,
    unstubEnvs: true,
    // Guests time out on their own virtual clock; these only stop a stuck host.
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
