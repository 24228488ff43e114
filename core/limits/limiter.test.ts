import fc from 'fast-check';
import { expect, test } from 'vitest';
import { testClock } from '@/test/support/node';
import { MINUTE, SECOND } from '../clock';
import { UsageRecorder } from '../usage/usage-recorder';
import { Limiter } from './limiter';
import { SlidingWindow } from './sliding-window';

function limited(...limits) {
  const clock = testClock();
  const limiter = new Limiter(null, new UsageRecorder(null, clock), clock);
  const key = {
    bucketId: 'bucket',
    quota: null,
    rateLimits: limits.map((limit) => ({ windowMs: MINUTE, ...limit })),
  };
  return {
    clock,
    limiter,
    key,
    charge: (cost = 1) => limiter.charge(key, { now: clock.now(), cost, withPlan: true }),
  };
}

const traffic = fc.array(
  fc.record({ gap: fc.oneof(fc.nat(700), fc.nat(20 * SECOND)), cost: fc.integer({ min: 1, max: 3 }) }),
  { minLength: 50, maxLength: 200 },
);

test('against an exact log: never over the limit, and never refusing for what is over 1% too old', () => {
  fc.assert(
    fc.property(fc.integer({ min: 3, max: 30 }), traffic, (max, requests) => {
      const { clock, limiter, charge } = limited({ max });
      const passed = [];
      const spentIn = (ms) =>
        passed.reduce((sum, { at, cost }) => sum + (at > clock.now() - ms ? cost : 0), 0);
      for (const { gap, cost } of requests) {
        clock.advance(gap);
        limiter.sweep();
        if (charge(cost).refusal) expect(spentIn(1.01 * MINUTE) + cost).toBeGreaterThan(max);
        else passed.push({ at: clock.now(), cost });
        expect(spentIn(MINUTE)).toBeLessThanOrEqual(max);
      }
    }),
  );
});

test('a client that is steadily 2% under its limit is never refused', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 2000 }), fc.nat(MINUTE), (max, start) => {
      const { clock, charge } = limited({ max });
      clock.advance(start);
      let refused = 0;
      for (let sent = 0; sent < 3 * max + 5; sent++) {
        if (charge().refusal) refused++;
        clock.advance(MINUTE / (0.98 * max));
      }
      expect(refused).toBe(0);
    }),
  );
});

test('a request passes after its Retry-After, and not a second sooner', () => {
  fc.assert(
    fc.property(traffic, (requests) => {
      const { clock, charge } = limited({ max: 5 });
      for (const { gap, cost } of requests) {
        clock.advance(gap);
        const { retryAfterSeconds } = charge(cost);
        if (!retryAfterSeconds) continue;
        clock.advance((retryAfterSeconds - 1) * SECOND);
        expect(charge(cost).refusal).toBe('RATE_LIMITED');
        clock.advance(SECOND);
        expect(charge(cost).refusal).toBeNull();
      }
    }),
    { numRuns: 50 },
  );
});

test('at 10 a minute, one call every 30 seconds is never refused', () => {
  const { clock, charge } = limited({ max: 10 });
  for (let call = 0; call < 40; call++, clock.advance(30 * SECOND)) expect(charge().refusal).toBeNull();
});

test('a window’s memory does not grow with its limit', () => {
  const window = new SlidingWindow(MINUTE);
  for (let now = 0; now < 3 * MINUTE; now++) {
    window.advance(now);
    window.spend(now, 1);
  }
  expect(window.slots.length).toBeLessThanOrEqual(2 * 101);
});

test('what one limit refuses, the other is not charged for, and the tighter one is reported', () => {
  const { clock, charge } = limited({ max: 1, windowMs: SECOND }, { max: 3, fromPlan: true });
  const passes = [];
  for (let second = 0; second < 4; second++, clock.advance(SECOND))
    passes.push([charge(), charge()].filter((it) => !it.refusal).length);
  expect(passes).toEqual([1, 1, 1, 0]);
  expect(charge(0).rateLimit).toMatchObject({ limit: 3, remaining: 0 });
});

test('a key’s own limit starts from what it had spent under its plan', () => {
  const { key, charge } = limited({ max: 3, fromPlan: true });
  charge(3);
  key.rateLimits = [{ max: 4, windowMs: MINUTE }];
  expect([charge().refusal, charge().refusal]).toEqual([null, 'RATE_LIMITED']);
});

test('switching a limit to a shorter window and back resets nothing', () => {
  const { clock, key, charge } = limited({ max: 3 });
  const [original] = key.rateLimits;
  charge(2);
  clock.advance(10 * SECOND);
  key.rateLimits = [{ max: 3, windowMs: SECOND }];
  expect(charge().refusal).toBeNull();
  key.rateLimits = [original];
  expect(charge().refusal).toBe('RATE_LIMITED');
});

test('no run of edits to a key’s own limit resets its plan’s', () => {
  const { clock, key, charge } = limited({ max: 5, fromPlan: true });
  const [plan] = key.rateLimits;
  let passed = 0;
  for (let edit = 1; edit <= 20; edit++, clock.advance(2 * SECOND)) {
    key.rateLimits = [{ max: 100, windowMs: SECOND + edit }, plan];
    if (!charge().refusal) passed++;
  }
  expect(passed).toBe(5);
});

test('a watch-only limit flags exactly what an enforced one refuses', () => {
  fc.assert(
    fc.property(traffic, (requests) => {
      const [enforced, watching] = [limited({ max: 5 }), limited({ max: 5, watchOnly: true })];
      for (const { gap, cost } of requests) {
        for (const { clock } of [enforced, watching]) clock.advance(gap);
        expect(watching.charge(cost)).toMatchObject({
          refusal: null,
          wouldRefuse: enforced.charge(cost).refusal,
        });
      }
    }),
    { numRuns: 50 },
  );
});
