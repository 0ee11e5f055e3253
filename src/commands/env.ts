import type { Env } from '../functions/declaration.js';
import { createEnv } from '../functions/env.js';
import type { StatementContext } from './session.js';

const clocks = new WeakMap<AbortSignal, bigint>();

/** Outside the analyzer only literals fold. A statement's clock stands still. */
export function envOf({ session, signal }: StatementContext): Env {
  const now = clocks.get(signal) ?? BigInt(Date.now()) * 1000n;
  clocks.set(signal, now);
  const { settings, user, database } = session;
  return createEnv({
    settings,
    user,
    database,
    now,
    fold: (expr) => (expr.kind === 'literal' ? expr.value : undefined),
  });
}
