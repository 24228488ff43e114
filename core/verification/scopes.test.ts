import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allowsScope, scope, scopeForRequest } from './scopes';

test.each([
  ['read', 'users:read', true],
  ['read', 'users:write', false],
  ['write', 'read', false],
  ['users:read', 'users:read', true],
  ['users:read', 'orders:read', false],
  ['users:read', 'read', false],
  ['users:*', 'users:write', true],
  ['reports.*', 'reports.export', true],
  ['reports.*', 'reportsx.export', false],
  ['reports.export', 'reports.*', false],
  ['*', 'reports.export', true],
  ['read', '*', false],
  ['admin', 'verify', true],
  ['admin', 'orders:write', true],
  ['verify', 'read', false],
])('holding %s, needing %s: %s', (held, needed, allowed) =>
  expect(allowsScope([held], needed)).toBe(allowed),
);

test('GET, HEAD and OPTIONS read, and every other method writes', () => {
  expect(['GET', 'head', 'OPTIONS'].map((method) => scopeForRequest(method, null))).toEqual([
    'read',
    'read',
    'read',
  ]);
  expect(['POST', 'DELETE', 'PURGE'].map((method) => scopeForRequest(method, 'a'))).toEqual([
    'a:write',
    'a:write',
    'a:write',
  ]);
});

const scopes = fc
  .array(fc.constantFrom('a', 'admin', 'self', 'verify', 'read', 'write', '.', ':', '*'), {
    minLength: 1,
    maxLength: 4,
  })
  .map((parts) => parts.join(''))
  .filter((name) => scope.safeParse(name).success);

test('no scope but admin opens a reserved one', () => {
  fc.assert(
    fc.property(scopes, fc.constantFrom('admin', 'verify', 'self'), (held, reserved) => {
      expect(allowsScope([held], reserved)).toBe(held === reserved || held === 'admin');
    }),
  );
});

test('a scope that another allows opens nothing that the other does not', () => {
  fc.assert(
    fc.property(fc.uniqueArray(scopes, { minLength: 12, maxLength: 12 }), (names) => {
      for (const wide of names) {
        for (const narrow of names.filter((name) => allowsScope([wide], name))) {
          expect(names.filter((name) => allowsScope([narrow], name) && !allowsScope([wide], name))).toEqual(
            [],
          );
        }
      }
    }),
  );
});
