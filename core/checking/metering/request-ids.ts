import { uuidTime } from '@/core/base/uuid-time';

const THREE_DIGITS = Array.from({ length: 4096 }, (_, value) => value.toString(16).padStart(3, '0'));

/** Generates UUIDv7s. If two have the same time, the later one sorts later. `node` is 12 hex digits. */
export function requestIds(node: string): (ms: number) => string {
  let sequence = 0;
  let [lastMs, time] = [NaN, ''];
  return (ms) => {
    // Formatting the time in hex is the expensive part, and many requests share a millisecond.
    if (ms !== lastMs) [lastMs, time] = [ms, uuidTime(ms)];
    const id = `${time}-7${THREE_DIGITS[sequence >> 12] ?? ''}-8${THREE_DIGITS[sequence & 4095] ?? ''}-${node}`;
    sequence = (sequence + 1) % 2 ** 24;
    return id;
  };
}

/**
 * Returns an id that sorts after every request before this time, and before every request from this time on.
 */
export function firstIdAt(ms: number): string {
  return requestIds('0'.repeat(12))(ms);
}
