import { expect, test, vi } from 'vitest';
import { createLog } from './log';

test('a key or a secret that reaches the logger by any path is masked', () => {
  const write = vi.spyOn(process.stderr, 'write').mockImplementation(() => true);
  const key = `sk_live_${'0123456789abcdef'.repeat(4)}`;
  createLog('info', ['the "master" key']).error(
    { err: new Error(`Bad ${key}`), note: 'the "master" key' },
    `two\nlines ${key}`,
  );
  const [[line]] = write.mock.calls;
  write.mockRestore();
  expect(JSON.parse(line)).toMatchObject({ level: 'error', note: '…', msg: 'two\nlines sk_live_012345678…' });
  expect(line).not.toContain('9abcdef');
});
