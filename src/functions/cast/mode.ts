import type { Env } from '../declaration.js';

/** What a value that does not fit becomes: an error, Spark 3's NULL or wrapped number, or NULL. */
export type CastMode = 'ansi' | 'legacy' | 'try';

export const modeOf = (env: Env): CastMode => (env.ansi ? 'ansi' : 'legacy');

/** `attempt`, or `failure` where that made NULL of a value. */
export const orFail = (input: string, attempt: string, failure: string): string =>
  `coalesce(${attempt}, CASE WHEN ${input} IS NOT NULL THEN ${failure} END)`;
