import type { Env } from '../../functions/declaration.js';
import type { Expr } from '../../plan/expr.js';
import type { Attribute, Scan } from '../../plan/plan.js';
import { columnsOf } from '../../plan/traverse.js';
import { sameType } from '../../types/data-type.js';
import type { Value } from '../../types/value.js';

type Operator = '=' | '<' | '<=' | '>' | '>=';

export interface ColumnTest {
  readonly column: Attribute;
  readonly operator: Operator;
  readonly value: Value;
}

export interface ScanRequest {
  readonly scan: Scan;
  /** Those of the scan's output that are read. */
  readonly columns: readonly Attribute[];
  /** Reads only partition columns. Rows that fail it are of no use. */
  readonly partitionFilter?: Expr;
  /** Rows that fail one are of no use either: a reader may skip them, and need not. */
  readonly tests?: readonly ColumnTest[];
  /** No column comes from inside the files, so their row counts are enough. */
  readonly countOnly?: boolean;
}

export function scanRequest(scan: Scan, columns: readonly Attribute[], hints: readonly Expr[], env: Env): ScanRequest {
  const end = scan.table.columns.length;
  const partitioning = new Set(scan.output.slice(end - scan.table.partitionColumns.length, end).map(({ id }) => id));
  const pruning = partitioning.size
    ? hints.filter((hint) => [...columnsOf(hint)].every((id) => partitioning.has(id)))
    : [];
  return {
    scan,
    columns,
    partitionFilter: pruning.length > 1 ? env.call('and', ...pruning) : pruning[0],
    tests: hints.flatMap((hint) => testsOf(hint, scan)),
    countOnly: columns.every(({ id }) => partitioning.has(id)),
  };
}

const MIRRORED: Readonly<Record<string, Operator>> = { '=': '=', '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

function testsOf(hint: Expr, { output }: Scan): ColumnTest[] {
  if (hint.kind !== 'apply') return [];
  const test = (subject: Expr | undefined, operator: Operator, other: Expr | undefined): ColumnTest[] => {
    const column = subject?.kind === 'column' ? output.find(({ id }) => id === subject.id) : undefined;
    return column && other?.kind === 'literal' && other.value !== null && sameType(column.type, other.type)
      ? [{ column, operator, value: other.value }]
      : [];
  };
  const [a, b] = hint.args;
  const mirrored = MIRRORED[hint.op];
  return mirrored ? [...test(a, hint.op as Operator, b), ...test(b, mirrored, a)] : [];
}
