// Tests on partition values: as a filter for the metastore, and applied to the names of partitions.
import { type DataType, isIntegral } from '../../types/data-type.js';
import type { PartitionTest, Table } from '../catalog.js';
import { parsePartitionFolder } from '../partition-path.js';

/** The metastore parses a filter by recursion, so a long one overflows its stack. */
const MAX_ALTERNATIVES = 100;
const INTEGER = /^-?\d+$/;
const DATE = /^\d{4}-\d\d-\d\d$/;

const typeOf = ({ columns }: Table, test: PartitionTest): DataType | undefined =>
  columns.find(({ name }) => name === test.column)?.type;

function literalOf(text: string, type: DataType | undefined, operator: PartitionTest['operator']): string | undefined {
  if (type && isIntegral(type)) return INTEGER.test(text) ? text : undefined;
  if (type?.kind === 'date') return DATE.test(text) ? text : undefined;
  if (type?.kind !== 'string' || type.bound) return undefined;
  // The metastore's database orders letters by its own collation. Its filters have no escapes.
  return (operator === '=' ? /^[^"\\]+$/ : /^[\d-]+$/).test(text) ? `"${text}"` : undefined;
}

/** The tests that the metastore's filter language can state; empty when there are none. */
export function filterOf(table: Table, tests: readonly PartitionTest[]): string {
  return tests
    .flatMap((test) => {
      const { column, operator, values } = test;
      const literals = values.map((value) => literalOf(value, typeOf(table, test), operator));
      if (!/^[a-z]\w*$/i.test(column) || values.length > MAX_ALTERNATIVES || literals.includes(undefined)) return [];
      return `(${literals.map((literal) => `${column.toLowerCase()} ${operator} ${literal}`).join(' or ')})`;
    })
    .join(' and ');
}

/** Undefined where only the engine can tell, as for the date `2024-1-5`. */
function compare(value: string, bound: string, type: DataType | undefined): number | undefined {
  const bothMatch = (pattern: RegExp): boolean => pattern.test(value) && pattern.test(bound);
  if (type && isIntegral(type)) return bothMatch(INTEGER) ? Number(BigInt(value) - BigInt(bound)) : undefined;
  const isText = type?.kind === 'date' ? bothMatch(DATE) : type?.kind === 'string' && type.bound?.flavor !== 'char';
  return isText ? Buffer.compare(Buffer.from(value), Buffer.from(bound)) : undefined;
}

const passes = (order: number, operator: PartitionTest['operator']): boolean =>
  operator.includes(order === 0 ? '=' : order < 0 ? '<' : '>');

/** Whether the partition of a name such as `day=2024-01-31/city=Rome` may pass all the tests. */
export function mayPass(name: string, table: Table, tests: readonly PartitionTest[]): boolean {
  const folders = name.split('/');
  return tests.every((test) => {
    const value = parsePartitionFolder(folders[table.partitionColumns.indexOf(test.column)] ?? '')?.value;
    if (value === undefined || value === null) return value === undefined;
    const type = typeOf(table, test);
    return test.values.some((bound) => {
      const order = compare(value, bound, type);
      return order === undefined || passes(order, test.operator);
    });
  });
}
