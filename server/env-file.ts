import { readFileSync } from 'node:fs';
import { parse } from 'dotenv';
import type { Environment } from './settings';
import { errorCode, messageOf, StartError } from './start-error';

/** The settings in a `.env` file, or none if there is no such file. */
export function readEnvFile(file: string): Environment {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'EISDIR') return {};
    throw new StartError(`Cannot read ${file}: ${messageOf(error)}`);
  }
  // PowerShell's `>` writes UTF-16. Read as UTF-8, such a file would seem to hold no settings at all.
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes);
  const settings = parse(text);
  if (text.includes('\0') || Object.values(settings).some((value) => value.includes('\uFFFD'))) {
    throw new StartError(`Cannot read ${file}: save it as UTF-8.`);
  }
  return settings;
}
