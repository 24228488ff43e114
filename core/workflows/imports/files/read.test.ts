import { gzipSync } from 'node:zlib';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { sha256 } from '@/core/base/tokens';
import { csv, fileOf } from '@/test/support/imports';
import { Columns } from '../helpers/columns';
import { readKeys } from '../helpers/read-keys';
import { RecordReader } from '../helpers/record-reader';
import { Tally } from '../helpers/tally';
import { readDate } from '../rows/read-date';
import { openFile } from './open-file';
import { receive } from './receive';
import { TextReader } from './text-reader';

const now = new Date('2026-06-01T00:00:00Z');
const KEY = 'old_4f9c2a7be1d04c58a3b6';
const OTHER = 'old_77d1e0c9b2f34a6d8e15';

async function read(content, { size, ...options } = {}) {
  const [columns, tally] = [new Columns(options.columns), new Tally(now)];
  const upload = typeof content === 'function' ? content : fileOf(content, size);
  const { rows, envelope } = await openFile(receive(upload).bytes, new TextReader(options.encoding), columns);
  const found = [];
  const records = new RecordReader(columns, envelope, tally, options, now);
  for await (const batch of readKeys(rows, records, tally)) found.push(...batch);
  const problems = tally.findings().problems.map((it) => `${it.line} ${it.column ?? '-'} ${it.message}`);
  return { keys: found.map(({ key }) => key), lines: found.map(({ line }) => line), problems };
}

describe('files as people save them', async () => {
  const objects = [
    {
      key: KEY,
      name: 'Café, “Zürich”',
      owner_email: 'zoe@example.test',
      scopes: 'read write',
      expires_at: '2027-01-31',
    },
    { key: OTHER, name: 'Two\nlines', owner_email: '', scopes: '', expires_at: '' },
  ];
  const table = (options?) => stringify(objects, { header: true, ...options });
  const clean = table();
  const jsonLines = objects.map((object) => JSON.stringify(object)).join('\n');
  const { keys } = await read(clean);

  test('a clean one', () => {
    expect(keys).toMatchObject([
      {
        secret: { hash: sha256(KEY), prefix: 'old_4f' },
        name: 'Café, “Zürich”',
        owner_email: 'zoe@example.test',
        scopes: ['read', 'write'],
        expires_at: '2027-01-31T00:00:00.000Z',
      },
      { secret: { hash: sha256(OTHER) }, name: 'Two\nlines' },
    ]);
  });

  test.for(
    Object.entries({
      'a byte-order mark': `\uFEFF${clean}`,
      'UTF-16': iconv.encode(clean, 'utf-16le', { addBOM: true }),
      'UTF-16, big-endian and unmarked': iconv.encode(clean, 'utf-16be'),
      'UTF-32': iconv.encode(clean, 'utf-32le', { addBOM: true }),
      'Windows-1252': iconv.encode(clean, 'windows-1252'),
      CRLF: clean.replaceAll('\n', '\r\n'),
      'CR alone': clean.replaceAll('\n', '\r'),
      semicolons: `sep=;\n${table({ delimiter: ';' })}`,
      tabs: table({ delimiter: '\t' }),
      'all quoted': table({ quoted: true, quoted_empty: true }),
      'other names': clean.replace(/.*/, ' API Key ,LABEL,E-mail,Permissions,Expires (UTC)'),
      'a title': `Token\n"Exported, 3.5" disk\n\n${clean}`,
      'empty rows': `\n${clean.replace('\nold_77', '\n\n,,,,\n  \nold_77')}\n\n`,
      'a repeated header': clean.replace('\nold_77', `\n${clean.split('\n')[0]}\nold_77`),
      'NULL for nothing': clean.replace(',,,\n', ',NULL,{},\\N\n'),
      'a list from PostgreSQL': clean.replace('read write', '"{read,write}"'),
      gzip: gzipSync(clean),
      JSON: JSON.stringify(objects, null, 2),
      'JSON inside an answer': JSON.stringify({ page: { of: [1] }, data: objects, more: false }),
      'JSON objects one after another': objects.map((object) => JSON.stringify(object, null, 2)).join('\n'),
      'JSON Lines in UTF-16': iconv.encode(`${jsonLines}\r\n\r\n`, 'utf-16le', { addBOM: true }),
    }),
  )('%s, whole and byte by byte', async ([, content]) => {
    for (const size of [Infinity, 1])
      expect(await read(content, { size })).toMatchObject({ keys, problems: [] });
  });

  test.for([
    ['windows-1251', 'Ключ для отчётов'],
    ['windows-1250', 'Usługa płatności'],
    ['gbk', '衬艰地净'],
    ['shift_jis', '本番環境のキー'],
  ])('%s is not taken for Windows-1252', async ([encoding, name]) => {
    const file = iconv.encode(csv('key,name', [OTHER, 'plain'], [KEY, name]), encoding);
    await expect(read(file)).rejects.toThrow(/Line 3 .* the encoding option/);
    expect((await read(file, { encoding })).keys[1].name).toBe(name);
  });

  test('any key name survives every format and chunk boundary, with the correct line number', async () => {
    const name = fc.string({ unit: fc.constantFrom(...'aé😀,;|\t"\\{}[]: \n'), maxLength: 12 });
    const writers = [
      ...[',', ';', '\t'].map((delimiter) => (rows) => stringify(rows, { header: true, delimiter })),
      (rows) => JSON.stringify({ keys: rows }, null, 1).replaceAll('{\n   "key"', '{"key"'),
      (rows) => rows.map((row) => JSON.stringify(row)).join('\n'),
    ];
    const files = fc.tuple(
      fc.array(name, { minLength: 1 }),
      fc.constantFrom(...writers),
      fc.integer({ min: 1, max: 50 }),
    );
    await fc.assert(
      fc.asyncProperty(files, async ([names, write, size]) => {
        const rows = names.map((text, index) => ({ key: `${KEY}${index}`, name: `<${text}>` }));
        const text = write(rows);
        const found = await read(text, { size });
        expect(found.keys.map((key) => key.name)).toEqual(rows.map((row) => row.name));
        expect(found.lines).toEqual(
          rows.map(({ key }) => text.slice(0, text.indexOf(key)).split('\n').length),
        );
      }),
      { seed: 7, numRuns: 150 },
    );
  });
});

describe('what cannot be read', () => {
  const hash = sha256(KEY);
  const bcrypt = `$2b$10$${'.'.repeat(53)}`;

  test.for([
    [csv('key,name', [KEY, 'a,b']), /^2 - This row has 3 values/],
    [csv('key,name,scopes', [KEY, 'a']), /^2 - .* cut off/],
    [csv('key,name', [KEY, '"open'], [OTHER, 'b']), /^2 - A quote/],
    [csv('key,description', [KEY, '"open'], [OTHER, '"b"']), /^2 - A quote/],
    [csv('key', KEY, 'Total: 1 key'), /^3 key This has spaces/],
    [csv('key,rpm', [KEY, '1.5E+03'], ['Grand Total', 1500]), /^3 key .* totals/],
    [csv('key', 'sk_live_4f9c…a3b6'), /^2 key .* masked/],
    [csv('key', '${{ env.NORTH_KEY }}'), /^2 key This is a template/],
    [csv('key', '1.23457E+19'), /^2 key A spreadsheet/],
    [csv('key', 'k'.repeat(513)), /^2 key .* 512 bytes/],
    [csv('key,name', ['', 'a']), /^2 - This row has neither/],
    [csv('key,name', [KEY, `was ${KEY}`]), /^2 name This contains the row’s key/],
    [csv('key,ips', [OTHER, KEY]), /^2 ips Expected an IP/],
    [csv('key,expires', [OTHER, KEY]), /^2 expires_at Expected a date/],
    [csv('key,email', [OTHER, KEY]), /^2 owner_email Enter an email/],
    [csv('key,secret', [OTHER, KEY]), /^2 key Both "key" and "secret"/],
    [csv('key,Expires (PST)', [KEY, '2030-01-01']), /^2 Expires \(PST\) This column may limit/],
    [csv('key,status', [KEY, 'pending']), /^2 status/],
    [csv('key,hash', [OTHER, hash]), /^2 hash This is not the SHA-256/],
    [csv('key,start', [hash, 'old_4f']), /^2 key This looks like a hash/],
    [csv('hash', KEY), /^2 hash Expected SHA-256/],
    [csv('hash', sha256('')), /^2 hash .* empty key/],
    [csv('hash,prefix', [hash, KEY]), /^2 prefix This is the whole key/],
    [csv('hash', bcrypt), /^2 prefix A bcrypt key is found by its prefix/],
    [csv('hash,prefix', [bcrypt.replace('10', '31'), 'old_']), /^2 hash .* cost of 31/],
    [csv('hash,prefix', [bcrypt.slice(0, -1), 'old_']), /^2 hash Expected a whole bcrypt/],
    [
      csv('hash,prefix', [`pbkdf2_sha256$2000001$salt$${'A'.repeat(43)}=`, 'old_']),
      /^2 hash .* too many iterations/,
    ],
    [csv('hash,prefix', ['pbkdf2_sha256$1000$salt$AAAA', 'old_']), /^2 hash Expected a whole PBKDF2/],
    [
      csv('key', `pbkdf2_sha256$1000$salt$${'A'.repeat(43)}=`),
      /^2 prefix A PBKDF2 key is found by its prefix/,
    ],
    [csv('key', `scrypt$16384$salt$8$1$${'A'.repeat(86)}==`), /^2 hash .* No other kind of hash/],
    [csv('key,name', [KEY, 'n'.repeat(200_000)]), /^2 - This row is longer/],
    [csv('key,name', ','.repeat(1_000_000)), /^2 - This row is longer/],
    [`[\n{"key": "${KEY}"},\n{"key": "${OTHER}"}`, /^3 - The file ends before/],
    [`[\n"${KEY}"]`, /^2 - Expected an object/],
    [`{"key": "${OTHER}"}\n{"key": ${KEY}}\n{"key": "${OTHER}"}`, /^2 - This is not a valid JSON/],
    ['{"key": 12345678901234567890}', /^1 key Expected a string/],
    [`{"key": "${KEY}", "name": "\\u0000"}`, /^1 name .* NUL/],
  ])('row %# is named by line and cause, and never quoted', async ([content, expected]) => {
    const { problems } = await read(content);
    expect(problems).toEqual([expect.stringMatching(expected)]);
    expect(problems[0]).not.toContain(KEY.slice(8));
  });

  test.for([
    [' \n', /empty/],
    [csv(KEY, OTHER), /No header/],
    ['PK\x03\x04', /damaged or cut off/],
    ['--x\r\nContent-Disposition: form-data; name="file"\r\n\r\nkey\r\n', /--data-binary/],
    [gzipSync(csv('key', KEY)).subarray(0, -6), /damaged or cut off/],
    [
      Buffer.concat([Buffer.from(csv('key,name', [KEY, 'é'])), Buffer.from('é\n', 'latin1')]),
      /Line 3 .* another/,
    ],
  ])('file %# is refused as a whole', async ([content, expected]) => {
    await expect(read(content)).rejects.toThrow(expected);
  });

  test('an upload that breaks off is not taken for a shorter file', async () => {
    const broken = async function* () {
      yield Buffer.from(csv('key', KEY));
      throw new Error('aborted');
    };
    await expect(read(broken)).rejects.toThrow('could not be read to its end');
  });

  test('a small file that inflates past the limit is refused before a row is read', async () => {
    const mebibyte = gzipSync(Buffer.alloc(1024 * 1024, `${KEY}\n`));
    const bomb = fileOf(Buffer.concat([gzipSync('key\n'), ...Array(257).fill(mebibyte)]));
    await expect(openFile(receive(bomb).bytes, new TextReader(), new Columns())).rejects.toMatchObject({
      code: 'PAYLOAD_TOO_LARGE',
    });
  });

  test('the columns option maps or ignores a column', async () => {
    const file = csv('Geheimnis,key,Expires (PST)', [KEY, '17', 'soon']);
    const { keys } = await read(file, { columns: 'geheimnis=key, key=ignore, Expires (PST)=ignore' });
    expect(keys).toMatchObject([{ secret: { hash } }]);
  });
});

describe('dates', () => {
  const date = (value, options = {}) => readDate({ expires_at: value }, 'expires_at', options);

  test.for([
    ...['2027-01-31T18:05:00Z', '2027-01-31 18:05', '2027-01-31 19:05:00+01', '2027/1/31 6:05 PM'],
    ...['31.01.2027 18:05', '1/31/27 18:05', '31-Jan-27 18:05', 'January 31st, 2027 at 6:05 p.m.'],
    ...['Sun, 31 Jan 2027 18:05:00 GMT', 'Sun Jan 31 2027 13:05:00 GMT-0500 (Eastern Standard Time)'],
    ...['2027-01-31 18:05:00.000000000 +0000 UTC', '20270131T180500Z', '20270131180500'],
    ...[1801418700, '1801418700.0', 1801418700000, '1801418700000000'],
  ])('%s', (value) => {
    expect(date(value)).toBe('2027-01-31T18:05:00.000Z');
  });

  test.for([
    ['03/04/2027', /"03\/04\/2027" could be 3 April 2027 or 4 March 2027.*date_order/],
    ['31/01/27', /could be 31 January 2027 or 27 January 2031/],
    ['2027-02-30', /Expected a date/],
    ['2027-01-31 25:00', /no such time/],
    ['2027-01-31 18:00 CST', /offset/],
    ['46418', /count of days/],
    [true, /Expected a date/],
  ])('%s is refused', ([value, expected]) => {
    expect(() => date(value)).toThrow(expected);
  });

  test('options set the date order and time zone, and a zone in the value takes precedence', () => {
    expect(date('03/04/2027', { date_order: 'mdy', time_zone: 'Asia/Tokyo' })).toBe(
      '2027-03-03T15:00:00.000Z',
    );
    expect(date('2027-03-04T00:00Z', { date_order: 'dmy', time_zone: 'Asia/Tokyo' })).toBe(
      '2027-03-04T00:00:00.000Z',
    );
    expect(() => date('01/31/2027', { date_order: 'dmy' })).toThrow('date_order');
  });

  test('no order of day and month is ever read as another day', () => {
    const days = fc.date({ min: new Date('2000-01-01'), max: new Date('2099-12-31'), noInvalidDate: true });
    fc.assert(
      fc.property(days, fc.constantFrom('dmy', 'mdy', 'ymd'), fc.boolean(), (day, order, short) => {
        const [y, m, d] = day
          .toISOString()
          .slice(short ? 2 : 0, 10)
          .split('-');
        const text = [...order].map((letter) => ({ y, m, d })[letter]).join('/');
        const right = `${day.toISOString().slice(0, 10)}T00:00:00.000Z`;
        expect(date(text, { date_order: order })).toBe(right);
        let unaided = right;
        try {
          unaided = date(text);
        } catch (error) {
          expect(error.message).toContain('could be');
        }
        expect(unaided).toBe(right);
      }),
      { seed: 7, numRuns: 500 },
    );
  });
});
