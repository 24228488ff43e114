const SOURCE = { pathNot: '\\.test\\.ts$' };

/** From the bottom up. Each imports only from its own layer and those below. */
const LAYERS = ['base', 'checking', 'operations', 'resources', 'workflows', 'http'];

/** Imports point inward: app, server and cli use core, and only core touches Prisma. */
export default {
  forbidden: [
    {
      name: 'core-stands-alone',
      from: { path: '^core/', ...SOURCE },
      to: {
        path: '^(app|cli|components|sdk|server)/|^node_modules/(next|next-auth|react|react-dom)/|^(node:)?https?$',
        // The SDK imports nothing, so the functions that both need live there.
        pathNot: '^sdk/(path-readings|key-sources|refusal-format)\\.ts$',
      },
    },
    ...LAYERS.slice(0, -1).map((layer, at) => ({
      name: `${layer}-imports-no-higher-layer`,
      from: { path: `^core/${layer}/` },
      to: { path: `^core/(${LAYERS.slice(at + 1).join('|')})/` },
    })),
    {
      name: 'layers-take-only-the-runtime-type',
      comment: 'The runtime is built from every layer, so running its code from one would reach them all.',
      from: { path: '^core/[^/]+/' },
      to: { path: '^core/[^/]+$', dependencyTypesNot: ['type-only'] },
    },
    { name: 'base-does-not-know-the-runtime', from: { path: '^core/base/' }, to: { path: '^core/[^/]+$' } },
    {
      name: 'gateway-does-not-import-meilisearch',
      from: { path: '^server/gateway/' },
      to: { path: '^server/meilisearch/' },
    },
    {
      name: 'sdk-stands-alone',
      comment: 'It runs in other people’s servers, on any runtime: no package, and no module of Node’s.',
      from: { path: '^sdk/', ...SOURCE },
      to: { pathNot: '^sdk/' },
    },
    {
      name: 'only-core-touches-prisma',
      from: { path: '^(app|cli|components|sdk|server)/', ...SOURCE },
      to: { path: '^core/base/database/(generated/|types\\.ts)|^node_modules/@prisma/' },
    },
    {
      name: 'pages-do-not-import-the-process',
      from: { path: '^(app|components)/', ...SOURCE },
      to: { path: '^(cli|server)/' },
    },
    {
      name: 'the-process-does-not-import-pages',
      from: { path: '^(cli|server)/', ...SOURCE },
      to: { path: '^(app|components)/' },
    },
    { name: 'server-does-not-import-cli', from: { path: '^server/' }, to: { path: '^cli/' } },
    { name: 'components-serve-any-area', from: { path: '^components/' }, to: { path: '^app/' } },
    {
      name: 'no-cycles',
      comment: 'The Runtime type names services that take a Runtime, so only cycles through it are allowed.',
      from: { pathNot: '^core/runtime\\.ts$' },
      to: { circular: true, viaOnly: { pathNot: '^core/runtime\\.ts$' } },
    },
    { name: 'no-unresolved', from: {}, to: { couldNotResolve: true } },
  ].map((rule) => ({ severity: 'error', ...rule })),
  options: {
    doNotFollow: { path: 'node_modules|^core/base/database/generated/' },
    exclude: { path: '\\.test\\.ts$' },
    // Without this, `import type` is not seen.
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default'],
    },
  },
};
