// Tables that are just a path: their columns and partitions are found from the files.
import type { Column, Properties, Table } from '../../catalog/catalog.js';
import { partitionTypeInference } from '../../config/settings/tables.js';
import { inferSchema } from '../../engine/duckdb/formats/index.js';
import { findPartitionColumns } from '../../storage/discovery.js';
import { formatKind, providerKind } from '../../storage/formats/kinds.js';
import { exists, storageError } from '../../storage/fs.js';
import { toLocation } from '../../storage/locations.js';
import { inferPartitionType } from '../../storage/partition-types.js';
import { STRING } from '../../types/data-type.js';
import { SkepError, UnsupportedError } from '../../types/errors.js';
import { checkPath } from '../access.js';
import type { StatementContext } from '../session.js';
import { withoutPath } from './format.js';
import { folderOf, formatIo, optionOf } from './layout.js';

import { dataFile, rootsOf, withRealPaths, withSnapshot } from './scan/snapshot.js';

/** A table at `location` that no metastore holds. */
export const transientTable = (location: string, format: Table['format'], columns: readonly Column[]): Table => ({
  kind: 'external',
  database: '',
  name: location,
  location,
  format,
  columns,
  partitionColumns: [],
  owner: '',
  createdAt: 0,
  properties: {},
});

/** The table that ``provider.`path` `` stands for; undefined when `provider` is no file format. */
export async function fileTable(
  provider: string,
  path: string,
  options: Properties,
  ctx: StatementContext,
  columns: readonly Column[] = [],
): Promise<Table | undefined> {
  const format = { provider: provider.toLowerCase(), options: withoutPath(options) };
  if (!providerKind(provider)) {
    if (/^(delta|iceberg|hudi|xml|binaryfile)$/i.test(provider) && path.includes('/')) formatKind(format);
    return undefined;
  }
  return discover(transientTable(toLocation(path), format, columns), ctx).catch((error: unknown) => {
    throw storageError(error);
  });
}

/** Fills in a table's partition columns from its folders, and if it has no columns, those too from its files. */
export async function discover(table: Table, ctx: StatementContext): Promise<Table> {
  const { format } = table;
  // A new managed table has no files, but Avro's properties can give its columns.
  if (table.kind === 'managed')
    return { ...table, columns: await inferSchema(format, [], formatIo(ctx), table.properties) };
  const path = folderOf(table, ctx);
  await checkPath(ctx, path, 'read');
  const [root] = await rootsOf(path, ctx);
  if (!root || !exists(root)) throw new SkepError('PATH_NOT_FOUND', `The path ${table.location} does not exist.`);
  if (optionOf(format.options, 'basePath') !== undefined) {
    throw new UnsupportedError('the option basePath', 'Name the base folder, and filter on the partition columns.');
  }
  const flat = optionOf(format.options, 'recursiveFileLookup')?.toLowerCase() === 'true';
  const names = flat ? [] : await findPartitionColumns(root, ctx.signal);
  const isNamed = (name: string) => (column: Column) => column.name.toLowerCase() === name.toLowerCase();

  return withSnapshot({ ...table, partitionColumns: names }, ctx, { transient: true }, async (slices) => {
    const files = slices.flatMap((slice) => slice.files.map(dataFile));
    const found = table.columns.length
      ? table.columns
      : await inferSchema(format, files, formatIo(ctx), table.properties).catch(withRealPaths);
    const partitioning = names.map((name, i): Column => {
      const texts = slices.map(({ partition }) => partition?.values[i] ?? null);
      const type = ctx.session.settings.get(partitionTypeInference) ? inferPartitionType(texts) : STRING;
      return table.columns.find(isNamed(name)) ?? { name, type };
    });
    const data = found.filter((column) => !names.some((name) => isNamed(name)(column)));
    return { ...table, columns: [...data, ...partitioning], partitionColumns: partitioning.map(({ name }) => name) };
  });
}
