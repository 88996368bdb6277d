// A folder may import its own layer and the layers before it.
const layers = [
  ['platform', 'generated'],
  ['events', 'payments'],
  ['catalog', 'accounts'],
  ['auth', 'checkout', 'credits', 'subscriptions'],
  ['usage', 'entitlements', 'orgs', 'invoices'],
  ['webhooks', 'mail', 'reports', 'portability'],
  ['monitoring', 'retention'],
  ['sandbox'],
  ['cli'],
];
const folders = (names) => `^src/(${names.join('|')})/`;

module.exports = {
  forbidden: [
    { name: 'no-cycles', severity: 'error', from: { pathNot: '^src/generated/' }, to: { circular: true } },
    ...layers.slice(0, -1).map((layer, index) => ({
      name: `${layer[0]}-imports-downwards`,
      severity: 'error',
      from: { path: folders(layer) },
      to: { path: '^src/', pathNot: folders(layers.slice(0, index + 1).flat()) },
    })),
    {
      name: 'sandbox-only-from-the-root',
      severity: 'error',
      from: { path: '^src/[^/]+/', pathNot: '^src/sandbox/' },
      to: { path: '^src/sandbox/' },
    },
    {
      name: 'stripe-only-in-payments',
      severity: 'error',
      from: { pathNot: '^src/payments/stripe/' },
      to: { path: 'node_modules/stripe/' },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '\\.spec\\.ts$' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};
