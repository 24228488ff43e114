const UNPRINTABLE = /[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu;

/** Replaces control characters in users' text, so that it cannot send escape sequences to the terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, '\uFFFD');
}

/** JSON with those characters escaped. `JSON.stringify` leaves the C1 controls and the direction marks as they are. */
export function printableJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(UNPRINTABLE, (character) =>
    character === '\n' ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function table(rows: (string | null)[][]): string {
  const cells = rows.map((row) => row.map((cell) => printable(cell ?? '-')));
  const widths: number[] = [];
  for (const row of cells)
    row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  return cells
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

export function withWarnings(text: string, { warnings = [] }: { warnings?: string[] | undefined }): string {
  return [text, ...warnings.map((warning) => `Warning: ${printable(warning)}`)].join('\n');
}
