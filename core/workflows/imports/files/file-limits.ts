import { tooLarge } from './source';

const MIB = 1024 * 1024;

/** What surrounds a list in JSON, and all of a decK file in JSON, is held in memory. */
export const MAX_DOCUMENT_LENGTH = 8 * MIB;

/** The YAML parser needs about 300 bytes for each value, mark and run of spaces. */
export const MAX_YAML_LENGTH = 4 * MIB;
export const MAX_YAML_TOKENS = 1_250_000;

/** Reads all of a text first, so that one that is too large is refused before the slow work starts. */
export async function wholeDocument(
  text: AsyncIterable<string>,
  limit: number,
  refusal: string,
): Promise<string[]> {
  const pieces: string[] = [];
  let length = 0;
  for await (const piece of text) {
    if ((length += piece.length) > limit) throw tooLarge(refusal);
    pieces.push(piece);
  }
  return pieces;
}

/** The levels of objects, lists or elements inside one another in YAML and in a workbook. */
export const MAX_NESTING = 64;

/** A ZIP archive has its index at its end, so a workbook is held in memory. It never reaches the disk. */
export const MAX_WORKBOOK_BYTES = 64 * MIB;
export const MAX_WORKBOOK_PARTS = 5000;
export const MAX_SHARED_STRINGS = 5_000_000;
