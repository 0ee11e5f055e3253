import type { Field } from '../types/data-type.js';
import { toJs } from '../types/js-value.js';
import type { JsValue } from '../types/user-code.js';
import type { Row as Values } from '../types/value.js';

/**
 * A row, which reads by name (`row.age`), by position (`row[1]`) and as a list (`const [name, age] = row`).
 * A column whose name is taken, by an earlier column or by a position, is called `_c` and its position.
 * `JSON.stringify` writes a BIGINT as a string, a map as an object, and binary as Base64.
 */
export type Row<T extends object = Record<string, JsValue>> = Readonly<T> & {
  readonly [position: number]: JsValue;
} & Iterable<JsValue>;

function jsonOf(value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null || value instanceof Date) return value;
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  if (Array.isArray(value)) return value.map(jsonOf);
  const keyOf = (key: unknown): string => (typeof key === 'object' ? JSON.stringify(jsonOf(key)) : String(key));
  const entries: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(entries.map(([key, item]) => [keyOf(key), jsonOf(item)]));
}

function keysOf(fields: readonly Field[]): string[] {
  const taken = new Set(['__proto__', ...fields.map((_, i) => String(i))]);
  return fields.map(({ name }, i) => {
    let key = taken.has(name) ? `_c${i}` : name;
    while (key !== name && (taken.has(key) || fields.some((field) => field.name === key))) key += '_';
    taken.add(key);
    return key;
  });
}

/** @internal The rows of one result share a prototype, so that each costs no more than a plain object. */
export function rowMaker<T extends object>(fields: readonly Field[]): (values: Values) => Row<T> {
  const keys = keysOf(fields);
  const Made = class Row {
    [key: string]: unknown;

    *[Symbol.iterator](): Iterator<unknown> {
      for (const key of keys) yield this[key];
    }

    toJSON(): unknown {
      return jsonOf(this);
    }
  };
  keys.forEach((key, position) => {
    Object.defineProperty(Made.prototype, position, {
      get(this: Record<string, unknown>): unknown {
        return this[key];
      },
    });
  });
  return (values) => {
    const row = new Made();
    fields.forEach(({ type }, i) => {
      row[keys[i] as string] = toJs(values[i] ?? null, type);
    });
    return row as unknown as Row<T>;
  };
}
