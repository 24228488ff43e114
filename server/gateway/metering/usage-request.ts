import type { IncomingMessage } from 'node:http';
import { fieldsOf } from '@/sdk/json';
import { pathReadings } from '@/sdk/path-readings';
import { type HttpRefusal, refusal } from '../../http/refusals';
import { type JsonMember, JsonMembers } from './json-members';

const MAX_REQUEST_BYTES = 32 * 2 ** 20;
const MAX_STREAM_MEMBERS = 16;

const TOO_LARGE = refusal('payload_too_large', 'A request for a completion can have at most 32 MiB.');
const COMPRESSED = refusal('bad_request', 'A request for a completion cannot be compressed.');
const NOT_JSON = refusal('bad_request', 'The body must be one JSON object, in UTF-8.');

export interface UsageRequest {
  body: Buffer;
  /** True if the gateway asked for the usage, and the client did not. */
  hidesUsage: boolean;
}

/**
 * Whether this may be one of OpenAI's two requests for a completion, whose streams report usage only when asked to. Its
 * Responses API and Anthropic's Messages API always report it, and refuse a request that asks.
 */
export function mayNeedUsageOption({ headers }: IncomingMessage, upstreamPath: string): boolean {
  if (!headers['transfer-encoding'] && !Number(headers['content-length'])) return false;
  return pathReadings(upstreamPath)?.some((reading) => /completions/i.test(reading)) ?? true;
}

/** Reads a request for a completion, and makes it ask for usage if it asks for a stream. `onStart` asks for the body. */
export function readUsageRequest(
  request: IncomingMessage,
  onStart: () => void,
): Promise<UsageRequest | HttpRefusal> {
  const { 'content-length': length, 'content-encoding': encoding = 'identity' } = request.headers;
  if (Number(length) > MAX_REQUEST_BYTES) return Promise.resolve(TOO_LARGE);
  if (encoding.toLowerCase() !== 'identity') return Promise.resolve(COMPRESSED);
  if (request.destroyed) return Promise.resolve(NOT_JSON);
  onStart();
  return new Promise((resolve) => {
    const editor = new UsageOptionEditor();
    let size = 0;
    const onData = (chunk: Buffer): void => {
      size += chunk.length;
      if (size <= MAX_REQUEST_BYTES) return editor.write(chunk);
      request.off('data', onData).off('end', onEnd);
      resolve(TOO_LARGE);
    };
    const onEnd = (): void => resolve(editor.end() ?? NOT_JSON);
    request
      .on('data', onData)
      .on('end', onEnd)
      .on('close', () => resolve(NOT_JSON));
  });
}

/**
 * Sets `stream_options.include_usage`, and leaves every other byte as it was. Servers differ on which of two members with
 * one name counts, and those written in Go ignore a name's case, so every such member is rewritten.
 */
export class UsageOptionEditor {
  /** A list of the chunks would take hundreds of times the body's size, if a client sent it a byte at a time. */
  private received = Buffer.alloc(0);
  private size = 0;
  private readonly members: JsonMember[] = [];
  private readonly json = new JsonMembers(
    (name) => isNamed(name, 'stream') || isNamed(name, 'stream_options'),
    (member) => this.members.length <= MAX_STREAM_MEMBERS && this.members.push(member),
  );

  write(chunk: Buffer): void {
    const size = this.size + chunk.length;
    if (size > this.received.length)
      this.received = Buffer.concat(
        [this.received],
        Math.max(size, Math.min(2 * this.size, MAX_REQUEST_BYTES)),
      );
    this.size += chunk.copy(this.received, this.size);
    this.json.write(chunk);
  }

  /** Returns undefined if the body is not one JSON object. */
  end(): UsageRequest | undefined {
    const { members } = this;
    if (!this.json.isOneObject || members.length > MAX_STREAM_MEMBERS) return undefined;
    const body = this.received.subarray(0, this.size);
    this.received = Buffer.alloc(0);
    // Servers written in Python also take 1 and "true" for true.
    const stream = members.find(
      ({ name, value }) => isNamed(name, 'stream') && value !== false && value !== null,
    );
    if (!stream) return { body, hidesUsage: false };

    const given = members.filter(({ name }) => isNamed(name, 'stream_options'));
    const options = fieldsOf(given.at(-1)?.value);
    const others = Object.entries(Array.isArray(options) ? {} : options).filter(
      ([name]) => !isNamed(name, 'include_usage'),
    );
    const member = `"stream_options":${JSON.stringify({ ...Object.fromEntries(others), include_usage: true })}`;
    const edits = given.length > 0 ? given : [{ start: stream.end, end: stream.end }];
    const text = Buffer.from(given.length > 0 ? member : `,${member}`);
    const pieces = edits.flatMap(({ start }, at) => [body.subarray(edits[at - 1]?.end ?? 0, start), text]);
    return {
      body: Buffer.concat([...pieces, body.subarray(edits.at(-1)?.end)]),
      hidesUsage: options.include_usage !== true,
    };
  }
}

/** Upper case also folds the long "ſ" into "S", as Go does. */
function isNamed(name: string, wanted: string): boolean {
  return name.toUpperCase() === wanted.toUpperCase();
}
