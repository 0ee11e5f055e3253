import { SkepError } from '../types/errors.js';

export const limitError = (what: string, key: string): SkepError =>
  new SkepError('LIMIT_EXCEEDED', `${what} The limit is set by ${key}.`, { sqlState: '54000' });

/** Node fires a timer at once when its delay does not fit 31 bits, which a time-out of 25 days does not. */
export const timerDelay = (ms: number): number => Math.min(Math.max(0, ms), 2 ** 31 - 1);
