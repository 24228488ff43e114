import { KeywardError } from '@/core/base/errors';
import { counted } from '@/core/base/input/words';
import { MAX_COLUMNS, plainName, snakeName } from './column-names';
import type { Loss } from './fate-schemas';

const OTHERS = {
  name: 'others',
  description: 'The file has more kinds of limits than can be listed. None of them applies.',
};

/** Collects what a file's keys had that Keyward cannot keep, and counts the keys that each loss affects. */
export class Losses {
  private readonly known = new Map<string, { description: string; column: string; keys: number }>();
  private readonly names = new Map<string, string>();

  /** Makes a loss known, and returns the name by which it is counted and accepted. */
  describe(title: string, description: string, column = title): string {
    let name = this.names.get(title);
    if (name) return name;
    const isFull = this.names.size >= MAX_COLUMNS;
    name = isFull ? OTHERS.name : snakeName(title);
    if (!isFull) this.names.set(title, name);
    if (!this.known.has(name))
      this.known.set(name, {
        description: isFull ? OTHERS.description : description,
        column: plainName(column),
        keys: 0,
      });
    return name;
  }

  count(names: string[] | undefined, keys = 1): void {
    for (const name of new Set(names)) {
      const loss = this.known.get(name);
      if (loss) loss.keys += keys;
    }
  }

  /** Whether a column holds something that a key loses. */
  affects(header: string): boolean {
    return [...this.known.values()].some(({ column, keys }) => keys > 0 && column === plainName(header));
  }

  list(): Loss[] {
    return [...this.known]
      .filter(([, { keys }]) => keys > 0)
      .map(([name, { description, keys }]) => ({ name, description, keys, accepted: false }));
  }
}

/** Marks the losses that the `accept_losses` option names. */
export function withAccepted(losses: Loss[], names: string[] = []): Loss[] {
  const given = new Set(names.map(plainName));
  return losses.map((loss) => ({
    ...loss,
    accepted: loss.accepted || given.has('all') || given.has(plainName(loss.name)),
  }));
}

/** The error for an import with losses that the user has not accepted, if it has any. */
export function unacceptedLosses(losses: Loss[]): KeywardError | undefined {
  const open = losses.filter(({ accepted }) => !accepted);
  if (open.length === 0) return undefined;
  const details = open.map(({ name, keys, description }) => ({
    field: 'accept_losses',
    message: `${name} (${counted(keys, 'key')}): ${description}`,
  }));
  return new KeywardError(
    'VALIDATION_ERROR',
    `Nothing was imported, because Keyward cannot keep all that these keys had. To import them anyway, set the accept_losses option to "${losses.map(({ name }) => name).join()}".`,
    { details },
  );
}
