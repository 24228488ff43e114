import { DateTime, FixedOffsetZone, Info, type Zone } from 'luxon';
import { DATE_ORDERS, type ReadingOptions } from '../helpers/import-schemas';
import { asText, BadRow, isNever } from './cells';

/** A fast path for the format that most exports use. The general parser takes several times as long. */
const PLAIN_ISO = /^(2\d{3}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(\.\d{3})?(Z)?$/;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const COMPACT = /^(20\d\d)(\d\d)(\d\d)(?:t?(\d\d)(\d\d)(\d\d)(z|[+-]\d{4})?)?$/;
const TIME = /(?:t|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+)(?!\d))?)? ?(?:([ap])\.?m\.?)? ?(.*)$/s;
const OFFSET = /^(?:z|utc|gmt|(?:utc|gmt)?([+-])(\d\d?):?(\d\d)?(?: [a-z]+| \(.*\))?)$/;
const MONTHS = Info.months('long', { locale: 'en' }).map((name) => name.toLowerCase());

/**
 * The unit of a Unix time is detected from its size. The ranges exclude numbers that could be a duration or
 * could be in either of two units.
 */
const UNIX_UNITS = [
  { from: 9e8, to: 2.6e11, ms: 1000 },
  { from: 9e11, to: 2.6e14, ms: 1 },
  { from: 9e14, to: 1e17, ms: 1e-3 },
  { from: 9e17, to: 1e19, ms: 1e-6 },
];

const EXPECTED = 'Expected a date such as "2030-01-31", "31 Jan 2030 18:00" or a Unix time.';

type Day = Record<'year' | 'month' | 'day', number>;

/** Parses a date in any common format into an ISO time. A date without a time means 00:00. */
export function readDate(
  cells: Record<string, unknown>,
  field: string,
  options: ReadingOptions,
): string | undefined {
  const value = cells[field] === false ? undefined : asText(cells[field]);
  if (value === undefined) return undefined;
  if (typeof value !== 'string' || value.length > 100) throw new BadRow(field, EXPECTED);
  const [, day, clock, fraction = '.000', utc] = PLAIN_ISO.exec(value) ?? [];
  if (day && clock && (utc ?? !options.time_zone)) {
    const iso = `${day}T${clock}${fraction}Z`;
    // Only the day can overflow without making the date invalid.
    if (new Date(iso).getUTCDate() === Number(day.slice(8))) return iso;
  }
  const text = value.toLowerCase().replace(/\s+/g, ' ').replace(WEEKDAY, '');
  if (isNever(text)) return undefined;

  const spelled = text.replace(COMPACT, '$1-$2-$3t$4:$5:$6$7').replace(/t::$/, '');
  const time = /^\d+(\.\d+)?$/.test(spelled) ? fromUnix(Number(spelled)) : fromWords(spelled, options);
  if (typeof time === 'string') throw new BadRow(field, time);
  if (!(time >= 0 && time < Date.UTC(10_000, 0)))
    throw new BadRow(field, 'There is no such time between the years 1970 and 9999.');
  return new Date(time).toISOString();
}

/** Milliseconds since the epoch, or an error message. */
type Reading = number | string;

function fromUnix(number: number): Reading {
  const unit = UNIX_UNITS.find(({ from, to }) => number >= from && number < to);
  if (unit) return Math.round(number * unit.ms);
  return 'This number is not a Unix time. It may be a duration, or a spreadsheet’s count of days. Write it as a date, such as "2030-01-31".';
}

function fromWords(text: string, { date_order, time_zone }: ReadingOptions): Reading {
  const match = TIME.exec(text);
  const [, hours = '0', minutes = '0', seconds = '0', fraction = '0', half, zoneName = ''] = match ?? [];
  const date = text.slice(0, match?.index);
  const [day, other] = daysIn(date, date_order);
  if (!day) return date_order ? `${EXPECTED} Check that it matches the date_order option.` : EXPECTED;
  // Only digits and separators can be ambiguous, so this quotes nothing secret.
  if (other) {
    return `"${date}" could be ${inWords(day)} or ${inWords(other)}. Set the date_order option to dmy, mdy or ymd.`;
  }
  const zone = zoneName ? zoneOf(zoneName) : (time_zone ?? FixedOffsetZone.utcInstance);
  if (!zone)
    return 'A time zone abbreviation can be ambiguous. Write its offset, such as "+01:00", or "UTC".';
  if (half && Number(hours) > 12) return EXPECTED;
  const time = {
    hour: half ? (Number(hours) % 12) + (half === 'p' ? 12 : 0) : Number(hours),
    minute: Number(minutes),
    second: Number(seconds),
    millisecond: Number(fraction.padEnd(3, '0').slice(0, 3)),
  };
  return DateTime.fromObject({ ...day, ...time }, { zone }).toMillis();
}

/** Every day that the text could name. */
function daysIn(text: string, chosen: ReadingOptions['date_order']): Day[] {
  const parts = text
    .replace(/(?<=\d)(st|nd|rd|th)\b/, '')
    .split(/[ ,./-]+/)
    .filter(Boolean);
  if (parts.length !== 3) return [];
  const named = parts.findIndex((part) => /^[a-z]{3,}$/.test(part));
  let orders: readonly string[] = chosen ? [chosen] : DATE_ORDERS;
  if (named === 0) orders = ['mdy'];
  else if (/^\d{4}$/.test(parts[0] ?? '')) orders = ['ymd'];
  else if (named === 1 && (chosen !== 'ymd' || parts[2]?.length === 4)) orders = ['dmy'];

  const days = orders.flatMap((order) => {
    const [year = '', month = '', day = ''] = ['y', 'm', 'd'].map((letter) => parts[order.indexOf(letter)]);
    if (!/^(\d\d){1,2}$/.test(year) || !/^\d\d?$/.test(day) || !/^(\d\d?|[a-z]{3,})$/.test(month)) return [];
    const found = {
      year: Number(year.padStart(4, '20')),
      month: named === -1 ? Number(month) : MONTHS.findIndex((name) => name.startsWith(month)) + 1,
      day: Number(day),
    };
    const exists =
      new Date(Date.UTC(found.year, found.month - 1, found.day)).getUTCMonth() + 1 === found.month;
    return exists ? [found] : [];
  });
  return [...new Map(days.map((day) => [`${day.year} ${day.month} ${day.day}`, day])).values()];
}

function zoneOf(name: string): Zone | undefined {
  const match = OFFSET.exec(name);
  if (!match) return undefined;
  const [, sign = '+', hours = '0', minutes = '0'] = match;
  if (Number(hours) > 14 || Number(minutes) > 59) return undefined;
  return FixedOffsetZone.instance((sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)));
}

function inWords({ year, month, day }: Day): string {
  return `${day} ${MONTHS[month - 1]?.replace(/^./, (first) => first.toUpperCase()) ?? ''} ${year}`;
}
