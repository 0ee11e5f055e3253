// `partition_values` holds each partition value in a form that SQLite orders as Spark does, or NULL where the text
// has no such form. Those partitions pass every test; the default partition has no row, and passes none.
import { type DataType, isIntegral } from '../../types/data-type.js';
import type { PartitionTest, Table } from '../catalog.js';
import type { Parameter } from './driver.js';

export function indexValue(text: string, type: DataType): Parameter {
  if (isIntegral(type)) return /^[+-]?\d{1,19}$/.test(text) ? Number(text) : null;
  if (type.kind === 'date') return /^\d{4}-\d\d-\d\d$/.test(text) ? text : null;
  return type.kind === 'string' && type.bound?.flavor !== 'char' && !text.includes('\0') ? text : null;
}

export const partitionTypes = (table: Table): DataType[] =>
  table.columns.slice(table.columns.length - table.partitionColumns.length).map((column) => column.type);

interface Search {
  readonly sql: string;
  readonly parameters: readonly Parameter[];
}

/** Bounds are inclusive, since large integers are indexed as doubles. */
function conditionOf({ operator, values }: PartitionTest, type: DataType): Search | undefined {
  const keys = values.map((value) => indexValue(value, type));
  if (keys.includes(null)) return undefined;
  if (operator === '=') return { sql: 'value IN (SELECT value FROM json_each(?))', parameters: [JSON.stringify(keys)] };
  return { sql: operator.startsWith('<') ? 'value <= ?' : 'value >= ?', parameters: keys };
}

/** A query for the ids of the partitions that may pass `tests`; undefined when the index cannot narrow them. */
export function partitionSearch(tableId: number, table: Table, tests: readonly PartitionTest[]): Search | undefined {
  const searches = partitionTypes(table).flatMap((type, position): Search[] => {
    const name = table.partitionColumns[position]?.toLowerCase();
    const conditions = tests
      .filter((test) => test.column.toLowerCase() === name)
      .flatMap((test) => conditionOf(test, type) ?? []);
    if (conditions.length === 0) return [];
    const select = `SELECT partition_id FROM partition_values WHERE table_id = ? AND position = ${position} AND`;
    const matching = conditions.map(({ sql }) => sql).join(' AND ');
    return [
      {
        sql: `SELECT * FROM (${select} ${matching} UNION ALL ${select} value IS NULL)`,
        parameters: [tableId, ...conditions.flatMap(({ parameters }) => parameters), tableId],
      },
    ];
  });
  if (searches.length === 0) return undefined;
  return {
    sql: searches.map(({ sql }) => sql).join(' INTERSECT '),
    parameters: searches.flatMap(({ parameters }) => parameters),
  };
}
