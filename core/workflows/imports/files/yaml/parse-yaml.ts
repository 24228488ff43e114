import { setImmediate } from 'node:timers/promises';
import { Composer, type CST, type ErrorCode, Lexer, LineCounter, Parser } from 'yaml';
import { MAX_NESTING, MAX_YAML_LENGTH, MAX_YAML_TOKENS, wholeDocument } from '../file-limits';
import { tooLarge, unreadable } from '../source';
import { Converter, invalid, SYNTAX_ADVICE, TOO_LARGE } from './converter';

export interface YamlDocuments {
  values: unknown[];
  /** The line on which an object or a list begins. */
  lineOf: (value: unknown) => number | undefined;
}

/** Parses all of a file's documents. The parser's own errors quote the file, so they are never passed on. */
export async function parseYaml(text: AsyncIterable<string>): Promise<YamlDocuments> {
  const source = (await wholeDocument(text, MAX_YAML_LENGTH, TOO_LARGE)).join('');
  await assertFewTokens(source);
  const lines = new LineCounter();
  const converter = new Converter(lines);
  const composer = new Composer({ intAsBigInt: true, uniqueKeys: false, logLevel: 'silent' });
  stopAtFirstError(composer, lines);
  const values: unknown[] = [];
  for (const token of await tokensOf(source, lines))
    for (const document of composer.next(token)) values.push(converter.convertDocument(document));
  for (const document of composer.end()) values.push(converter.convertDocument(document));
  return { values, lineOf: (value) => converter.lines.get(value) };
}

/** Counting is much faster than parsing, and keeps nothing in memory. */
async function assertFewTokens(source: string): Promise<void> {
  const lexemes = new Lexer().lex(source);
  for (let count = 1; !lexemes.next().done; count++) {
    if (count > MAX_YAML_TOKENS)
      throw tooLarge('This YAML file has too many values. Split it, or convert it to JSON.');
    if (count % 100_000 === 0) await setImmediate();
  }
}

async function tokensOf(source: string, lines: LineCounter): Promise<CST.Token[]> {
  const parser = new Parser(lines.addNewLine);
  const tokens: CST.Token[] = [];
  let count = 0;
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(source)) {
    tokens.push(...parser.next(lexeme));
    if (parser.stack.length > MAX_NESTING) throw tooDeep(lines.lineStarts.length);
    if (++count % 10_000 === 0) await setImmediate();
  }
  return [...tokens, ...parser.end()];
}

/**
 * The composer would otherwise collect every error, which takes half a minute for a million commas. An unknown tag is
 * only a warning to it, but `!secret NAME` is not the key NAME.
 */
function stopAtFirstError(composer: Composer, lines: LineCounter): void {
  let first: Error | undefined;
  function onError(
    place: number | number[] | { offset: number },
    code: ErrorCode,
    _: string,
    isWarning?: boolean,
  ): void {
    const isTag = code === 'TAG_RESOLVE_FAILED';
    if (isWarning && !isTag) return;
    const [offset] = typeof place === 'object' && 'offset' in place ? [place.offset] : [place].flat();
    throw (first ??= invalid(
      lines,
      offset,
      isTag ? 'Replace its tag with the value that it stands for.' : SYNTAX_ADVICE,
    ));
  }
  Object.assign(composer, { onError });
}

function tooDeep(line: number): Error {
  return unreadable(`Line ${line} is nested more than ${MAX_NESTING} levels deep.`);
}
