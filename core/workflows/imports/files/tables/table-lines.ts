import { counted } from '@/core/base/input/words';

/** The line under a header or around a table, in ASCII or in box-drawing characters. */
export function isRule(text: string): boolean {
  return /^[\s|+:=\-\u2500-\u257F]+$/.test(text) && /[-=─═]{3}|\|\s*:?-+:?\s*\|/.test(text);
}

/** The number of rows that a footer of psql or mysql states, in any language. */
export function footerCount(text: string): number | undefined {
  const [, psql, mysql] = /^(?:\((\d+) ?\p{L}+\)$|(\d+) rows? in set\b)/u.exec(text.trim()) ?? [];
  return (psql ?? mysql) ? Number(psql ?? mysql) : undefined;
}

export function wrongCount(stated: number, found: number): string {
  return `This says that the table has ${counted(stated, 'row')}, but it has ${found.toLocaleString('en')}. If you added or removed rows yourself, remove this line.`;
}

const WIDE =
  /[\u1100-\u115F\u2E80-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFE30-\uFE6F\uFF00-\uFF60\uFFE0-\uFFE6\u{20000}-\u{3FFFD}\p{Emoji_Presentation}]/u;

/** A line's text by terminal column. A wide character fills two, and a combining mark shares its letter's. */
export function byColumn(text: string): string | string[] {
  if (/^[ -~\u00A0-\u02FF\u2500-\u257F]*$/.test(text)) return text;
  return (text.match(/[^][\p{Mn}\p{Me}\p{Cf}]*/gu) ?? []).flatMap((it) => (WIDE.test(it) ? [it, ''] : it));
}
