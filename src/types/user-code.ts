// What a module of user code exports. Types are written in SQL: 'int', 'array<string>', 'struct<x: double>'.

/**
 * A SQL value as user code sees it.
 *
 * | Type | JavaScript |
 * |---|---|
 * | tinyint, smallint, int, float, double | number |
 * | bigint | bigint |
 * | decimal | string, such as '12.50' |
 * | date, timestamp, timestamp_ntz | Date; read a date or a timestamp_ntz with the UTC methods |
 * | year-month and day-time intervals | number of months, bigint of microseconds |
 * | binary | Uint8Array |
 * | array, map, struct | Array, Map, object |
 */
export type JsValue =
  | null
  | boolean
  | number
  | bigint
  | string
  | Date
  | Uint8Array
  | readonly JsValue[]
  | ReadonlyMap<JsValue, JsValue>
  | { readonly [field: string]: JsValue };

/** `undefined` counts as NULL. */
type Returned = JsValue | undefined;

/** A row, by column name or by position. */
export type JsRow = { readonly [column: string]: Returned } | readonly Returned[];

interface Described {
  /** Arguments are cast to these. Without them, any number of any type is taken. */
  readonly params?: readonly string[];
  /** What DESCRIBE FUNCTION shows. */
  readonly doc?: string;
}

/** Gives a value for each row. It is called for NULL arguments too. */
export interface ScalarFunction<Args extends readonly JsValue[] = JsValue[]> extends Described {
  readonly returns: string;
  evaluate(...args: Args): Returned | Promise<Returned>;
}

/** Gives a value for each group, or for each window frame. */
export interface AggregateFunction<State = unknown, Args extends readonly JsValue[] = JsValue[]> extends Described {
  readonly returns: string;
  init(): State;
  /** Returns the new state. */
  update(state: State, ...args: Args): State;
  finish(state: State): Returned | Promise<Returned>;
}

type JsRows = Iterable<JsRow> | AsyncIterable<JsRow> | null;

/** Gives any number of rows for each row. */
export interface TableFunction<Args extends readonly JsValue[] = JsValue[]> extends Described {
  /** Such as 'word string, position int'. */
  readonly columns: string;
  /** `null` is no rows. */
  rows(...args: Args): JsRows | Promise<JsRows>;
}

export interface SerDeContext {
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  /** The table's properties, under its SERDEPROPERTIES. */
  readonly properties: Readonly<Record<string, string>>;
}

/** Turns the lines of a table's files into rows, and back. */
export interface SerDe {
  /** Returning nothing skips the line. */
  deserialize(line: string, context: SerDeContext): JsRow | null | undefined;
  /** Without it, the table is read-only. */
  serialize?(row: { readonly [column: string]: JsValue }, context: SerDeContext): string;
}
