import {
  type Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  type LineCounter,
  type Scalar,
  type YAMLMap,
} from 'yaml';
import { isObject } from '@/core/base/input/is-object';
import { MAX_YAML_LENGTH } from '../file-limits';
import { tooLarge, unreadable } from '../source';

export const TOO_LARGE =
  'A YAML file may have 4 MiB, with each alias counted as what it stands for. Split it, or convert it to JSON.';

export const SYNTAX_ADVICE =
  'Check its quotes and brackets, and that it is indented with plain spaces, not tabs or no-break spaces.';

export function invalid(lines: LineCounter, offset: number | undefined, advice: string): Error {
  return unreadable(`Line ${lines.linePos(offset ?? 0).line} cannot be read as YAML. ${advice}`);
}

/** Turns nodes into plain values. The library's own conversion keeps no lines, and cannot limit the total size. */
export class Converter {
  readonly lines = new Map<unknown, number>();
  private readonly anchors = new Map<string, { value: unknown; size: number }>();
  private size = 0;

  constructor(private readonly counter: LineCounter) {}

  convertDocument({ errors: [error], contents }: Document.Parsed): unknown {
    if (error) throw invalid(this.counter, error.pos[0], SYNTAX_ADVICE);
    return this.convert(contents);
  }

  private convert(node: unknown): unknown {
    if (isAlias(node)) {
      const target = this.anchors.get(node.source);
      if (!target) throw invalid(this.counter, node.range?.[0], 'It has an alias with no anchor before it.');
      if ((this.size += target.size) > MAX_YAML_LENGTH) throw tooLarge(TOO_LARGE);
      return target.value;
    }
    if (!isScalar(node) && !isSeq(node) && !isMap(node)) return null;
    const before = this.size++;
    let value: unknown;
    if (isScalar(node)) {
      this.size += node.source?.length ?? 0;
      value = scalarValue(node);
    } else {
      value = isSeq(node) ? node.items.map((item) => this.convert(item)) : this.convertMap(node);
      this.lines.set(value, this.counter.linePos(node.range?.[0] ?? 0).line);
    }
    if (node.anchor) this.anchors.set(node.anchor, { value, size: this.size - before });
    return value;
  }

  private convertMap(node: YAMLMap): object {
    const own = new Map<string, unknown>();
    for (const { key, value } of node.items) {
      const name = String(this.convert(key));
      if (own.has(name))
        throw invalid(this.counter, isScalar(key) ? key.range?.[0] : 0, 'It repeats a property.');
      own.set(name, this.convert(value));
    }
    // Of the objects that `<<` merges in, the earlier ones win.
    const merged = [own.get('<<') ?? []]
      .flat()
      .reverse()
      .flatMap((other) => (isObject(other) ? Object.entries(other) : []));
    own.delete('<<');
    return Object.fromEntries([...merged, ...own]);
  }
}

/** A number that would not be written back in the same way, such as 007 or 12e345, may be a key, so it stays text. */
function scalarValue({ value, source = '' }: Scalar): unknown {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
  const number = typeof value === 'number' || typeof value === 'bigint' ? Number(value) : undefined;
  const decimals = /^-?\d+\.(\d{1,20})$/.exec(source)?.[1]?.length;
  return (decimals ? number?.toFixed(decimals) : String(number)) === source ? number : source;
}
