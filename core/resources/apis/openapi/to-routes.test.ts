import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { routeList } from '../helpers/route-schemas';
import { routeInWords } from '../helpers/route-words';
import { readOperations } from './operations';
import { toRoutes } from './to-routes';

const API = { upstreamUrl: 'http://upstream.test', mountPath: '/shop', keepMountPath: false };

function read(document, api = {}, basePath?) {
  const { routes, warnings } = toRoutes(readOperations(document), {
    api: { ...API, ...api },
    defaultCost: 1,
    basePath,
  });
  return { routes, lines: routes.map(routeInWords), warnings: warnings.join('\n') };
}

const one = (get, rest = {}) => ({ ...rest, paths: { '/a': { get } } });
const oauth = (...scopes) => ({ oauth: scopes });
const KEY = { key: [] };

describe('security', () => {
  test.each([
    [undefined, undefined, 'default scope', /^$/],
    [[], undefined, 'public', /^$/],
    [[oauth('x')], undefined, 'needs x', /^$/],
    [[oauth('x')], [], 'public', /^$/],
    [[oauth('x')], [{}], 'public', /^$/],
    [[oauth('x')], [KEY], 'default scope', /^$/],
    [[], [oauth()], 'default scope', /^$/],
    [[], [oauth('y')], 'needs y', /^$/],
    [undefined, [{ ...oauth('x'), other: ['y'], ...KEY }], 'needs x and y', /^$/],
    [undefined, [oauth('x', 'y'), oauth('y')], 'needs y', /^$/],
    [undefined, [oauth('x'), oauth('y')], 'needs x', /one of several/],
    [undefined, [KEY, oauth('y')], 'needs y', /one of several/],
    [undefined, [oauth('has space'), oauth('y')], 'needs y', /one of several/],
    [undefined, [oauth('x'), {}], 'public', /optional/],
  ])('%j on the document and %j on the operation: %s', (outer, security, access, warning) => {
    expect(read(one({ security }, { security: outer }))).toMatchObject({
      lines: [`GET /a (${access})`],
      warnings: expect.stringMatching(warning),
    });
  });

  test('on a path, it can close an operation but not open one', () => {
    const paths = { '/a': { security: [oauth('x')], get: {} }, '/b': { security: [], get: {} } };
    expect(read({ paths }).lines).toEqual(['GET /a (needs x)', 'GET /b (default scope)']);
  });

  test.each([{}, 'none', false, [[]], [null], [{ oauth: [1] }], [oauth('has space')]].map((it) => [it]))(
    '%j is refused',
    (security) => expect(() => read(one({ security }))).toThrow('The security of GET /a'),
  );

  test('a route never admits scopes that the document refuses', () => {
    const alternative = fc.subarray(['a', 'b', 'c', 'd'], { minLength: 1 });
    fc.assert(
      fc.property(fc.array(alternative, { minLength: 1, maxLength: 4 }), (alternatives) => {
        const [route] = read(one({ security: alternatives.map((scopes) => oauth(...scopes)) })).routes;
        expect(alternatives).toContainEqual(route.scopes);
      }),
      { seed: 1 },
    );
  });
});

describe('x-keyward-cost', () => {
  test('comes from the operation, its path or the document', () => {
    const paths = {
      '/a': { 'x-keyward-cost': 3, get: {}, put: { 'x-keyward-cost': 0 }, post: { security: [] } },
      '/b': { get: {}, post: { 'x-keyward-cost': '7', security: [] } },
    };
    expect(read({ 'x-keyward-cost': 2, paths })).toMatchObject({
      lines: [
        'GET /a (default scope, 3 units)',
        'PUT /a (default scope, free)',
        'POST /a (public)',
        'GET /b (default scope, 2 units)',
        'POST /b (default scope, 7 units)',
      ],
      warnings: expect.stringMatching(/have a cost.*: POST \/b\.$/),
    });
  });

  test.each([-1, 1.5, 'five', true, 1e30])('%j is refused', (cost) => {
    expect(() => read(one({ 'x-keyward-cost': cost }))).toThrow('x-keyward-cost of GET /a');
  });
});

describe('servers', () => {
  const under = (path) => ({ upstreamUrl: `http://upstream.test${path}` });
  test.each([
    [['https://api.test/v1/'], {}, '/v1/a', false],
    [['api.test/v1'], {}, '/v1/a', false],
    [['{host}/v1'], {}, '/v1/a', false],
    [['v1'], {}, '/v1/a', false],
    [['https://{region}.test:{port}/{version}'], {}, '/v2/a', false],
    [['https://api.test/v1'], under('/v1/'), '/a', false],
    [['https://api.test/api/v1'], under('/api'), '/v1/a', false],
    [['https://api.test'], under('/v1'), '/a', false],
    [['https://api.test/v10'], under('/v1'), '/a', true],
    [['https://gateway.test/shop/v1'], {}, '/v1/a', false],
    [['http://upstream.test/shop'], {}, '/shop/a', false],
    [['http://upstream.test/shop'], { keepMountPath: true }, '/a', false],
    [['https://api.test/v1', 'http://upstream.test'], {}, '/a', false],
    [['/v1', '/v2'], under('/v2'), '/a', false],
    [['/v1', '/v2'], {}, '/v1/a', true],
    [['/v1'], { upstreamUrl: null, mountPath: null }, '/v1/a', false],
    [['/shop'], { upstreamUrl: null }, '/a', false],
  ])('%j with %j gives %s', (urls, api, path, warns) => {
    const servers = urls.map((url) => ({ url, variables: { version: { default: 'v2' } } }));
    const { routes, warnings } = read(one({}, { servers }), api);
    expect([routes[0].path, warnings.includes('base path')]).toEqual([path, warns]);
  });

  test('an operation’s own servers win, and a given base path wins over all', () => {
    const document = {
      servers: [{ url: '/v1' }],
      paths: { '/a': { get: {}, put: { servers: [{ url: '/v2' }] } } },
    };
    expect(read(document).routes.map(({ path }) => path)).toEqual(['/v1/a', '/v2/a']);
    expect(read(document, {}, '').routes.map(({ path }) => path)).toEqual(['/a', '/a']);
  });

  test('the upstream URL’s path is taken off paths that have it themselves', () => {
    const paths = { '/v1': { get: {} }, '/v1/a': { get: {} }, '/health': { get: { security: [] } } };
    expect(read({ paths }, under('/v1'))).toMatchObject({
      lines: ['GET / (default scope)', 'GET /a (default scope)'],
      warnings: expect.stringMatching(/outside.*GET \/health/),
    });
  });
});

describe('paths', () => {
  test('templates are kept, and fields that are not operations are ignored', () => {
    const item = { summary: 'A file', parameters: [], get: null };
    const paths = { '/files/{name}.json': item, '/all/{proxy+}': item, 'x-note': item, '/a;b': item };
    expect(read({ paths })).toMatchObject({
      routes: [{ path: '/files/{name}.json' }, { path: '/all/*' }],
      warnings: expect.stringMatching(/left out: GET \/a;b/),
    });
    expect(() => read({ paths: { '/a;b': { get: { security: [oauth('x')] } } } })).toThrow(
      'cannot be a route',
    );
  });

  test('operations that collide get the strictest of their terms, in any order', () => {
    const entries = [
      ['/a/{id}', { get: { security: [] } }],
      ['/a/{name}/', { get: { security: [oauth('x')], 'x-keyward-cost': 0 } }],
      ['/a/{id}?full=1', { get: { security: [oauth('y')], 'x-keyward-cost': 4 } }],
    ];
    for (const order of [entries, entries.toReversed()]) {
      const { routes, warnings } = read({ paths: Object.fromEntries(order) });
      expect(routes).toEqual([
        { method: 'GET', path: '/a/{id}', scopes: expect.arrayContaining(['x', 'y']), cost: 4 },
      ]);
      expect(warnings).toContain('strictest');
    }
  });

  test('local references are followed', () => {
    const components = { pathItems: { item: { get: { $ref: '#/x-operation' } } } };
    const paths = {
      '/a/{id}': { $ref: '#/components/pathItems/item' },
      '/b': { $ref: '#/paths/~1a~1%7Bid%7D', put: {} },
    };
    expect(read({ paths, components, 'x-operation': { security: [oauth('x')] } }).lines).toEqual([
      'GET /a/{id} (needs x)',
      'GET /b (needs x)',
      'PUT /b (default scope)',
    ]);
  });

  test.each([
    [{ '/a': { $ref: '#/paths/~1b' }, '/b': { $ref: '#/paths/~1a' } }, 'circular'],
    [{ '/a': { $ref: '#/constructor' } }, 'not in the document'],
    [{ '/a': { $ref: 'other.yaml#/a' } }, 'does not fetch'],
    [{ '/a': { get: 'yes' } }, 'must be an object'],
    [{}, 'no operations'],
    [
      Object.fromEntries(Array.from({ length: 501 }, (_, at) => [`/${at}`, { get: {}, put: {} }])),
      '1,002 operations',
    ],
  ])('case %# is refused', (paths, message) => expect(() => read({ paths })).toThrow(message));

  test('any document is either refused clearly, or gives routes that could have been typed', () => {
    const junk = fc.jsonValue({ maxDepth: 2 });
    const orJunk = (likely) => fc.oneof({ arbitrary: likely, weight: 9 }, { arbitrary: junk, weight: 1 });
    const path = fc
      .array(fc.constantFrom('/', '/a', '/shop', '{x}', '{y+}', '.', '*', '?', '%', 'é', ' '))
      .map((parts) => parts.join(''));
    const operation = fc.record(
      {
        security: orJunk(fc.subarray([{}, KEY, oauth('x')])),
        'x-keyward-cost': orJunk(fc.nat(3)),
        servers: orJunk(fc.array(fc.record({ url: orJunk(path) }))),
      },
      { requiredKeys: [] },
    );
    fc.assert(
      fc.property(
        fc.dictionary(path, orJunk(fc.record({ get: orJunk(operation) })), { maxKeys: 4 }),
        (paths) => {
          let routes;
          try {
            ({ routes } = read({ paths }));
          } catch (error) {
            return error.code === 'VALIDATION_ERROR';
          }
          expect(routeList.parse(routes)).toEqual(routes);
          return true;
        },
      ),
      { seed: 1, numRuns: 500 },
    );
  });
});
