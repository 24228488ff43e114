import { setImmediate } from 'node:timers/promises';
import { type SourceRow, type SourceRows, peek, tooLarge } from '../files/source';
import { BadRow } from '../rows/cells';
import { BATCH_ROWS, MAX_ROWS } from './import-limits';
import type { KeyInFile } from './new-key';
import type { RecordReader } from './record-reader';
import type { Tally } from './tally';

/** How many of a file's first rows show which system it comes from. */
const ROWS_TO_RECOGNIZE = 50;

export interface ReadKey extends KeyInFile {
  position: number;
  plaintext?: string | undefined;
}

/** Yields the file's valid rows in batches. Bad rows are recorded in the tally. */
export async function* readKeys(
  file: SourceRows,
  reader: RecordReader,
  tally: Tally,
): AsyncIterable<ReadKey[]> {
  const [head, rows] = await peek(file, ROWS_TO_RECOGNIZE);
  reader.begin(
    head
      .flat()
      .slice(0, ROWS_TO_RECOGNIZE)
      .filter((row) => 'cells' in row),
  );

  function nextPosition(): number {
    if (++tally.counts.rows <= MAX_ROWS) return tally.counts.rows;
    throw tooLarge(`The file has more than the limit of ${MAX_ROWS.toLocaleString('en')} rows. Split it.`);
  }

  function keysIn(row: SourceRow): ReadKey[] {
    const { line } = row;
    const [records] = tally.unlessBad(line, () => {
      if ('fault' in row) throw new BadRow(null, row.fault);
      return reader.split(row);
    });
    if (!records) nextPosition();
    return (records ?? []).flatMap((record) => {
      const position = nextPosition();
      return tally.unlessBad(line, () => {
        const read = reader.read(record, line);
        return read && { line, position, key: read.key, plaintext: read.plaintext };
      });
    });
  }

  let batch: ReadKey[] = [];
  for await (const some of rows) {
    for (const row of some) {
      batch.push(...keysIn(row));
      if (batch.length < BATCH_ROWS) continue;
      yield batch;
      batch = [];
    }
    // Yield to the event loop, which a file that is already in memory would otherwise block.
    await setImmediate();
  }
  if (batch.length > 0) yield batch;
}
