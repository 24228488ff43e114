import { readdir, stat } from 'node:fs/promises';
import { sep } from 'node:path';

const GIT_OBJECTS = /(^|[\\/])\.git[\\/]objects$/;

/**
 * The regular files at or under a path. Paths are bytes, since a name need not be UTF-8. A link to a file is read,
 * but a link to a folder is not entered: it may lead in a circle, or out of the folder that was asked for.
 */
export async function* walkFiles(
  path: Buffer,
  excluded: string[],
  onError: (path: Buffer, error: unknown) => void,
): AsyncGenerator<Buffer> {
  try {
    const kind = await stat(path);
    if (kind.isFile()) yield path;
    // Git's objects are compressed, so nothing can be found in them.
    if (!kind.isDirectory() || GIT_OBJECTS.test(path.toString())) return;

    const folder = path.toString().endsWith(sep) ? path : Buffer.concat([path, Buffer.from(sep)]);
    const entries = await readdir(path, { withFileTypes: true, encoding: 'buffer' });
    for (const entry of entries.sort((a, b) => Buffer.compare(a.name, b.name))) {
      if (excluded.includes(entry.name.toString())) continue;
      const child = Buffer.concat([folder, entry.name]);
      if (entry.isDirectory()) yield* walkFiles(child, excluded, onError);
      else if (entry.isFile() || (await leadsToFile(child))) yield child;
    }
  } catch (error) {
    onError(path, error);
  }
}

function leadsToFile(path: Buffer): Promise<boolean> {
  return stat(path).then(
    (target) => target.isFile(),
    () => false,
  );
}

/** Why a file could not be read. Node's own message repeats the path, which may hold a key. */
export function whyUnreadable(error: unknown): string {
  const { code = 'unknown error' } = error as NodeJS.ErrnoException;
  const reasons: Record<string, string> = {
    ENOENT: 'there is no such file or folder',
    EACCES: 'permission is denied',
    EISDIR: 'it is a folder',
  };
  return reasons[code] ?? code;
}
