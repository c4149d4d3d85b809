import { showCount, showDuration } from '../results/display.ts';
import type { Progress } from '../sweep/collector.ts';

interface Output {
  write(text: string): unknown;
  readonly columns?: number;
}

const CLEAR_LINE = '\r\x1b[K';
const REDRAW_MS = 200;

/** A bar that redraws itself on a terminal; in a log, plain lines that grow ever rarer. */
export class ProgressMeter {
  readonly #output: Output;
  readonly #interactive: boolean;
  #timer?: NodeJS.Timeout;
  #latest?: Progress;
  #nextLine = 2;

  constructor(output: Output, interactive: boolean) {
    this.#output = output;
    this.#interactive = interactive;
  }

  update(progress: Progress): void {
    this.#latest = progress;
    if (this.#interactive) this.#timer ??= setInterval(() => this.#draw(), REDRAW_MS);
    else if (progress.seconds >= this.#nextLine && progress.done < progress.total) {
      this.#nextLine = progress.seconds + Math.min(progress.seconds, 60);
      this.#output.write(`${describeProgress(progress)}\n`);
    }
  }

  say(line: string): void {
    this.#output.write(`${this.#timer ? CLEAR_LINE : ''}${line}\n`);
  }

  stop(): void {
    if (!this.#timer) return;
    clearInterval(this.#timer);
    this.#output.write(CLEAR_LINE);
  }

  #draw(): void {
    const progress = this.#latest as Progress;
    const text = describeProgress(progress);
    // A line that wraps could not be cleared.
    const room = (this.#output.columns || 80) - 1;
    const width = room >= 100 ? 24 : 10;
    const filled = Math.round((width * progress.done) / Math.max(1, progress.total));
    const bar = room > width + text.length ? `${'█'.repeat(filled)}${'░'.repeat(width - filled)} ` : '';
    this.#output.write(CLEAR_LINE + (bar + text).slice(0, room));
  }
}

function describeProgress({ done, failed, total, resumed, seconds }: Progress): string {
  const counts = `${showCount(done)}/${showCount(total)} done, ${showCount(failed)} failed`;
  // The first second goes on starting up, and would promise hours.
  if (done === resumed || seconds < 1) return counts;
  const rate = (done - resumed) / seconds;
  return `${counts}, ${rate < 10 ? rate.toPrecision(2) : showCount(rate)}/s, ${showDuration((total - done) / rate)} left`;
}
