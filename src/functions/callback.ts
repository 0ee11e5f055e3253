// JavaScript functions that DuckDB calls, for what its SQL cannot say. They run on the event loop, a chunk of
// rows at a time, so their cost must be bounded by the size of their input.
import { createHash } from 'node:crypto';
import { physicalType } from '../sql/duckdb.js';
import type { DataType } from '../types/data-type.js';
import type { Row, Value } from '../types/value.js';

export interface Callback {
  readonly params: readonly DataType[];
  readonly returns: DataType;
  /** It is given NULLs too. Otherwise a NULL argument makes the result NULL. */
  readonly takesNulls?: boolean;
  readonly volatile?: boolean;
  /** It throws for no input, so DuckDB may compute it for values that the query never reaches. */
  readonly neverFails?: boolean;
  /** Wraps the work on each chunk of rows, to bound its time. */
  readonly guard?: <T>(work: () => T, rows: readonly Row[]) => T;
  /** Annotate the parameters as types/value.ts says. A thrown SkepError fails the query with its class. */
  readonly run: (...args: never[]) => Value;
}

const callbacks = new Map<string, Callback>();

/** Finds the callbacks that a piece of SQL uses. */
export const CALLBACK_NAME = /\bskep_js_\w+/g;

/**
 * DuckDB assumes that a callback cannot fail: it runs one ahead of the filter that guards it, and on a column's whole
 * dictionary. It does neither once an argument passes through something that it knows can fail, such as a slice.
 */
const fallible = (sql: string): string => (/^('[^']*'|\d+|true|false)$/.test(sql) ? sql : `[${sql}][1:1][1]`);

/**
 * Makes a callback known and returns a template that calls it. A name and its types stand for one behaviour for
 * the life of the process, so `run` must take all else it depends on (a zone, a pattern) as arguments.
 */
export function callback(name: string, definition: Callback): (...args: string[]) => string {
  let sqlName: string | undefined;
  return (...args) => {
    sqlName ??= register(name, definition);
    const passed = definition.neverFails || definition.volatile ? args : args.map(fallible);
    const typedArgs = passed.map((arg, i) => `CAST(${arg} AS ${physicalType(definition.params[i] as DataType)})`);
    return `${sqlName}(${typedArgs.join(', ')})`;
  };
}

function register(name: string, definition: Callback): string {
  const types = createHash('sha1').update(JSON.stringify([definition.params, definition.returns]));
  const sqlName = `skep_js_${name}_${types.digest('hex').slice(0, 12)}`;
  if (!callbacks.has(sqlName)) callbacks.set(sqlName, definition);
  return sqlName;
}

export const findCallback = (sqlName: string): Callback | undefined => callbacks.get(sqlName);
