/** A UUIDv7. Of two with the same time, the one with the higher `sequence` sorts later. */
export function requestId(ms: number, sequence: number, node: string): string {
  const time = Math.max(0, Math.floor(ms)).toString(16).padStart(12, '0');
  const order = (sequence % 2 ** 24).toString(16).padStart(6, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}-7${order.slice(0, 3)}-8${order.slice(3)}-${node}`;
}

/** Sorts after every request before this time, and before every other. */
export function firstIdAt(ms: number): string {
  return requestId(ms, 0, '0'.repeat(12));
}
