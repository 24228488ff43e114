import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseRoutePath, routeIdentity, routeName } from './route';
import { costOf } from './route-match';
import { RouteTable } from './route-table';

/** Takes routes such as "GET /a", and gives each a scope of its own name. */
function tableOf(names, strict = false) {
  const routes = names.map((name) => {
    const [path, method] = name.replace(' public', '').split(' ').reverse();
    return { method, path, ...(name.endsWith(' public') ? { public: true } : { scopes: [name] }) };
  });
  const table = new RouteTable(routes, strict);
  return (request, mount?) => {
    const { isRefused, isPublic, scopes, needsDefaultScope } = table.match(...request.split(' '), mount);
    if (isRefused || isPublic) return isRefused ? 'refused' : 'public';
    return [...scopes, ...(needsDefaultScope ? ['default'] : [])].sort().join(' + ');
  };
}

describe('the most specific route wins', () => {
  const names = [
    '/*',
    '/a/*',
    '/a/{id}',
    'POST /a/{id}',
    '/a/me',
    '/a/{id}:run',
    '/{x}/b/c',
    'GET /g',
    '/café',
  ];
  test.each([
    ['GET /', '/*'],
    ['GET /other', '/*'],
    ['GET /a/1/2', '/a/*'],
    ['GET /a/1?x=/a/me', '/a/{id}'],
    ['post /a/1', 'POST /a/{id}'],
    ['POST /a/me', '/a/me'],
    ['POST /a/1:run', '/a/{id}:run'],
    ['GET /a/:run', '/a/{id}'],
    ['GET /a/b/c', '/a/*'],
    ['GET /z/b/c', '/{x}/b/c'],
    ['HEAD /g', 'GET /g'],
    ['GET /g/', 'GET /g'],
    ['PUT /g', '/*'],
    ['GET /caf%C3%A9', '/café'],
    ['GET /café', '/café'],
    ['GET https://api.example.com/a/me', '/a/me'],
  ])('%s matches %s', (request, expected) => {
    expect([tableOf(names)(request), tableOf(names.toReversed())(request)]).toEqual([expected, expected]);
  });
});

test.each([
  ...[
    '/admin',
    '/ADMIN',
    '/admin/',
    '/%61dmin',
    '/%2561dmin',
    '/admin.json',
    '/admin.tar.gz',
    '/admin;x',
    '/admin%20',
    '/admin\xa0',
    '/admin/\x85\xa0',
  ],
  ...[
    '/x/../admin',
    '/x/%2e%2e/admin',
    '/x/..;/admin',
    '//admin',
    '//x/admin',
    '/admin%3Fx',
    '/x\\..\\admin',
  ],
  ...[
    '/staff',
    '/staff/',
    '/Staff/list',
    '/staff%2Flist',
    '/CAF%C3%89',
    '/caf%c3%a9',
    '/cafe%CC%81',
    '/cafÃ©',
  ],
])('%s does not reach a protected route through a public one', (path) => {
  expect(tableOf(['/* public', '/admin', '/staff/*', '/café'])(`GET ${path}`)).toMatch(
    /\/(admin|staff|café)/,
  );
});

test('a public route is public only as it is spelled', () => {
  const match = tableOf(['/health public', '/docs/* public', '/openapi.json public', '/{id}']);
  for (const path of ['/health', '/health/', '/docs/A.css', '/docs/a%20b/c', '/openapi.json'])
    expect(match(`GET ${path}`), path).toBe('public');
  for (const path of ['/HEALTH', '/%68ealth', '/health.json', '/docs', '/docs/', '/docs%2Fa'])
    expect(match(`GET ${path}`), path).toMatch(/^\/\{id\}/);
});

test('a path that only some servers would match needs the default scope too, and a strict API refuses it', () => {
  expect(['/search', '/Search', '/other'].map((path) => tableOf(['/search'])(`GET ${path}`))).toEqual([
    '/search',
    '/search + default',
    'default',
  ]);
  expect(['/search', '/Search', '/other'].map((path) => tableOf(['/search'], true)(`GET ${path}`))).toEqual([
    '/search',
    'refused',
    'refused',
  ]);
});

test('of several readings the dearest is charged, and named', () => {
  const table = new RouteTable(
    [{ path: '/*', cost: 0 }, { path: '/render', cost: 50 }, { path: '/plain' }],
    false,
  );
  const costs = ['/x', '/render', '/RENDER', '/x/..%2Frender', '/Plain'].map((path) =>
    costOf(table.match('GET', path), 7),
  );
  expect(costs).toEqual([0, 50, 50, 50, 7]);
  expect(table.match('GET', '/RENDER').route.path).toBe('/render');
});

test('a path with too many readings to list is refused', () => {
  expect(tableOf(['/* public'])(`GET /${'%252525252e%25252f;\\'.repeat(300)}`)).toBe('refused');
});

test('a path that begins with the mount path is read without it, unless a route has it too', () => {
  const match = tableOf(['/health public', '/{id}/orders', '/users/me', '/me', '/* '.trim()]);
  expect(
    ['/users/health', '/health', '/users/7/orders', '/users/me', '/USERS/health'].map((path) =>
      match(`GET ${path}`, '/users'),
    ),
  ).toEqual(['public', 'public', '/{id}/orders', '/me + /users/me', '/*']);
  expect(tableOf(['/status public', '/{name}/status'])('GET /shop/status', '/shop')).toBe('/{name}/status');
  expect(tableOf(['/{name}/{page} public'])('GET /shop/orders', '/shop')).toBe('default');
  expect(tableOf(['/users/{id}'], true)('GET /users/7', '/users')).toBe('/users/{id}');
});

test('for a plain path, the table finds the route that a search of the whole list does', () => {
  const word = fc.constantFrom('a', 'b', 'c');
  const route = fc.record({
    method: fc.constantFrom(undefined, 'GET', 'POST'),
    path: fc
      .tuple(fc.array(fc.oneof(word, fc.constant('{p}')), { maxLength: 3 }), fc.constantFrom([], ['*']))
      .map((parts) => `/${parts.flat().join('/')}`),
  });
  const rank = ({ method, path }) =>
    `${path.replace(/[abc]/g, '0').replaceAll('{p}', '1').replace('*', '2')} ${method ? 0 : 1}`;
  const pattern = ({ path }) => new RegExp(`^${path.replaceAll('{p}', '[^/]+').replace('*', '.+')}$`);
  const requests = fc.tuple(fc.constantFrom('GET', 'POST'), fc.array(word, { minLength: 1, maxLength: 4 }));
  fc.assert(
    fc.property(fc.uniqueArray(route, { selector: routeIdentity }), requests, (routes, [method, words]) => {
      const path = `/${words.join('/')}`;
      const matching = routes.filter(
        (each) => (each.method ?? method) === method && pattern(each).test(path),
      );
      const [best] = matching.sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
      const match = new RouteTable(routes, true).match(method, path);
      expect(match.isRefused ? undefined : routeName(match.route)).toBe(best && routeName(best));
    }),
    { seed: 18, numRuns: 2000 },
  );
});

test.each([
  ['orders/:id/', { path: '/orders/{id}' }],
  ['/files/**', { path: '/files/*' }],
  ['/a/*/b', { problem: expect.stringContaining('whole last segment') }],
  ['/a/{id', { problem: expect.stringContaining('{name}') }],
  ['/a?b=1', { problem: expect.stringContaining('query') }],
  ['/a/../b', { problem: expect.stringContaining('".."') }],
  ['https://example.com/a', { problem: expect.stringContaining('not a URL') }],
])('the path %s is read as %o', (typed, expected) => {
  expect(parseRoutePath(typed)).toEqual(expected);
});
