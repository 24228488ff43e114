import { isObject } from '@/core/base/input/is-object';
import { isSet } from '../rows/is-set';
import { plainName } from './column-names';

const HOLDER = /^(pagination|paging|pageinfo|meta|links)$/;
const MORE = /^(next(cursor|token|page|pagetoken|pageurl|url|link)?|position|cursor|hasmore|hasnextpage)$/;
const TOTAL = /^(total|totalcount|count)$/;
const PAGES = /^(totalpages|lastpage|pages)$/;

/** Whether the properties around a list of `rows` records say that it has other pages. */
export function isOnePage(fields: Record<string, unknown>, rows: number): boolean {
  const entries = Object.entries(fields).flatMap(([name, value]): [string, unknown][] =>
    HOLDER.test(plainName(name)) && isObject(value) ? Object.entries(value) : [[name, value]],
  );
  const named = (pattern: RegExp): unknown[] =>
    entries.filter(([name]) => pattern.test(plainName(name))).map(([, value]) => value);
  const totals = named(TOTAL).filter((value) => typeof value === 'number');
  // A file of several pages has the last one's properties, so a total is the better witness.
  if (totals.some((total) => total > rows)) return true;
  // A last page may still have a cursor.
  if (named(/^has(more|nextpage)$/).includes(false)) return false;
  if (named(MORE).some(isSet)) return true;
  return totals.length === 0 && named(PAGES).some((pages) => typeof pages === 'number' && pages > 1);
}
