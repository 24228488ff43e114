import { setImmediate } from 'node:timers/promises';
import {
  Composer,
  type CST,
  type Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  Parser,
  type Scalar,
  type YAMLMap,
} from 'yaml';
import { MAX_DOCUMENT_LENGTH, MAX_NESTING } from './file-limits';
import { tooLarge, unreadable } from './source';

const TOO_LARGE =
  'A YAML file may have 8 MiB, with each alias counted as what it stands for. Split it, or convert it to JSON.';

export interface YamlDocuments {
  values: unknown[];
  /** The line on which an object or a list begins. */
  lineOf: (value: unknown) => number | undefined;
}

/** Parses all of a file's documents. The parser's own errors quote the file, so they are never passed on. */
export async function parseYaml(text: AsyncIterable<string>): Promise<YamlDocuments> {
  const lines = new LineCounter();
  const converter = new Converter(lines);
  const composer = new Composer({ intAsBigInt: true, uniqueKeys: false, logLevel: 'silent' });
  const values: unknown[] = [];
  for (const token of await tokensOf(await withinLimit(text), lines))
    for (const document of composer.next(token)) values.push(converter.convertDocument(document));
  for (const document of composer.end()) values.push(converter.convertDocument(document));
  return { values, lineOf: (value) => converter.lines.get(value) };
}

/** Reads the whole text first, so that a file which is too large is refused before the slow work starts. */
async function withinLimit(text: AsyncIterable<string>): Promise<string[]> {
  const pieces: string[] = [];
  let length = 0;
  for await (const piece of text) {
    if ((length += piece.length) > MAX_DOCUMENT_LENGTH) throw tooLarge(TOO_LARGE);
    pieces.push(piece);
  }
  return pieces;
}

async function tokensOf(pieces: string[], lines: LineCounter): Promise<CST.Token[]> {
  const parser = new Parser(lines.addNewLine);
  const tokens: CST.Token[] = [];
  let count = 0;
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(pieces.join(''))) {
    tokens.push(...parser.next(lexeme));
    if (parser.stack.length > MAX_NESTING) throw tooDeep(lines.lineStarts.length);
    if (++count % 10_000 === 0) await setImmediate();
  }
  return [...tokens, ...parser.end()];
}

function tooDeep(line: number): Error {
  return unreadable(`Line ${line} is nested more than ${MAX_NESTING} levels deep.`);
}

/** Turns nodes into plain values. The library's own conversion keeps no lines, and cannot limit the total size. */
class Converter {
  readonly lines = new Map<unknown, number>();
  private readonly anchors = new Map<string, { value: unknown; size: number }>();
  private size = 0;

  constructor(private readonly counter: LineCounter) {}

  convertDocument({ errors: [error], contents }: Document.Parsed): unknown {
    if (error) throw this.invalid(error.pos[0], 'Check its indentation, quotes and brackets.');
    return this.convert(contents);
  }

  private convert(node: unknown): unknown {
    if (isAlias(node)) {
      const target = this.anchors.get(node.source);
      if (!target) throw this.invalid(node.range?.[0], 'It has an alias with no anchor before it.');
      if ((this.size += target.size) > MAX_DOCUMENT_LENGTH) throw tooLarge(TOO_LARGE);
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
      if (own.has(name)) throw this.invalid(isScalar(key) ? key.range?.[0] : 0, 'It repeats a property.');
      own.set(name, this.convert(value));
    }
    // Of the objects that `<<` merges in, the earlier ones win.
    const merged = [own.get('<<') ?? []]
      .flat()
      .reverse()
      .flatMap((other) => Object.entries(other as object));
    own.delete('<<');
    return Object.fromEntries([...merged, ...own]);
  }

  private invalid(offset: number | undefined, advice: string): Error {
    return unreadable(`Line ${this.counter.linePos(offset ?? 0).line} is not valid YAML. ${advice}`);
  }
}

/** A number that would not be written back in the same way, such as 007 or 12e345, may be a key, so it stays text. */
function scalarValue({ value, source = '' }: Scalar): unknown {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value;
  const number = Number(value);
  return String(number) === source.replace(/(?<=\.\d*[1-9])0+$|\.0+$/, '') ? number : source;
}
