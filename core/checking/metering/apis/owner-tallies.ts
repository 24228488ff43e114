import { shardOf } from '../count-rows';
import type { ApiSample } from './api-counts';

const SAMPLED_ONE_IN = 10;

interface OwnerTally {
  ownerId: string;
  api: string;
  requests: number;
  errors: number;
  units: number;
  /** The same owner's tally for another API. */
  previous: OwnerTally | undefined;
}

/** Counts each owner's requests to each API. */
export class OwnerTallies {
  private tallies: OwnerTally[] = [];
  private newest = new Map<string, OwnerTally>();

  get size(): number {
    return this.tallies.length;
  }

  add({ ownerId, api, status, units }: ApiSample): void {
    if (ownerId === null) return;
    const previous = this.newest.get(ownerId);
    let tally = previous;
    while (tally && tally.api !== api) tally = tally.previous;
    if (!tally) {
      tally = { ownerId, api, requests: 0, errors: 0, units: 0, previous };
      this.newest.set(ownerId, tally);
      this.tallies.push(tally);
    }
    tally.requests++;
    if (status !== null && status >= 400) tally.errors++;
    tally.units += units;
  }

  /**
   * Keeps one in ten of the tallies that have few requests, and multiplies those by ten. Each owner's sums stay right on
   * average, and the busiest owners' stay exact. Call `clear` before adding any more.
   */
  sample(): void {
    let turn = Math.floor(Math.random() * SAMPLED_ONE_IN);
    const kept: OwnerTally[] = [];
    for (const tally of this.tallies) {
      if (tally.requests < SAMPLED_ONE_IN) {
        if (turn++ % SAMPLED_ONE_IN !== 0) continue;
        for (const figure of ['requests', 'errors', 'units'] as const) tally[figure] *= SAMPLED_ONE_IN;
      }
      kept.push(tally);
    }
    this.tallies = kept;
  }

  /** Rows of `pending_api_owners`, one for each shard, as JSON objects that are separated by commas. */
  toRows(hour: number): string {
    const shards: OwnerTally[][] = [];
    for (const tally of this.tallies) (shards[shardOf(tally.ownerId)] ??= []).push(tally);
    return shards.flatMap((tallies, shard) => toRow(tallies, shard, hour)).join();
  }

  clear(): void {
    this.tallies = [];
    this.newest = new Map();
  }
}

function toRow(tallies: OwnerTally[], shard: number, hour: number): string {
  const column = (read: (tally: OwnerTally) => string | number): string => `"{${tallies.map(read).join()}}"`;
  const apis = [...new Set(tallies.map(({ api }) => api))];
  return `{"shard":${shard},"hour":${hour},"apis":${JSON.stringify(apis)},
    "api_numbers":${column((tally) => apis.indexOf(tally.api) + 1)},
    "owner_ids":${column((tally) => tally.ownerId)},
    "requests":${column((tally) => tally.requests)},
    "errors":${column((tally) => tally.errors)},
    "units":${column((tally) => tally.units)}}`;
}
