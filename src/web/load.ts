import { availableParallelism } from 'node:os';
import type { History } from '../service/history.js';

export const SAMPLE_MS = 2000;
export const SAMPLE_COUNT = 150;

export interface Sample {
  /** The statements that ended since the sample before. */
  readonly statements: number;
  /** The process's share of all the machine's cores, from 0 to 1. */
  readonly cpu: number;
}

export const endedCount = ({ totals }: History): number =>
  totals.finished + totals.failed + totals.canceled + totals.timedOut;

export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** The last few minutes of load. */
export class LoadMeter {
  /** Oldest first. */
  readonly samples: Sample[] = [];
  readonly #timer: NodeJS.Timeout;

  constructor(history: History) {
    const read = (): [number, number, number] => [endedCount(history), cpuSeconds(), performance.now() / 1000];
    let before = read();
    this.#timer = setInterval(() => {
      const now = read();
      const cpu = Math.min(1, (now[1] - before[1]) / (now[2] - before[2]) / availableParallelism());
      if (this.samples.push({ statements: now[0] - before[0], cpu }) > SAMPLE_COUNT) this.samples.shift();
      before = now;
    }, SAMPLE_MS).unref();
  }

  stop(): void {
    clearInterval(this.#timer);
  }
}
