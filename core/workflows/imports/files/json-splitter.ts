import { MAX_ROW_LENGTH } from '../helpers/import-limits';
import { MAX_DOCUMENT_LENGTH } from './file-limits';
import type { Layout } from './json-layout';
import { lastRow, ROW_TOO_LONG } from './source';

const NAME_BEFORE = /"(\w+)"\s*:\s*$/;

export interface RecordText {
  line: number;
  text: string;
  list?: string | undefined;
  /** In an object of records, the text before the record, which has its property's name. */
  label?: string | undefined;
}

/** `envelope` is the text of an object whose lists have been replaced by null. It is empty if it was too long. */
export type Part = RecordText | { envelope: string } | { line: number; fault: string };

/** An object whose text is being collected. `depth` is that of its surroundings. */
interface Open {
  line: number;
  depth: number;
  text: string;
}

/**
 * Splits streamed JSON into the text of each record. The records are either the objects of a list, which may be
 * nested in an object, or a sequence of top-level objects. It is hand-written because streaming parsers do
 * not report the line on which a value began.
 */
export class JsonSplitter {
  private line = 1;
  private depth = 0;
  private inString = false;
  private escaped = false;
  /** A top-level object, which is a record unless a list is found in it. */
  private outer: (Open & { path: string[]; isEnvelope: boolean; tooLong?: boolean }) | undefined;
  /** `label` is undefined in a list, which has no property names. */
  private list: { name: string | undefined; label: string | undefined } | undefined;
  private record: Open | undefined;
  /** The end of the outer object's text. Slicing that text itself would copy all of it each time. */
  private tail = '';
  /** Set after a syntax error, because nothing that follows can be trusted to be a record. */
  stopped = false;

  /** `listOfEnvelopes` is for a top-level list whose objects may have lists of records. */
  constructor(
    private readonly layout: Layout,
    private readonly listOfEnvelopes: boolean,
  ) {}

  write(piece: string): Part[] {
    const parts: Part[] = [];
    let from = 0;
    const take = (to: number): string => piece.slice(from, (from = to));
    for (let at = 0; at < piece.length; at++) {
      const character = piece.charAt(at);
      if (this.inString) {
        if (character === '\n') return this.stop(parts, 'A string on this line is not closed.');
        this.inString = this.escaped || character !== '"';
        this.escaped = !this.escaped && character === '\\';
      } else if (character === '\n') {
        this.line++;
      } else if (!this.record && (this.list || !this.outer)) {
        this.collect(take(at));
        if (!this.passBetweenRecords(character))
          return this.stop(parts, 'Expected an object for each key, such as {"key": "…"}.');
        if (character === ']' || character === '}') from++;
      } else if (character === '"') {
        this.inString = true;
      } else if (character === '{' || character === '[') {
        this.depth++;
        if (this.record) continue;
        this.collect(take(at));
        this.openProperty(character);
      } else if (character === '}' || character === ']') {
        if (--this.depth === (this.record ?? this.outer)?.depth) parts.push(this.close(take(at + 1)));
        else if (!this.record) this.outer?.path.pop();
      }
    }
    this.collect(take(piece.length));
    const open = this.record ?? (this.outer?.isEnvelope ? undefined : this.outer);
    if (Math.max(open?.text.length ?? 0, this.list?.label?.length ?? 0) > MAX_ROW_LENGTH)
      return this.stop(parts, ROW_TOO_LONG, open?.line);
    return parts;
  }

  end(): Part[] {
    const fault = 'The file ends before its brackets are closed. Is it cut off?';
    const open = this.record ?? (this.outer?.isEnvelope ? undefined : this.outer);
    return this.depth === 0 ? [] : [{ line: open?.line ?? this.line, fault }];
  }

  private collect(text: string): void {
    const { record, list, outer } = this;
    if (record) record.text += text;
    else if (list?.label !== undefined) list.label += text;
    else if (outer && !list) {
      this.tail = (this.tail + text).slice(-200);
      if ((outer.text += text).length > MAX_DOCUMENT_LENGTH)
        Object.assign(outer, { text: '', tooLong: true });
    }
  }

  /** Returns false for a character that is not allowed between records. */
  private passBetweenRecords(character: string): boolean {
    const { line, list, layout } = this;
    const isKeyed = list?.label !== undefined;
    if (character === '{' && list) {
      this.record = { line, depth: this.depth++, text: '' };
    } else if (character === '{' && layout.holdsRecords({ path: [], opening: '{' })) {
      this.depth++;
      this.list = { name: undefined, label: '' };
    } else if (character === '{') {
      this.outer = { line, depth: this.depth++, text: '', path: [], isEnvelope: layout.isKong };
    } else if (character === '[' && this.depth === 0) {
      this.depth++;
      if (!this.listOfEnvelopes) this.list = { name: undefined, label: undefined };
    } else if (character === (isKeyed ? '}' : ']') && this.depth > 0) {
      [this.depth, this.list] = [this.depth - 1, undefined];
    } else if (isKeyed && character === '"') {
      this.inString = true;
    } else {
      return character === ',' || character.trim() === '' || (isKeyed && character === ':');
    }
    return true;
  }

  private openProperty(opening: string): void {
    const { outer } = this;
    if (!outer) return;
    const name = outer.path.length < 2 ? (NAME_BEFORE.exec(this.tail)?.[1] ?? '') : '';
    if (name && this.layout.holdsRecords({ path: [...outer.path, name], opening })) {
      Object.assign(outer, { isEnvelope: true, text: `${outer.text}null` });
      this.list = { name, label: opening === '{' ? '' : undefined };
    } else outer.path.push(name);
  }

  private close(rest: string): Part {
    const { record, list, outer } = this;
    if (record && list) {
      const { name, label } = list;
      this.record = undefined;
      list.label &&= '';
      return { line: record.line, text: record.text + rest, list: name, label };
    }
    this.outer = undefined;
    const text = (outer?.text ?? '') + rest;
    return outer?.isEnvelope
      ? { envelope: outer.tooLong ? '' : text }
      : { line: outer?.line ?? this.line, text };
  }

  private stop(parts: Part[], cause: string, line = this.line): Part[] {
    this.stopped = true;
    return [...parts, lastRow(line, cause)];
  }
}
