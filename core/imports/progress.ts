import type { Database } from '../database/types';
import type { Context } from '../operations/operation';

/** Says how many rows are done, or with null that the import has failed. */
export type Progress = (processedRows: number | null) => void;

/** Writes on another connection than the import's. Nothing waits for that, so a busy pool cannot stall the import. */
export function progressOf({ db, clock, log }: Context<unknown, Database>, id: string): Progress {
  let writing: Promise<unknown> = Promise.resolve();
  return (processedRows) => {
    const data =
      processedRows === null ? { progressAt: null } : { processedRows, progressAt: new Date(clock.now()) };
    writing = writing
      .then(() => db.import.updateMany({ where: { id, status: 'ready' }, data }))
      .catch((error: unknown) => log.warn({ err: error }, 'an import’s progress could not be written'));
  };
}
