import type { Result } from '../types/batch.js';
import { streamOfRows } from '../types/batches.js';
import { type Field, STRING } from '../types/data-type.js';
import type { Row } from '../types/value.js';

export const rowsResult = (columns: readonly Field[], rows: readonly Row[]): Result => ({
  columns,
  stream: streamOfRows(
    columns.map(({ type }) => type),
    rows,
  ),
});

export const textColumns = (...names: string[]): Field[] => names.map((name) => ({ name, type: STRING }));

/** A result whose columns are all strings. */
export const textResult = (names: readonly string[], rows: readonly Row[]): Result =>
  rowsResult(textColumns(...names), rows);

/** What Spark sends for a statement that has no rows. */
export const emptyResult = (): Result => textResult(['Result'], []);
