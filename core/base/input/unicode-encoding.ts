/** UTF-16 and UTF-32 can be detected from their zero bytes, even without a byte-order mark. */
const MARKS: [start: RegExp, encoding: string][] = [
  [/^\xEF\xBB\xBF/, 'utf-8'],
  [/^(\xFF\xFE|[^\0]\0)\0\0/, 'utf-32le'],
  [/^\0\0(\xFE\xFF|\0[^\0])/, 'utf-32be'],
  [/^(\xFF\xFE|[^\0]\0)/, 'utf-16le'],
  [/^(\xFE\xFF|\0[^\0])/, 'utf-16be'],
];

/** The Unicode encoding that a file's first four bytes show, if they show one. */
export function unicodeEncodingOf(head: Buffer): string | undefined {
  const start = head.toString('latin1', 0, 4);
  return MARKS.find(([mark]) => mark.test(start))?.[1];
}
