// Thrift's results, as the shell prints them.
import { type Cell, isNullAt } from '../../types/batches.js';
import { type TRowSet, type TTableSchema, TTypeId } from '../../wire/generated/tcli-service.js';
import type { Column, ColumnKind } from './connection.js';

const KINDS = new Map<number | undefined, ColumnKind>([
  [TTypeId.FLOAT_TYPE, 'float'],
  [TTypeId.DOUBLE_TYPE, 'double'],
  [TTypeId.DECIMAL_TYPE, 'decimal'],
  [TTypeId.BINARY_TYPE, 'binary'],
  [TTypeId.ARRAY_TYPE, 'nested'],
  [TTypeId.MAP_TYPE, 'nested'],
  [TTypeId.STRUCT_TYPE, 'nested'],
  [TTypeId.UNION_TYPE, 'nested'],
]);

export const columnsOf = (schema: TTableSchema | undefined): Column[] =>
  (schema?.columns ?? []).map(({ columnName, typeDesc }) => ({
    name: columnName,
    kind: KINDS.get(typeDesc.types[0]?.primitiveEntry?.type) ?? 'other',
  }));

/** The one member of a Thrift union that is set. */
const memberOf = <T>(union: object): T | undefined => Object.values(union).find(Boolean);

/** Servers before protocol 6 send rows, and later ones columns. */
export function cellsOfRowSet(set: TRowSet | undefined): Cell[][] {
  if (!set?.columns) {
    return (set?.rows ?? []).map(({ colVals }) =>
      colVals.map((each) => memberOf<{ value?: Cell }>(each)?.value ?? null),
    );
  }
  const columns = set.columns.flatMap((each) => memberOf<{ values: readonly Cell[]; nulls: Uint8Array }>(each) ?? []);
  return (columns[0]?.values ?? []).map((_, row) =>
    columns.map(({ values, nulls }) => (isNullAt(nulls, row) ? null : (values[row] ?? null))),
  );
}
