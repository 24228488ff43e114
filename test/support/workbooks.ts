import { crc32, deflateRawSync } from 'node:zlib';

function fields(...sized) {
  return Buffer.concat(
    sized.map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    }),
  );
}

/** A ZIP archive of these parts. `lies` replaces what the archive says of a part, such as its `size`. */
export function zip(parts, lies = {}) {
  const [files, index] = [[], []];
  let offset = 0;
  for (const [path, text] of Object.entries(parts)) {
    const [name, content, packed] = [Buffer.from(path), Buffer.from(text), deflateRawSync(text)];
    const { size = content.length, checksum = crc32(content) } = lies[path] ?? {};
    const facts = fields(
      [2, 20],
      [2, 0],
      [2, 8],
      [4, 0],
      [4, checksum],
      [4, packed.length],
      [4, size],
      [2, name.length],
      [2, 0],
    );
    const file = Buffer.concat([Buffer.from('PK\x03\x04'), facts, name, packed]);
    index.push(
      Buffer.from('PK\x01\x02'),
      fields([2, 20]),
      facts,
      Buffer.alloc(10),
      fields([4, offset]),
      name,
    );
    files.push(file);
    offset += file.length;
  }
  const directory = Buffer.concat(index);
  const end = fields(
    [4, 0],
    [2, files.length],
    [2, files.length],
    [4, directory.length],
    [4, offset],
    [2, 0],
  );
  return Buffer.concat([...files, directory, Buffer.from('PK\x05\x06'), end]);
}

const relations = (...pairs) =>
  `<Relationships>${pairs.map(([type, target], at) => `<Relationship Id="r${at}" Type="types/${type}" Target="${target}"/>`).join('')}</Relationships>`;

/** A row of a sheet. A value that begins with "<c" is a cell's XML, and any other is inline text. */
export const sheetRow = (values, attributes = '') =>
  `<row ${attributes}>${values.map((it) => (it.startsWith('<c') ? it : `<c t="inlineStr"><is><t>${it}</t></is></c>`)).join('')}</row>`;

/** A workbook whose cell style 1 is a built-in date, 2 a custom date and 3 a number with a unit. */
export function workbook(sheets, { strings = [], date1904 = false, lies } = {}) {
  const listed = sheets.map(
    ({ name = 'Keys', state = 'visible' }, at) => `<sheet name="${name}" state="${state}" r:id="r${at}"/>`,
  );
  const formats =
    '<numFmt numFmtId="164" formatCode="d\\.m\\.yyyy"/><numFmt numFmtId="165" formatCode="[Red]0 &quot;a day&quot;"/>';
  const styles = [0, 22, 164, 165].map((id) => `<xf numFmtId="${id}"/>`).join('');
  return zip(
    {
      '_rels/.rels': relations(['officeDocument', 'xl/workbook.xml']),
      'xl/_rels/workbook.xml.rels': relations(
        ...sheets.map((_, at) => ['worksheet', `/xl/sheet${at}.xml`]),
        ['sharedStrings', 'strings.xml'],
        ['styles', 'styles.xml'],
      ),
      'xl/workbook.xml': `<workbook><workbookPr date1904="${date1904}"/><sheets>${listed.join('')}</sheets></workbook>`,
      'xl/strings.xml': `<sst>${strings.map((it) => `<si>${it}</si>`).join('')}</sst>`,
      'xl/styles.xml': `<styleSheet><numFmts>${formats}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs>${styles}</cellXfs></styleSheet>`,
      ...Object.fromEntries(
        sheets.map(({ rows, after = '' }, at) => [
          `xl/sheet${at}.xml`,
          `<x:worksheet><sheetData>${rows.join('')}</sheetData>${after}</x:worksheet>`,
        ]),
      ),
    },
    lies,
  );
}
