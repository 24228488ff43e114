import { randomUUID } from 'node:crypto';
import { HOUR } from '@/core/base/clock';
import type { RedisCharge } from './charge-script';
import type { RedisShards } from './redis-shards';

/**
 * Charges a dummy key on each primary with the same script that requests use, so that anything that would
 * fail a request also fails the probe. Its counter also detects data loss that does not drop the connection,
 * as behind a proxy that hides failovers.
 */
export class RedisProbe {
  private readonly id = randomUUID();
  private readonly counted = new Map<string, number>();

  constructor(
    private readonly shards: RedisShards,
    private readonly charge: (charge: RedisCharge) => Promise<number[]>,
  ) {}

  async run(): Promise<void> {
    await Promise.all(this.shards.primaries().map(({ address, tag }) => this.runOn(address, tag)));
  }

  private async runOn(address: string, tag: string): Promise<void> {
    const name = `keyward:probe:{${tag}}:${this.id}`;
    const known = this.counted.get(tag) ?? 0;
    // An expired counter is treated as data loss, which only causes the quotas in use to be read again.
    const chargeFrom = (count: number, fresh: boolean): Promise<number[]> =>
      this.charge({
        keys: [`${name}:rate`, `${name}:quota`],
        request: [
          'spend',
          false,
          1,
          1,
          true,
          false,
          [[1000, 1000, false, true]],
          false,
          [HOUR, false, count, count, fresh],
        ],
      });
    let [used] = await chargeFrom(known, known === 0);
    if (used === undefined) {
      this.shards.beginEpoch(address);
      [used = 0] = await chargeFrom(known, true);
    }
    this.counted.set(tag, used + 1);
  }
}
