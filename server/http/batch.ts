import { setImmediate } from 'node:timers';

const waiting: (() => void)[] = [];

/**
 * Runs `task` once this turn of the event loop has read all its sockets, and after the
 * tasks already waiting. Under load, many requests are thus parsed together, checked together and answered
 * together, which keeps the processor's caches warm and wakes the peer less often. A lone request waits for nothing.
 */
export function inBatch(task: () => void): void {
  if (waiting.push(task) === 1) setImmediate(runWaiting);
}

function runWaiting(): void {
  for (const task of waiting) {
    try {
      task();
    } catch (error) {
      // It is reported as any uncaught error is, but the other requests in the batch are still served.
      queueMicrotask(() => {
        throw error;
      });
    }
  }
  waiting.length = 0;
}
