import { SkepError, UnsupportedError } from '../../types/errors.js';

/** The `try_` form of a function: NULL where its input is at fault. A refusal stays one. */
export const orNull =
  <Args extends unknown[], Result>(run: (...args: Args) => Result) =>
  (...args: Args): Result | null => {
    try {
      return run(...args);
    } catch (error) {
      if (error instanceof SkepError && !(error instanceof UnsupportedError)) return null;
      throw error;
    }
  };
