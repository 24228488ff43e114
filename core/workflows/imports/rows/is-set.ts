/** Whether a value says anything. An empty list or object does not, and neither does `false`. */
export function isSet(value: unknown): boolean {
  if (value === undefined || value === null || value === false || value === '') return false;
  if (typeof value === 'string') return !/^(\[\s*\]|\{\s*\}|false|f)$/i.test(value);
  return typeof value !== 'object' || Object.keys(value).length > 0;
}
