import { peek } from './source';

const FENCE = /^```\w*[ \t]*$/gm;

/** A file that was copied from a chat or a wiki may still have the backticks around it. */
export async function unfenced(whole: AsyncIterable<string>): Promise<AsyncIterable<string>> {
  const [head, text] = await peek(whole, 100);
  return head.join('').trimStart().search(FENCE) === 0 ? withoutFence(text) : text;
}

/** Empties the lines of backticks, so that the others keep their numbers. */
async function* withoutFence(text: AsyncIterable<string>): AsyncIterable<string> {
  let [held, atLineStart] = ['', true];
  for await (const piece of text) {
    const all = held + piece;
    // The last line is held back while it is short enough to be the start of a fence.
    const lastLine = all.lastIndexOf('\n') + 1;
    const end = all.length - lastLine < 40 ? lastLine : all.length;
    held = all.slice(end);
    if (end === 0) continue;
    yield emptied(all.slice(0, end), atLineStart);
    atLineStart = end === lastLine;
  }
  yield emptied(held, atLineStart);
}

function emptied(text: string, atLineStart: boolean): string {
  return text.replace(FENCE, (fence, at: number) => (at > 0 || atLineStart ? '' : fence));
}
