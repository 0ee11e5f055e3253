import { isAnsi } from '../config/dialect.js';
import { timeZone } from '../config/settings/sql.js';
import type { Expr } from '../plan/expr.js';
import { SkepError } from '../types/errors.js';
import type { Declaration, Env } from './declaration.js';
import { invoke } from './invoke.js';
import { findBuiltin } from './registry.js';

export function builtin(name: string): Declaration {
  const declaration = findBuiltin(name);
  if (!declaration) throw new SkepError('INTERNAL_ERROR', `The built-in ${name} is not declared.`);
  return declaration;
}

export function createEnv(base: Pick<Env, 'settings' | 'now' | 'user' | 'database' | 'fold'>): Env {
  const { settings, now, user, database, fold } = base;
  const env: Env = {
    settings,
    now,
    user,
    database,
    fold,
    ansi: isAnsi(settings),
    zone: settings.get(timeZone),
    call: (name: string, ...args: Expr[]): Expr => invoke(builtin(name), { name, args }, env),
  };
  return env;
}
