import { expect, onTestFinished, test, vi } from 'vitest';
import { ProgressMeter } from '../../src/cli/progress.ts';

test('a log gets few lines, with no control codes', () => {
  const written = [];
  const meter = new ProgressMeter({ write: (text) => written.push(text) }, false);
  for (let seconds = 0; seconds <= 100; seconds++)
    meter.update({ done: 2000 * seconds, failed: 3, total: 2e5, resumed: 0, seconds });
  meter.stop();
  expect(written).toHaveLength(6);
  expect(written[0]).toBe('4,000/200,000 done, 3 failed, 2,000/s, 98 s left\n');
});

test('a terminal gets a bar that fits, and is cleared', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const written = [];
  const meter = new ProgressMeter({ write: (text) => written.push(text), columns: 60 }, true);
  meter.update({ done: 50, failed: 1, total: 100, resumed: 0, seconds: 10 });
  vi.advanceTimersToNextTimer();
  meter.stop();
  expect(written).toEqual(['\r\x1b[K█████░░░░░ 50/100 done, 1 failed, 5.0/s, 10 s left', '\r\x1b[K']);
  expect(vi.getTimerCount()).toBe(0);
});
