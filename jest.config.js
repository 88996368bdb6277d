export default {
  roots: ['src', 'test'],
  testMatch: ['**/*.spec.ts'],
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': '@swc/jest' },
  moduleNameMapper: {
    '^(\\.{1,2}/.*)\\.js$': '$1',
    // @fastify/middie requires version 9, which is an ES module, and Jest cannot require one on Node 20.
    '^path-to-regexp$': '<rootDir>/node_modules/path-to-regexp',
  },
  globalSetup: './test/support/global-setup.js',
  globalTeardown: './test/support/global-teardown.js',
  testTimeout: 90_000,
  // One more than two cores, since some tests wait for a real timeout.
  maxWorkers: 3,
};
