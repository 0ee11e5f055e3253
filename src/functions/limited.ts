// Callbacks whose cost their input does not bound: backtracking regular expressions and XPath.
import { createContext, Script } from 'node:vm';
import { patternTimeout } from '../config/settings/text.js';
import { SkepError } from '../types/errors.js';
import type { Row } from '../types/value.js';
import { type Callback, callback } from './callback.js';
import type { Env } from './declaration.js';

/** The time allowed grows with the text, so that long documents are no fault. */
const CHARACTERS_PER_ALLOWANCE = 1_000_000;

let runner: { script: Script; context: { work?: () => unknown } } | undefined;

function runWithin<T>(milliseconds: number, work: () => T): T {
  runner ??= { script: new Script('work()'), context: createContext({}) };
  runner.context.work = work;
  try {
    return runner.script.runInContext(runner.context, { timeout: milliseconds });
  } catch (error) {
    if ((error as { code?: string }).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    const detail = `A pattern took over ${milliseconds} ms on one batch of rows. Simplify it, or raise ${patternTimeout.key}.`;
    throw new SkepError('QUERY_CANCELLED.PATTERN_TIMEOUT', detail, { sqlState: '57014' });
  } finally {
    runner.context.work = undefined;
  }
}

/** A callback that is stopped when it takes too long on a chunk of rows. Its first argument is the text. */
export function limitedCallback(env: Env, name: string, definition: Callback): (...args: string[]) => string {
  const timeout = Math.ceil(env.settings.get(patternTimeout));
  const guard = <T>(work: () => T, rows: readonly Row[]): T => {
    const characters = rows.reduce((sum, [text]) => sum + (typeof text === 'string' ? text.length : 0), 0);
    return runWithin(Math.ceil(timeout * Math.max(1, characters / CHARACTERS_PER_ALLOWANCE)), work);
  };
  return callback(`${name}_${timeout}`, timeout > 0 ? { ...definition, guard } : definition);
}
