import { byColumn } from './table-lines';

const BAR = /[|│║]/;

/** What psql puts after a value that goes on in the next line, and what stands for it in the value. */
const CONTINUATIONS: Record<string, string | undefined> = { '+': '\n', '↵': '\n', '.': '', '…': '' };

export interface Cell {
  text: string;
  /** Set if the value goes on in the next line. */
  joiner?: string | undefined;
}

/** Splits the lines of a table in the way that the rule under its header shows. */
export class TableCells {
  readonly isMarkdown: boolean;
  readonly isBoxed: boolean;
  /** The terminal columns of the bars on both sides of each cell. Where there is no box, the outer ones are imagined. */
  private readonly bars: number[];

  constructor(rule: string) {
    const drawn = rule.trimEnd();
    this.isMarkdown = drawn.includes('|');
    const joints = Array.from(drawn.matchAll(/[^\s\-=─═]/g), ({ index }) => index);
    const indent = drawn.search(/\S/);
    this.isBoxed = !this.isMarkdown && joints[0] === indent;
    this.bars = this.isBoxed ? joints : [indent - 1, ...joints, drawn.length];
  }

  split(text: string): Cell[] {
    if (this.isMarkdown) return markdownCells(text);
    return this.byPosition(text) ?? this.bySeparator(text);
  }

  /** For a line that is not aligned with the rule. A bar in a value, as in `12|secret`, has no spaces around it. */
  bySeparator(text: string): Cell[] {
    const cells = ` ${text} `.split(/(?<=\s)[|│║](?=\s)/).map((cell) => ({ text: cell.trim() }));
    return this.isBoxed ? cells.slice(1, -1) : cells;
  }

  private byPosition(text: string): Cell[] | undefined {
    const { bars, isBoxed } = this;
    const columns = byColumn(text.trimEnd());
    const end = bars.at(-1) ?? 0;
    const drawn = isBoxed ? bars : bars.slice(1, -1);
    if (columns.length > end + Number(isBoxed) || !drawn.every((at) => BAR.test(columns[at] ?? '')))
      return undefined;
    const cells: Cell[] = [];
    for (let at = 1; at < bars.length; at++) {
      const [from, to] = [(bars[at - 1] ?? 0) + 1, (bars[at] ?? 0) - 1];
      const [before = ' ', after = ' '] = [columns[from], columns[to]];
      if (!' .…'.includes(before) || (after !== ' ' && !(after in CONTINUATIONS))) return undefined;
      const value = [columns.slice(from + 1, to)].flat().join('');
      cells.push({
        text: CONTINUATIONS[after] === '' ? value : value.trimEnd(),
        joiner: CONTINUATIONS[after],
      });
    }
    return cells;
  }
}

function markdownCells(text: string): Cell[] {
  return text
    .trim()
    .replace(/^\||(?<!\\)\|$/g, '')
    .split(/(?<!\\)\|/)
    .map((cell) => {
      const code = /^`([^`]*)`$/.exec(cell.trim())?.[1];
      return { text: code?.replaceAll('\\|', '|') ?? cell.trim().replace(/\\([|_*])/g, '$1') };
    });
}
