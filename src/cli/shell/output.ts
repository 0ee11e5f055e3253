// Results go to standard output. Everything else, the progress bar included, goes to standard error.
import { fstatSync } from 'node:fs';
import { codeOf } from '../../types/errors.js';
import { printable } from '../../types/printable.js';

const PROGRESS_DELAY_MS = 500;
const REDRAW_MS = 100;
const BAR_WIDTH = 30;
const PULSE_WIDTH = 6;
const CLEAR_LINE = '\r\x1b[K';

/** What reads the results has gone, as `head` does. */
export class PipeClosed extends Error {}

export interface Progress {
  /** From 0 to 1; 0 when unknown. */
  readonly fraction: number;
  readonly rows: number;
}

function barText({ fraction, rows }: Progress, elapsedMs: number): string {
  const filled = Math.floor(fraction * BAR_WIDTH);
  const span = BAR_WIDTH - PULSE_WIDTH;
  const start = span - Math.abs((Math.floor(elapsedMs / REDRAW_MS) % (2 * span)) - span);
  const bar = fraction > 0 ? '█'.repeat(filled) : '░'.repeat(start) + '█'.repeat(PULSE_WIDTH);
  const facts = [
    fraction > 0 && `${Math.floor(fraction * 100)}%`,
    `${(elapsedMs / 1000).toFixed(1)} s`,
    rows > 0 && `${rows.toLocaleString('en-US')} rows`,
    'Ctrl-C cancels',
  ];
  return [bar.padEnd(BAR_WIDTH, '░'), ...facts.filter(Boolean)].join('  ');
}

export class Output {
  readonly toTerminal: boolean = process.stdout.isTTY === true;
  /** Results in a terminal, or piped to a pager, share the screen with the bar. */
  readonly #sharesScreen = !fstatSync(1).isFile();
  #barShown = false;
  #quietSince = 0;

  constructor() {
    // A failed write reports to its callback.
    for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  }

  /** Resolves when the text is out, so a slow reader holds back the query. */
  async result(text: string): Promise<void> {
    if (text === '') return;
    if (this.#sharesScreen) this.#hideBar(Number.POSITIVE_INFINITY);
    const error = await new Promise<Error | null | undefined>((resolve) => process.stdout.write(text, resolve));
    if (this.#sharesScreen) this.#hideBar();
    if (error) throw codeOf(error) === 'EPIPE' ? new PipeClosed() : new Error(`Cannot write: ${error.message}`);
  }

  /** A message may quote data, so its controls are escaped too. */
  message(text: string): void {
    this.#hideBar();
    process.stderr.write(`${text.split('\t').map(printable).join('\t')}\n`);
  }

  /** Draws a bar whenever nothing has been printed for a while, until the returned function is called. */
  showProgress(progress: () => Progress): () => void {
    if (!process.stderr.isTTY || process.env.TERM === 'dumb') return () => undefined;
    const began = performance.now();
    this.#hideBar();
    const timer = setInterval(() => {
      if (performance.now() - this.#quietSince < PROGRESS_DELAY_MS) return;
      const text = barText(progress(), performance.now() - began);
      process.stderr.write(`\r${text.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
      this.#barShown = true;
    }, REDRAW_MS);
    return () => {
      clearInterval(timer);
      this.#hideBar();
    };
  }

  #hideBar(since: number = performance.now()): void {
    if (this.#barShown) process.stderr.write(CLEAR_LINE);
    this.#barShown = false;
    this.#quietSince = since;
  }
}
