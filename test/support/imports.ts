import { randomBytes } from 'node:crypto';

/** An upload that arrives in pieces of `size` bytes. */
export const fileOf = (content, size = Infinity) =>
  async function* () {
    const bytes = Buffer.from(content);
    for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
  };

/** A key in another system's format. */
export const foreignKey = () => `old_${randomBytes(18).toString('hex')}`;

export const csv = (...rows) => rows.map((row) => `${[row].flat().join(',')}\n`).join('');
