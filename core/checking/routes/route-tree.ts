/** One place in a tree of paths. The maps of values are by method, where '' stands for every method. */
interface Branch<Value> {
  literal: Map<string, Branch<Value>>;
  /** The segments with parameters, most literal first. `{id}.json` has the parts '' and '.json'. */
  patterns: { parts: string[]; branch: Branch<Value> }[];
  here: Map<string, Value[]>;
  below: Map<string, Value[]>;
}

/**
 * How far a final `*` reaches. With `below`, `/docs/*` needs a segment after `/docs`. With `parent`, it also matches
 * `/docs` if that has no route of its own, and with `always`, even if it has.
 */
export type WildcardReach = 'below' | 'parent' | 'always';

/** Finds the most specific route for a path, in a time that does not grow with the number of ordinary routes. */
export class RouteTree<Value> {
  private readonly root = newBranch<Value>();

  add(method: string | undefined, segments: readonly string[], value: Value): void {
    const hasWildcard = segments.at(-1) === '*';
    const branch = (hasWildcard ? segments.slice(0, -1) : segments).reduce(branchFor<Value>, this.root);
    const values = hasWildcard ? branch.below : branch.here;
    values.set(method ?? '', [...(values.get(method ?? '') ?? []), value]);
  }

  /** Returns several values only if they were added for the same method and path. */
  find(method: string, segments: readonly string[], reach: WildcardReach): Value[] | undefined {
    return search(this.root, method, segments, 0, reach);
  }
}

function search<Value>(
  branch: Branch<Value>,
  method: string,
  segments: readonly string[],
  at: number,
  reach: WildcardReach,
): Value[] | undefined {
  const segment = segments[at];
  if (segment === undefined) {
    const here = forMethod(branch.here, method);
    // "/*" covers a whole API, and so also its root.
    const below = reach !== 'below' || at === 0 ? forMethod(branch.below, method) : undefined;
    return here && below && reach === 'always' && at > 0 ? [...here, ...below] : (here ?? below);
  }
  const literal = branch.literal.size > 0 ? branch.literal.get(segment) : undefined;
  let found = literal && search(literal, method, segments, at + 1, reach);
  for (const pattern of branch.patterns)
    found ??= fits(pattern.parts, segment)
      ? search(pattern.branch, method, segments, at + 1, reach)
      : undefined;
  return found ?? forMethod(branch.below, method);
}

function newBranch<Value>(): Branch<Value> {
  return { literal: new Map(), patterns: [], here: new Map(), below: new Map() };
}

function branchFor<Value>({ literal, patterns }: Branch<Value>, segment: string): Branch<Value> {
  const parts = segment.split(/\{[^{}]*\}/);
  const same = (other: string[]): boolean => other.join('{}') === parts.join('{}');
  const known = parts.length === 1 ? literal.get(segment) : patterns.find((each) => same(each.parts))?.branch;
  if (known) return known;
  const branch = newBranch<Value>();
  if (parts.length === 1) literal.set(segment, branch);
  else {
    patterns.push({ parts, branch });
    patterns.sort((a, b) => bySpecificity(a.parts, b.parts));
  }
  return branch;
}

/** A tie is broken by the text, so that the order in which routes were listed never matters. */
function bySpecificity(a: string[], b: string[]): number {
  const longer = b.join('').length - a.join('').length || b.length - a.length;
  return longer || (a.join('{}') < b.join('{}') ? -1 : 1);
}

/** Servers answer HEAD with their handler for GET. */
function forMethod<Value>(values: Map<string, Value[]>, method: string): Value[] | undefined {
  if (values.size === 0) return undefined;
  return values.get(method) ?? (method === 'HEAD' ? values.get('GET') : undefined) ?? values.get('');
}

/** Whether a segment has these literal parts in order, with at least one character between each two. */
function fits(parts: string[], segment: string): boolean {
  const first = parts[0] ?? '';
  const last = parts.at(-1) ?? '';
  if (!segment.startsWith(first) || !segment.endsWith(last)) return false;
  let end = first.length;
  for (let at = 1; at < parts.length - 1; at++) {
    const part = parts[at] ?? '';
    const start = segment.indexOf(part, end + 1);
    if (start <= end) return false;
    end = start + part.length;
  }
  return end < segment.length - last.length;
}
