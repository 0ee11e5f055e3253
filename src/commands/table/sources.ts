// Where the engine gets the rows of a plan's scans.
import type { ScanRequest, Source, Sources } from '../../engine/duckdb/prepare.js';
import { columnSql } from '../../plan/plan.js';
import { at } from '../../types/errors.js';
import type { StatementContext } from '../session.js';
import { choosePartitions } from './scan/pruning.js';
import { type Origin, readSlices } from './scan/read.js';
import { takeSnapshot } from './scan/snapshot.js';

async function scanSource(
  { scan, columns, partitionFilter, tests }: ScanRequest,
  ctx: StatementContext,
): Promise<Source> {
  const { table, transient, output } = scan;
  const positionOf = ({ id }: { readonly id: number }): number => output.findIndex((column) => column.id === id);
  const selection = new Map<string, Origin>(
    columns.map((column) => [columnSql(column), column.id === scan.fileName.id ? 'file' : positionOf(column)]),
  );
  const partitioning = table.partitionColumns.map((_, i) =>
    at(output, table.columns.length - table.partitionColumns.length + i),
  );
  const snapshot = await takeSnapshot(table, ctx, {
    transient,
    choose: () => choosePartitions(scan, partitioning, partitionFilter, ctx),
  });
  try {
    const reading = await readSlices(
      table,
      snapshot.slices,
      selection,
      ctx,
      tests
        ?.map((test) => ({ ...test, column: positionOf(test.column) }))
        .filter(({ column }) => column < table.columns.length - partitioning.length),
    );
    const bytes = snapshot.slices.flatMap(({ files }) => files).reduce((total, { size }) => total + size, 0);
    return {
      sql: reading.sql,
      label: `FileScan ${table.name}`,
      bytes,
      release: () => reading.release().finally(snapshot.release),
    };
  } catch (error) {
    snapshot.release();
    throw error;
  }
}

export const sourcesFor = (ctx: StatementContext): Sources => ({
  scan: (request) => scanSource(request, ctx),
  view: async () => undefined,
});
