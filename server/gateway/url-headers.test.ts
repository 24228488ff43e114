import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ApiTable } from '@/core/checking/verification/api-table';
import { URL_HEADERS } from './url-headers';

const UPSTREAM = 'http://shop.internal:4000';

/** A call to an API at /shop, beside another at /billing. */
function callWith({
  upstream = UPSTREAM,
  base = '',
  path = '/cart/items',
  host: apiHost = null,
  hostHeader,
  ...more
} = {}) {
  const { mountPath = '/shop', keepMountPath = false, ...address } = more;
  const shop = { slug: 'shop', host: apiHost, mountPath, keepMountPath, upstreamUrl: upstream + base };
  const billing = {
    slug: 'billing',
    host: null,
    mountPath: '/billing',
    upstreamUrl: 'http://billing.internal',
  };
  const rest = { tenantIds: [], upstreamHeaders: null, routes: [], keySources: [] };
  const apis = new ApiTable(
    [shop, billing].map((api) => ({ ...rest, ...api })),
    [],
    '',
  );
  const api = apis.servedAt('api.example.test', mountPath);
  if (hostHeader) api.headers.set('host', ['Host', hostHeader]);
  return {
    apis,
    api,
    path,
    address: { host: 'api.example.test', scheme: 'https', prefix: '', ...address },
  };
}

const rewritten = (name, value, settings?) => URL_HEADERS.get(name)(callWith(settings), value);
const onHost = { host: 'api.example.test', mountPath: '' };

describe('Location', () => {
  test.each([
    ["/orders/7?next=/a&b='c'#/d", {}, "/shop/orders/7?next=/a&b='c'#/d"],
    ['/', {}, '/shop/'],
    ['/shopping', {}, '/shop/shopping'],
    ['/caf\xc3\xa9', {}, '/shop/caf%C3%A9'],
    ['/../billing', {}, '/shop/billing'],
    ['../../../billing', {}, '/shop/billing'],
    ['orders', { path: '' }, '/shop/orders'],
    ['shop/7', { path: '' }, '/shop/shop/7'],
    [`${UPSTREAM}/orders?a`, {}, 'https://api.example.test/shop/orders?a'],
    [UPSTREAM, {}, 'https://api.example.test/shop/'],
    ['HTTPS://Shop.Internal:4000/a', {}, 'https://api.example.test/shop/a'],
    ['//shop.internal:4000/a', {}, 'https://api.example.test/shop/a'],
    [`${UPSTREAM}/a`, { scheme: undefined }, '/shop/a'],
    [`${UPSTREAM}/a`, { scheme: 'javascript' }, '/shop/a'],
    ['http://localhost:4000/a', { upstream: 'http://127.0.0.1:4000' }, 'https://api.example.test/shop/a'],
    ['http://named.test/a', { hostHeader: 'named.test' }, 'https://api.example.test/shop/a'],
    ['https://api.example.test/orders', {}, 'https://api.example.test/shop/orders'],
    ['/v1/orders', { base: '/v1' }, '/shop/orders'],
    ['/v1?a', { base: '/v1' }, '/shop?a'],
    ['/v10/orders', { base: '/v1' }, '/shop/v10/orders'],
    ['/shop/v1/orders', { base: '/v1' }, '/shop/orders'],
    ['/v1/shop/orders', { base: '/v1', keepMountPath: true }, '/shop/orders'],
    [`${UPSTREAM}/shop/a`, { keepMountPath: true }, 'https://api.example.test/shop/a'],
    ['/v1/orders', { ...onHost, base: '/v1' }, '/orders'],
    ['/v1//other.test', { ...onHost, base: '/v1' }, '/other.test'],
    ['/orders', { prefix: '/api' }, '/api/shop/orders'],
    ['/shop/orders', { prefix: '/api', keepMountPath: true }, '/api/shop/orders'],
    ['/shop/7', { path: '/shop' }, '/shop/shop/7'],
  ])('%s with %j becomes %s', (location, settings, expected) => {
    expect(rewritten('location', location, settings)).toBe(expected);
  });

  test.each([
    ['https://other.test/orders', {}],
    ['//other.test/orders', {}],
    ['/\\other.test/orders', {}],
    ['http://shop.internal:4001/orders', {}],
    [`${UPSTREAM}@other.test/`, {}],
    ['app://shop.internal:4000/done', {}],
    ['http://[broken', {}],
    ['', {}],
    ['?page=2', { path: '' }],
    ['../orders/7', {}],
    ['/shop/orders/7', {}],
    ['/shop/shop/7', { path: '/shop' }],
    ['https://api.example.test/shop/orders', {}],
    ['https://api.example.test/billing/7', {}],
    ['/api/shop/orders', { prefix: '/api' }],
    ['/api/shop/orders', { prefix: '/api', keepMountPath: true }],
    ['/shop/orders', { keepMountPath: true }],
    ['/orders', onHost],
  ])('%s with %j is unchanged', (location, settings) => {
    expect(rewritten('location', location, settings)).toBe(location);
  });

  test('no reference to the upstream leads out of the mount path', () => {
    const piece = fc.constantFrom(
      '/',
      '/',
      '..',
      '%2e%2E',
      '\\',
      'v1',
      'shop',
      'api',
      'a',
      '?',
      '#',
      ';',
      '\t',
      UPSTREAM,
    );
    const settings = fc.record({
      base: fc.constantFrom('', '/v1', '/shop'),
      prefix: fc.constantFrom('', '/api'),
      path: fc.constantFrom('', '/', '/shop/a'),
    });
    fc.assert(
      fc.property(fc.array(piece), settings, (pieces, { base, prefix, path }) => {
        const [location, direct] = [pieces.join('').trim(), UPSTREAM + base + path];
        fc.pre(URL.canParse(location, direct) && new URL(location, direct).origin === UPSTREAM);
        const mount = `https://api.example.test${prefix}/shop`;
        const { origin, pathname } = new URL(
          rewritten('location', location, { base, prefix, path }),
          mount + path,
        );
        expect(`${origin}${pathname}/`.slice(0, mount.length + 1)).toBe(`${mount}/`);
      }),
      { numRuns: 2000 },
    );
  });
});

test.each([
  ['content-location', '/a.json', '/shop/a.json'],
  ['refresh', '5', '5'],
  ['refresh', '0; url=/a?b;c', '0; url=/shop/a?b;c'],
  ['refresh', "0.5,URL = '/a'", "0.5,URL = '/shop/a'"],
  ['refresh', '1; /a', '1; /shop/a'],
  [
    'link',
    `<${UPSTREAM}/a?b=1,2>; rel="next"; title="\\"</b>", <https://other.test/c>; anchor="/d",</e>`,
    '<https://api.example.test/shop/a?b=1,2>; rel="next"; title="\\"</b>", <https://other.test/c>; anchor="/shop/d",</shop/e>',
  ],
])('%s: %s becomes %s', (name, value, expected) => {
  expect(rewritten(name, value)).toBe(expected);
});

test.each([
  ['a=1; Path=/; HttpOnly', {}, 'a=1; Path=/shop; HttpOnly'],
  ['path=/a;path = /cart/', {}, 'path=/a;path = /shop/cart/'],
  ['a=1', {}, 'a=1'],
  ['a=1; Path=/shop/', {}, 'a=1; Path=/shop'],
  ['a=1; Path=/shop/cart', {}, 'a=1; Path=/shop/cart'],
  ['a=1; Path=/v1/cart', { base: '/v1' }, 'a=1; Path=/shop/cart'],
  ['a=1; Path=/v1', { base: '/v1/store' }, 'a=1; Path=/shop'],
  ['a=1; Path=/', { keepMountPath: true, prefix: '/api' }, 'a=1; Path=/api/shop'],
  ['a=1; Path=/v1', { ...onHost, base: '/v1' }, 'a=1; Path=/'],
  ['a=1; Domain=.Shop.Internal; Secure', {}, 'a=1; Secure'],
  ['a=1; Domain=internal', {}, 'a=1'],
  ['a=1; Domain=other.test', {}, 'a=1; Domain=other.test'],
  ['a=1; Domain=api.example.test; Path=/', {}, 'a=1; Domain=api.example.test; Path=/shop'],
  ['a=1; Domain=example.test; Path=/', {}, 'a=1; Domain=example.test; Path=/'],
  ['__Host-a=1; Path=/; Secure', {}, '__Host-a=1; Path=/; Secure'],
])('the cookie %s with %j becomes %s', (cookie, settings, expected) => {
  expect(rewritten('set-cookie', cookie, settings)).toBe(expected);
});
