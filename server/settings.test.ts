import { rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { expect, test } from 'vitest';
import { gatewayUrlOf } from '@/core/resources/apis/helpers/api-view';
import { afterFile, scratchFolder } from '@/test/support/basics';
import { coreSettings } from './core-settings';
import { readEnvFile } from './env-file';
import { readSettings } from './settings';

test('later sources win, and an empty value is no value', () => {
  expect(
    readSettings(
      { PORT: '1', KEYWARD_LEASE: '10 Seconds' },
      { PORT: ' 2 ', KEYWARD_LEASE: '', DATABASE_URL: '' },
    ),
  ).toMatchObject({
    PORT: 2,
    KEYWARD_LEASE: 10_000,
    KEYWARD_HOST: '127.0.0.1',
  });
});

test.each([
  ['PORT', '70000', 'from 0 to 65,535'],
  ['KEYWARD_LEASE', '5', 'with a unit'],
  ['KEYWARD_PUBLIC_URL', 'keys.example.com', 'https://keys.example.com'],
  ['KEYWARD_PUBLIC_URL', 'https://example.com/keys', 'no path'],
  ['KEYWARD_TRUSTED_PROXIES', '10.0.0.0/8, nginx', '"nginx"'],
  ['KEYWARD_SECRET', 'short', '32 characters'],
])('a bad %s is named, with what is expected', (name, value, expected) => {
  expect(() => readSettings({ [name]: value })).toThrow(
    new RegExp(`^${name} is not valid\\. .*${expected}.*$`),
  );
});

test('a bad database URL is not quoted, since it holds a password', () => {
  expect(() => readSettings({ DATABASE_URL: 'mysql://root:hunter2@db/x' })).toThrow(
    /^DATABASE_URL(?!.*hunter2)/,
  );
});

test('an API is shown at the gateway’s own port, or at the URL that a proxy gives it', () => {
  const addressWith = (environment, host = null) =>
    gatewayUrlOf(
      { upstream_url: 'http://127.0.0.1:4000', host, mount_path: '/orders' },
      coreSettings(readSettings(environment), 'secret').gatewayUrl,
    );
  expect(addressWith({})).toBe('http://127.0.0.1:8080/orders');
  expect(addressWith({ KEYWARD_GATEWAY_URL: 'https://api.example.com/' })).toBe(
    'https://api.example.com/orders',
  );
  const withPath = { KEYWARD_GATEWAY_URL: 'https://example.com/api/' };
  expect(addressWith(withPath)).toBe('https://example.com/api/orders');
  expect(addressWith(withPath, 'example.com')).toBe('https://example.com/api/orders');
  expect(addressWith(withPath, 'shop.example.com')).toBe('https://shop.example.com/orders');
  expect(() => addressWith({ KEYWARD_GATEWAY_URL: 'https://example.com/api/*' })).toThrow('plain path');
});

test('a .env file reads the same however it was saved, or is refused', async () => {
  const file = path.join(await scratchFolder(), '.env');
  afterFile(() => rm(path.dirname(file), { recursive: true }));
  const text = '# Keyward\r\nexport PORT = 4000\r\nKEYWARD_DATA_DIR="/srv/clés"\r\n';
  const utf16 = () => Buffer.from(`\uFEFF${text}`, 'utf16le');
  for (const bytes of [text, `\uFEFF${text}`, utf16(), utf16().swap16()]) {
    await writeFile(file, bytes);
    expect(readEnvFile(file)).toEqual({ PORT: '4000', KEYWARD_DATA_DIR: '/srv/clés' });
  }
  await writeFile(file, text, 'latin1');
  expect(() => readEnvFile(file)).toThrow('save it as UTF-8');
});

const trusting = (issuer) =>
  readSettings({
    KEYWARD_OIDC_ISSUER: issuer,
    KEYWARD_OIDC_CLIENT_ID: 'id',
    KEYWARD_OIDC_TRUST_EMAIL: 'true',
  });

test.each([
  'https://login.microsoftonline.com/common/v2.0',
  'https://login.microsoftonline.com/Organizations/v2.0/.well-known/openid-configuration',
  'https://login.microsoftonline.us//%63onsumers/v2.0/',
  'https://login.microsoftonline.com/9188040d-6c67-4c5b-b112-36a304b66dad/v2.0',
  'https://login.microsoftonline.com/{tenantid}/v2.0',
  'https://login.windows.net/common',
  'https://accounts.google.com./',
])('the email addresses of %s, which anyone can join, cannot be trusted', (issuer) => {
  expect(() => trusting(issuer)).toThrow(/^KEYWARD_OIDC_TRUST_EMAIL needs an issuer/);
  expect(
    readSettings({ KEYWARD_OIDC_ISSUER: issuer, KEYWARD_OIDC_CLIENT_ID: 'id' }).KEYWARD_OIDC_TRUST_EMAIL,
  ).toBe(false);
});

test.each([
  'https://login.microsoftonline.com/11111111-2222-4333-8444-555555555555/v2.0',
  'https://id.example.com/realms/common',
])('the email addresses of %s, which is one organization’s, can be trusted', (issuer) => {
  expect(coreSettings(trusting(issuer), 'secret').oidc).toMatchObject({ issuer, trustEmail: true });
});
