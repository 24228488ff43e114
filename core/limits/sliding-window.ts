const SLOTS = 100;

/**
 * What was spent in the last `windowMs`. Spending is grouped into slots of 1% of the window, and a slot is
 * released one window after its latest request. So nothing is released early, nothing is held more than 1%
 * too long, and memory does not grow with the limit.
 */
export class SlidingWindow {
  used = 0;
  private readonly slots: { lastAt: number; count: number }[] = [];

  constructor(readonly windowMs: number) {}

  /** A window of another length that starts with what this one remembers. */
  resized(windowMs: number): SlidingWindow {
    const window = new SlidingWindow(windowMs);
    for (const { lastAt, count } of this.slots) window.spend(lastAt, count);
    return window;
  }

  advance(now: number): void {
    for (let oldest = this.slots[0]; oldest && oldest.lastAt + this.windowMs <= now; oldest = this.slots[0]) {
      this.used -= oldest.count;
      this.slots.shift();
    }
  }

  spend(now: number, cost: number): void {
    const slotMs = this.windowMs / SLOTS;
    const newest = this.slots[this.slots.length - 1];
    if (newest && Math.floor(newest.lastAt / slotMs) === Math.floor(now / slotMs)) {
      newest.lastAt = now;
      newest.count += cost;
    } else {
      this.slots.push({ lastAt: now, count: cost });
    }
    this.used += cost;
  }

  /** Milliseconds until at least `amount` has been released, or a whole window if that much is not held. */
  timeToRelease(amount: number, now: number): number {
    let released = 0;
    for (const { lastAt, count } of this.slots) {
      released += count;
      if (released >= amount) return lastAt + this.windowMs - now;
    }
    return this.windowMs;
  }
}
