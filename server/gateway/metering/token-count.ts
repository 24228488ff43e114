import { MAX_COST } from '@/core/checking/verification/verify-schemas';
import { fieldsOf } from '@/sdk/json';

/** OpenAI's two APIs and Anthropic's name the parts differently. Only Anthropic counts cached tokens apart from the input. */
const INPUT = ['input_tokens', 'prompt_tokens'];
const OUTPUT = ['output_tokens', 'completion_tokens'];
const CACHED = ['cache_creation_input_tokens', 'cache_read_input_tokens'];

/** Adds up what a response reports. A stream may report several times, with running totals that replace the earlier ones. */
export class TokenCount {
  private readonly latest = new Map<string, number>();
  /** Anthropic reports what it took to summarize a long context only among `iterations`. */
  private compaction = 0;

  /** Undefined if nothing was reported. */
  get tokens(): number | undefined {
    const { latest } = this;
    if (latest.size === 0) return undefined;
    const firstOf = (names: string[]): number => names.map((name) => latest.get(name)).find(Boolean) ?? 0;
    const parts = firstOf(INPUT) + firstOf(OUTPUT) + CACHED.reduce((sum, name) => sum + firstOf([name]), 0);
    return Math.min(Math.ceil(latest.get('total_tokens') ?? parts + this.compaction), MAX_COST);
  }

  /** `usage` is the value of a member of that name. */
  add(usage: unknown): void {
    const fields = fieldsOf(usage);
    for (const name of ['total_tokens', ...INPUT, ...OUTPUT, ...CACHED]) {
      const count = fields[name];
      if (typeof count === 'number' && count >= 0) this.latest.set(name, count);
    }
    if (!Array.isArray(fields.iterations)) return;
    this.compaction = fields.iterations
      .map(fieldsOf)
      .filter(({ type }) => type === 'compaction')
      .flatMap((iteration) => [...INPUT, ...OUTPUT, ...CACHED].map((name) => iteration[name]))
      .reduce<number>((sum, count) => sum + (typeof count === 'number' && count > 0 ? count : 0), 0);
  }

  /** OpenAI's Responses API wraps usage in `response`, and Anthropic's first event wraps it in `message`. */
  addEvent(event: unknown): void {
    const { usage, response, message } = fieldsOf(event);
    this.add(usage ?? fieldsOf(response).usage ?? fieldsOf(message).usage);
  }
}
