import { gzipSync } from 'node:zlib';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { stringify as toYaml } from 'yaml';
import { fileOf } from '@/test/support/imports';
import { sheetRow, workbook, zip } from '@/test/support/workbooks';
import { Columns } from '../helpers/columns';
import { openFile } from './open-file';
import { receive } from './receive';
import { TextReader } from './text-reader';

const KEY = 'old_4f9c2a7be1d04c58a3b6';
const OTHER = 'old_77d1e0c9b2f34a6d8e15';

async function open(content, { size = Infinity, columns } = {}) {
  const file = await openFile(receive(fileOf(content, size)).bytes, new TextReader(), new Columns(columns));
  const rows = [];
  for await (const some of file.rows) rows.push(...some);
  const trimmed = ([name, value]) => [name, typeof value === 'string' ? value.trim() : value];
  return {
    records: rows.flatMap(({ cells }) => (cells ? Object.fromEntries(cells.map(trimmed)) : [])),
    lines: rows.map(({ line }) => line),
    faults: rows.flatMap(({ line, fault }) => (fault ? `${line} ${fault}` : [])),
    fields: file.envelope.fields,
    warnings: [...file.envelope.warnings].join(' '),
  };
}

const lines = (...texts) => `${texts.join('\n')}\n`;
const json = (value) => JSON.stringify(value, null, 1);

describe('the same records in each container', () => {
  const records = [
    { key: `7|${KEY}`, name: '東京, "a" | b', notes: 'one\ntwo' },
    { key: `${OTHER}+`, name: "Zoë's", notes: '' },
  ];
  const csv = (options) => stringify(records, { header: true, quoted: true, quoted_empty: true, ...options });
  const table = (name, data) => ({ type: 'table', name, database: 'shop', data });

  test.for(
    Object.entries({
      YAML: `# Keys\n${toYaml(records)}`,
      'YAML with a list in an object': toYaml({ version: 2, keys: records }),
      'JSON in a code fence': lines('```json', json(records), '```'),
      'CSV in a code fence': `\`\`\`\n${csv()}\`\`\``,
      'YAML documents': records.map((record) => `---\n${toYaml(record)}`).join(''),
      'JSON in two objects': json({ data: { total: 2, keys: records } }),
      'a list of pages': json(records.map((record) => ({ next: null, data: [record] }))),
      'pages one after another': lines(...records.map((record) => JSON.stringify({ items: [record] }))),
      'JSON keyed by id': json({ first: records[0], second: records[1] }),
      phpMyAdmin: json([
        { type: 'header', version: '5.2.2' },
        { type: 'database', name: 'shop' },
        table('orders', [{ id: '1' }]),
        table('empty', []),
        table('client_keys', records),
      ]),
      'backslashes in CSV': csv({ escape: '\\' }),
      'single quotes in CSV': csv({ quote: "'", escape: "'" }),
      'single quotes and backslashes': csv({ quote: "'", escape: '\\', delimiter: ';' }),
      psql: lines(
        'shop=# select * from client_keys;',
        '            key             |     name      | notes ',
        '----------------------------+---------------+-------',
        ` 7|${KEY} | 東京, "a" | b | one  +`,
        '                            |               | two',
        ` ${OTHER}+  | Zoë's         | `,
        '(2 rows)',
        '',
        'Time: 1.2 ms',
      ),
      'psql, boxed and wrapped': lines(
        '┌───────────────────┬───────────────┬───────┐',
        '│        key        │     name      │ notes │',
        '├───────────────────┼───────────────┼───────┤',
        '│ 7|old_4f9c2a7be1d…│ 東京, "a" | b │ one  ↵│',
        '│…04c58a3b6         │               │ two   │',
        "│ old_77d1e0c9b2f34…│ Zoë's         │       │",
        '│…a6d8e15+          │               │       │',
        '└───────────────────┴───────────────┴───────┘',
        '(2 Zeilen)',
      ),
      'psql, expanded': lines(
        '-[ RECORD 1 ]---------------------',
        `key   | 7|${KEY}`,
        'name  | 東京, "a" | b',
        'notes | one                       +',
        '      | two',
        '-[ RECORD 2 ]---------------------',
        `key   | ${OTHER}+`,
        "name  | Zoë's",
        'notes | ',
      ),
      'mysql, vertical': lines(
        '*************************** 1. row ***************************',
        `  key: 7|${KEY}`,
        ' name: 東京, "a" | b',
        'notes: one',
        'two',
        '*************************** 2. row ***************************',
        `  key: ${OTHER}+`,
        " name: Zoë's",
        'notes: ',
        '2 rows in set (0.00 sec)',
      ),
      mysql: lines(
        '+----------------------------+---------------+---------+',
        '| key                        | name          | notes   |',
        '+----------------------------+---------------+---------+',
        `| 7|${KEY} | 東京, "a" | b | one`,
        'two |',
        `| ${OTHER}+  | Zoë's         |         |`,
        '+----------------------------+---------------+---------+',
        '2 rows in set (0.00 sec)',
      ),
      'a gzipped workbook': gzipSync(
        workbook([
          { rows: [Object.keys(records[0]), ...records.map(Object.values)].map((row) => sheetRow(row)) },
        ]),
      ),
    }),
  )('%s, whole and in small pieces', async ([, content]) => {
    for (const size of [Infinity, 3]) {
      const found = await open(content, { size });
      expect([found.records, found.faults]).toEqual([records, []]);
    }
  });

  test('any text survives YAML, keyed JSON, CSV with backslashes and psql, with its line', async () => {
    const name = fc.string({ unit: fc.constantFrom(...'aé東,|"\'{}[]:#+-. '), maxLength: 10 });
    const pad = (text) => text.padEnd(30 - (text.match(/東/g)?.length ?? 0));
    const writers = [
      (rows) => toYaml({ keys: rows }),
      (rows) => `{${rows.map(({ key, ...rest }) => `"${key}": ${JSON.stringify(rest)}`).join(',\n')}}`,
      (rows) => stringify(rows, { header: true, quoted: true, escape: '\\' }),
      (rows) =>
        lines(
          ` ${pad('key')} | name`,
          `${'-'.repeat(32)}+${'-'.repeat(32)}`,
          ...rows.map((row) => ` ${pad(row.key)} | ${row.name}`),
        ),
    ];
    const files = fc.tuple(
      fc.array(name, { minLength: 1 }),
      fc.constantFrom(...writers),
      fc.integer({ min: 5, max: 99 }),
    );
    await fc.assert(
      fc.asyncProperty(files, async ([names, write, size]) => {
        const rows = names.map((text, index) => ({ key: `${KEY}${index}x`, name: `<${text}>` }));
        const text = write(rows);
        const found = await open(text, { size });
        expect(found.records).toEqual(rows);
        expect(found.lines).toEqual(
          rows.map(({ key }) => text.slice(0, text.indexOf(key)).split('\n').length),
        );
      }),
      { seed: 7, numRuns: 200 },
    );
  });
});

describe('JSON and YAML', () => {
  test('the fields around a list are kept, from the last page', async () => {
    const page = (position) => json({ warnings: [], items: [{ key: KEY }], position });
    expect((await open(page('p2'))).fields).toMatchObject({ position: 'p2' });
    expect((await open(page('p2') + page())).fields).not.toHaveProperty('position');
  });

  test.for([json, toYaml])('a decK file has its plugins before its first consumer (%#)', async (write) => {
    const consumers = [{ username: 'north', keyauth_credentials: [{ key: KEY }] }];
    const content = write({ _format_version: '3.0', consumers, plugins: [{ name: 'acl' }] });
    const { rows, envelope } = await openFile(
      receive(fileOf(content, 9)).bytes,
      new TextReader(),
      new Columns(),
    );
    const seen = [];
    for await (const some of rows)
      seen.push(...some.map(({ cells }) => [Object.fromEntries(cells), envelope.fields.plugins]));
    expect(seen).toEqual([[consumers[0], [{ name: 'acl' }]]]);
  });

  test.for(['customer-north-2024', 'ada.lovelace1a2@example.test', 'a1b2'.repeat(16)])(
    'the name %s is not taken for a key unless the user says so',
    async (name) => {
      const content = json({ [name]: { rate: 5 } });
      expect((await open(content)).faults).toEqual([expect.stringContaining('"property name=key"')]);
      expect((await open(content, { columns: 'property name=key' })).records).toEqual([
        { 'property name': name, rate: 5 },
      ]);
    },
  );

  test('YAML has merges and aliases, and keeps a number as text if it would change', async () => {
    const file = lines(
      'base: &base {rpm: 10, active: false}',
      'keys:',
      '- <<: *base',
      '  key: 0012345678',
      '  rpm: 2.50',
      '- key: 12345e678',
    );
    expect((await open(file)).records).toEqual([
      { key: '0012345678', rpm: 2.5, active: false },
      { key: '12345e678' },
    ]);
  });
});

describe('CSV and tables', () => {
  test.for([
    [`Exported: today\nkey,name\n${KEY},a\n`, 'a'],
    [`key,name\n${KEY},"C:\\"\n`, 'C:\\'],
    [`key,name\n${KEY},"{""a"":""\\""""}"\n`, '{"a":"\\""}'],
    [`key,name\n${KEY},'quoted'\n`, "'quoted'"],
    [`key,name\n${KEY},"x\n'a,b',c\ny"\n`, "x\n'a,b',c\ny"],
    [`key\tname\n${KEY}\t{"a":"\\""}\n`, '{"a":"\\""}'],
  ])('standard CSV %# is not taken for another format', async ([content, name]) => {
    expect((await open(content)).records).toEqual([{ key: KEY, name }]);
  });

  test('single quotes are noticed far down a file', async () => {
    const { records } = await open(`key,plans\n${`${KEY},a\n`.repeat(8000)}${OTHER},'a,b'\n`);
    expect(records.at(-1)).toEqual({ key: OTHER, plans: 'a,b' });
  });

  test('a Markdown table may have code, escapes and prose around it', async () => {
    const found = await open(
      lines(
        '# Clients',
        '',
        '| **Key** | Name |',
        '|:--|--:|',
        `| \`${KEY}\` | a \\| b\\_c |`,
        '',
        'Ask Ada.',
      ),
    );
    expect(found.records).toEqual([{ '**Key**': KEY, Name: 'a | b_c' }]);
    expect(found.warnings).toBe('Ignored 1 line above the header. Ignored 1 line outside the table.');
  });

  test('neither the rule nor the footer of a single column becomes a key', async () => {
    const { records } = await open(lines(' key', '-'.repeat(26), ` ${KEY}`, '(1 row)', '', 'postgres=#'));
    expect(records).toEqual([{ key: KEY }]);
  });

  const rule = `+${'-'.repeat(26)}+`;
  test.for([
    [lines('key | name', '----+----', `${KEY} | a`, '(2 rows)'), /^4 .* has 2 rows, but it has 1/],
    [lines('key,name', '--------', `${KEY},a`), /^2 This row has 1 value/],
    [lines('key | name', '----+----', `${KEY} | a`, OTHER), /^4 This row has 1 value/],
    [lines('key | name', '----+----', `${KEY} | a | b`), /^3 This row has 3 values/],
    [lines(rule, '| key |', rule, `| ${KEY}`), /^4 .* cut off/],
    [
      lines(rule, '| key |', rule, `| ${KEY} |`, '| 0c9b2f34a6 |', rule, `| ${OTHER} |`, rule),
      /several lines/,
    ],
    [
      lines('-[ RECORD 1 ]', `key | ${KEY}`, 'revoked | f', '-[ RECORD 2 ]', `key | ${OTHER}`),
      /^4 .* cut off/,
    ],
  ])('broken table %# is named by line and cause', async ([content, expected]) => {
    expect((await open(content)).faults).toEqual([expect.stringMatching(expected)]);
  });
});

const header = sheetRow(['key', 'value']);
const keySheet = { rows: [header, sheetRow([KEY, 'a'])] };

describe('workbooks', () => {
  const strings = ['<r><t>Rich </t></r><r><t>text_x000D_</t></r><rPh><t>yomi</t></rPh><r><t>&amp;</t></r>'];

  test.for([
    ['<c t="s"><v>0</v></c>', 'Rich text\n&'],
    ['<c t="b"><v>0</v></c>', false],
    ['<c s="3"><v>1.5E3</v></c>', 1500],
    ['<c><v>47514</v></c>', 47514],
    ['<c s="1"><v>47514.75</v></c>', '2030-01-31T18:00:00.000'],
    ['<c s="2"><v>46052</v></c>', '2030-01-31T00:00:00.000', true],
    ['<c t="str"><f>A1</f><v>result</v></c>', 'result'],
    ['<c t="e"><v>#N/A</v></c>', '#N/A'],
    ['<c r="B2" s="1"/>', ''],
  ])('the cell %s', async ([cell, value, date1904]) => {
    const file = workbook([{ rows: [header, sheetRow([KEY, cell])] }], { strings, date1904 });
    expect((await open(file)).records).toEqual([{ key: KEY, value }]);
  });

  test('other sheets, titles and hidden rows are reported', async () => {
    const rows = [
      sheetRow(['Our clients']),
      header,
      sheetRow([KEY, 'a'], 'r="7" hidden="1"'),
      sheetRow([' ']),
      header,
    ];
    const found = await open(
      workbook([
        { name: 'Notes', rows: [] },
        { ...keySheet, state: 'hidden' },
        { name: 'Live', rows },
      ]),
    );
    expect(found.lines).toEqual([7]);
    expect(found.warnings).toMatch(
      /"Live", and ignored 2 other sheets, including hidden keys.*1 line above.*1 hidden/,
    );
  });

  test.for([
    [{ rows: [header, sheetRow([KEY, '<c><f>TODAY()</f></c>'])] }, /^2 .* formula without a result/],
    [{ rows: [header, sheetRow([KEY, 'a', 'revoked'])] }, /^2 .* no name/],
    [{ ...keySheet, after: '<mergeCell ref="B2:B3"/><mergeCell ref="A9:B9"/>' }, /^2 Cells are merged/],
  ])('row %# would lose a value, and is refused', async ([sheet, expected]) => {
    expect((await open(workbook([sheet]))).faults).toEqual([expect.stringMatching(expected)]);
  });
});

describe('a file that is refused as a whole', () => {
  const oldOffice = (name) =>
    Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex'), Buffer.from(name, 'utf16le')]);
  const lying = (lie) => workbook([keySheet], { lies: { 'xl/sheet0.xml': lie } });
  const table = (name) => ({ type: 'table', name, data: [{ token: KEY }] });
  const aliases = Array.from({ length: 40 }, (_, at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]`);
  const repeated = Array(3000).fill(sheetRow(['<c t="s"><v>0</v></c>']));

  test.for([
    [() => oldOffice('Workbook'), /old Excel workbook \(\.xls\)/],
    [() => oldOffice('EncryptedPackage'), /encrypted/],
    [() => zip({ 'content.xml': '<a/>' }), /\.ods/],
    [() => zip({ 'keys.csv': KEY }), /not an Excel workbook/],
    [() => workbook([keySheet, { ...keySheet, name: 'Old' }]), /Several sheets have keys: "Keys", "Old"/],
    [() => workbook([{ ...keySheet, state: 'veryHidden' }]), /hidden sheet/],
    [() => workbook([{ rows: [sheetRow([KEY])] }]), /No sheet has a header/],
    [() => workbook([keySheet]).subarray(0, -30), /damaged/],
    [() => workbook([{ rows: [`<${KEY}>`] }]), /damaged/],
    [() => workbook([{ rows: [header, '<a>'.repeat(99), '</a>'.repeat(99)] }]), /damaged/],
    [() => lying({ checksum: 1 }), /damaged/],
    [() => lying({ size: 50 }), /damaged/],
    [() => lying({ size: 2 ** 31 }), /256 MiB after decompression/],
    [
      () => workbook([{ rows: [header, ...repeated] }], { strings: [`<t>${'x'.repeat(100_000)}</t>`] }),
      /256 MiB/,
    ],
    [() => workbook([{ rows: [sheetRow(['x'.repeat(1_200_000)])] }]), /over 1 MiB/],
    [() => json([table('api_keys'), table('password_resets')]), /"api_keys" and "password_resets" both/],
    [() => lines('a0: &a0 [x]', ...aliases), /4 MiB, with each alias/],
    [() => `keys:\n${`- key: ${KEY}\n`.repeat(140_000)}`, /4 MiB/],
    [() => `keys: ${'['.repeat(9999)}`, /nested more than 64/],
    [() => `keys: &all\n- key: *all\n`, /Line 2 .* alias/],
    [() => `keys:\n- key: "${KEY}\n- key: b`, /cannot be read as YAML/],
    [() => `keys:\n- key: !secret ${KEY}\n`, /Line 2 .* tag/],
    [() => `- key: ${KEY}\n  active: true\n  active: false\n`, /Line 3 .* repeats/],
    [() => `<?xml version="1.0"?>\n<key>\n${KEY}\n</key>`, /XML or HTML/],
    [() => `// Keys\n${json([{ key: KEY }])}`, /cannot have comments/],
    [() => `\x1B[1mkey\x1B[0m\n${KEY}`, /color codes/],
    [() => `INSERT INTO t (id, token, name) VALUES\n(1, '${KEY}', 'a');`, /This is SQL/],
  ])('%# is told its cause, and is never quoted', async ([content, expected]) => {
    const { message } = await open(content()).catch((error) => error);
    expect(message).toMatch(expected);
    expect(message).not.toContain(KEY.slice(8));
  });
});
