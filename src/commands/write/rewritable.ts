// A file is rewritten from what its table reads of it, so whatever else it holds would be lost.
import type { StorageFormat, Table } from '../../catalog/catalog.js';
import { tableLabel } from '../../catalog/errors.js';
import { inferSchema } from '../../engine/duckdb/formats/index.js';
import { list } from '../../storage/listing.js';
import { childTypes, type DataType, structOf } from '../../types/data-type.js';
import { UnsupportedError } from '../../types/errors.js';
import { quoteParts } from '../../types/type-names.js';
import type { StatementContext } from '../session.js';
import { findColumn, formatIo, optionOf } from '../table/layout.js';

/** The path of a field that `stored` has, at any depth, and `declared` lacks. */
function undeclaredField(stored: DataType, declared: DataType, ctx: StatementContext): string[] | undefined {
  const known = childTypes(declared);
  for (const [i, type] of childTypes(stored).entries()) {
    const name = stored.kind === 'struct' ? stored.fields[i]?.name : undefined;
    const byName = name !== undefined && declared.kind === 'struct';
    const match = known[byName ? findColumn(declared.fields, name, ctx) : i];
    const below = match ? undeclaredField(type, match, ctx) : byName ? [] : undefined;
    if (below) return name === undefined ? below : [name, ...below];
  }
  return undefined;
}

/** Refuses a table that would not see the files written in place of its own. */
export function checkUnfiltered(table: Table): void {
  const filter = ['pathGlobFilter', 'modifiedBefore'].find((key) => optionOf(table.format.options, key) !== undefined);
  if (filter) throw new UnsupportedError(`rewriting the files of ${tableLabel(table)}, which has the option ${filter}`);
}

/** An external table may declare only some of its files' columns, while other programs read the rest. */
export async function checkAllDeclared(
  table: Table,
  format: StorageFormat,
  paths: readonly string[],
  ctx: StatementContext,
): Promise<void> {
  if (table.kind !== 'external') return;
  for (const file of paths.flatMap((path) => list(path).files)) {
    const stored = await inferSchema(format, [file], formatIo(ctx));
    const lost = undeclaredField(structOf(stored), structOf(table.columns), ctx);
    if (!lost) continue;
    throw new UnsupportedError(
      `rewriting ${file.path}, which would lose ${quoteParts(lost)}`,
      `Declare it in ${tableLabel(table)} first.`,
    );
  }
}
