// Ways to begin a column expression. `callFunction` reaches every function that has none of its own here.
import { parseSelectItem } from '../sql/parser/index.js';
import type { JsValue } from '../types/user-code.js';
import { Column, type ColumnOrName, columnOf, expressionOf, literalOf, type Operand } from './column.js';

/** A column by name: `'age'`, `'people.age'`, `'address.city'` or `'*'`. Back-quote a name that holds a dot. */
export const col = (name: string): Column => columnOf(name);

/** A constant, typed as `inferSchema` would type it. */
export const lit = (value: JsValue): Column => new Column(literalOf(value));

/** An expression written in SQL, with an alias if wanted. Never build its text from untrusted values. */
export function expr(sql: string): Column {
  const { value, aliases } = parseSelectItem(sql);
  return new Column(value, aliases);
}

/** Calls any SQL function, built in or registered. A string is a value: use `col` for a column. */
export const callFunction = (name: string, ...args: Operand[]): Column =>
  new Column({ kind: 'call', name: name.split('.'), args: args.map(expressionOf) });

const over = (name: string, ...columns: ColumnOrName[]): Column => callFunction(name, ...columns.map(columnOf));

/** Begins a CASE: `when(col('age').lt(20), 'teen').otherwise('adult')`. */
export const when = (condition: Column, value: Operand): Column =>
  new Column({ kind: 'case', branches: [] }).when(condition, value);

/** The opposite of a condition. */
export const not = (condition: ColumnOrName): Column => columnOf(condition).not();

/** An ascending key for `orderBy`. */
export const asc = (column: ColumnOrName): Column => columnOf(column).asc();

/** A descending key for `orderBy`. */
export const desc = (column: ColumnOrName): Column => columnOf(column).desc();

/** The number of rows, or of values that are not NULL. */
export const count = (column: ColumnOrName = '*'): Column => over('count', column);

/** The number of different values that are not NULL. */
export const countDistinct = (column: ColumnOrName, ...more: ColumnOrName[]): Column =>
  new Column({
    kind: 'call',
    name: ['count'],
    args: [column, ...more].map((each) => columnOf(each).expression),
    distinct: true,
  });

/** The total of a group. That of integers is a BIGINT. */
export const sum = (column: ColumnOrName): Column => over('sum', column);

/** The mean of a group. */
export const avg = (column: ColumnOrName): Column => over('avg', column);

/** The least value of a group. */
export const min = (column: ColumnOrName): Column => over('min', column);

/** The greatest value of a group. */
export const max = (column: ColumnOrName): Column => over('max', column);

/** The first value of a group. */
export const first = (column: ColumnOrName): Column => over('first', column);

/** The last value of a group. */
export const last = (column: ColumnOrName): Column => over('last', column);

/** The first of its arguments that is not NULL. */
export const coalesce = (...columns: ColumnOrName[]): Column => over('coalesce', ...columns);

/** Strings, or arrays, end to end. */
export const concat = (...columns: ColumnOrName[]): Column => over('concat', ...columns);

/** A string in upper case. */
export const upper = (column: ColumnOrName): Column => over('upper', column);

/** A string in lower case. */
export const lower = (column: ColumnOrName): Column => over('lower', column);

/** The absolute value. */
export const abs = (column: ColumnOrName): Column => over('abs', column);

/** The square root. */
export const sqrt = (column: ColumnOrName): Column => over('sqrt', column);

/** Rounds half up, to `scale` digits after the point. */
export const round = (column: ColumnOrName, scale = 0): Column => callFunction('round', columnOf(column), scale);

/** A row for each element of an array, or each entry of a map. */
export const explode = (column: ColumnOrName): Column => over('explode', column);
