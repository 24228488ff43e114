import { randomBytes } from 'node:crypto';
import { isOutage } from '@/core/base/database/failures';
import type { RuntimeParts } from '@/core/base/runtime-parts';
import { inTurn } from './in-turn';
import type { RequestEntry } from './request-entry';
import { requestIds } from './request-ids';
import { toRow } from './request-row';

/** Chunks are kept small, because serializing one blocks the event loop. */
const CHUNK_ROWS = 250;
/** With one write a second this is 2,000 rows a second. It does not apply once the buffer is half full. */
const CHUNKS_AT_A_TIME = 8;
/** Limits memory use while the database is unavailable. */
const MAX_WAITING_CHARACTERS = 16 * 1024 * 1024;

/**
 * Buffers logged requests until they are written. While the database is unavailable the buffer fills up, and
 * further requests are not logged.
 */
export class RequestLog {
  /** The number of buffered requests that the database rejected. */
  lost = 0;
  private entries: RequestEntry[] = [];
  private readonly chunks: { json: string; rows: number }[] = [];
  private characters = 0;
  private readonly idAt = requestIds(randomBytes(6).toString('hex'));

  constructor(private readonly parts: RuntimeParts) {}

  get hasRoom(): boolean {
    return this.characters < MAX_WAITING_CHARACTERS;
  }

  get waiting(): number {
    return this.chunks.reduce((total, { rows }) => total + rows, this.entries.length);
  }

  add(entry: RequestEntry): void {
    // Entries hold a client's text at full length, so only a few may accumulate while a write is hanging.
    if (this.entries.push(entry) >= CHUNK_ROWS) this.seal();
  }

  /**
   * Every key's log allowance resets at the start of the minute, so most rows arrive in one burst. Unless
   * `all` is true or the buffer is filling up, the burst is spread over several calls.
   */
  readonly write = inTurn(async (all: boolean): Promise<void> => {
    this.seal();
    const mayWait = !all && this.characters < MAX_WAITING_CHARACTERS / 2;
    for (const { json, rows } of this.chunks.slice(0, mayWait ? CHUNKS_AT_A_TIME : undefined)) {
      await this.insert(json).catch((error: unknown) => {
        if (isOutage(error)) throw error;
        // Drop the chunk. It would fail again, and keep every later request out of the log.
        this.lost += rows;
        this.parts.log.error({ err: error, rows }, 'the database rejected a part of the request log');
      });
      this.chunks.shift();
      this.characters -= json.length;
    }
  });

  private seal(): void {
    const { entries } = this;
    if (entries.length === 0) return;
    this.entries = [];
    const { masterKey } = this.parts.settings;
    const json = JSON.stringify(
      entries.map((entry) => toRow(entry, entry.id ?? this.idAt(entry.at), masterKey)),
    );
    this.chunks.push({ json, rows: entries.length });
    this.characters += json.length;
  }

  /** The rows already have their ids, so a chunk can safely be sent again if the response was lost. */
  private async insert(json: string): Promise<void> {
    await this.parts.sql(
      `INSERT INTO logged_requests (id, at, key_id, tenant_id, verdict, reason, management, api, method, path, ip, user_agent,
                                   units, status, duration_ms)
      SELECT id, to_timestamp(ms / 1000), key_id, tenant_id, verdict, reason, management, api, method, path, ip, user_agent,
             units, status, duration_ms
      FROM json_to_recordset($1::json) AS given (
        id uuid, ms float8, key_id uuid, tenant_id uuid, verdict text, reason text, management boolean,
        api text, method text, path text, ip text, user_agent text, units int, status int, duration_ms int)
      ON CONFLICT (id) DO NOTHING`,
      [json],
    );
  }
}
