// What a table's record says about its files.
import type { Column, Partition, Properties, StorageFormat, Table, TableName } from '../../catalog/catalog.js';
import { tableLabel } from '../../catalog/errors.js';
import type { FormatIo } from '../../engine/duckdb/formats/index.js';
import { childLocation, localPath } from '../../storage/locations.js';
import { partitionPath } from '../../storage/partition-path.js';
import { UnsupportedError } from '../../types/errors.js';
import { typeName } from '../../types/type-names.js';
import { envOf } from '../env.js';
import type { StatementContext } from '../session.js';

export const dataColumns = ({ columns, partitionColumns }: Table): Column[] =>
  columns.slice(0, columns.length - partitionColumns.length);

export const partitionFields = ({ columns, partitionColumns }: Table): Column[] =>
  columns.slice(columns.length - partitionColumns.length);

export const isPartitioned = (table: Table): boolean => table.partitionColumns.length > 0;

export const isHiveTable = (table: Table): boolean => table.format.provider === 'hive';

export const formatOf = (table: Table, partition?: Partition): StorageFormat => partition?.format ?? table.format;

/** The name under which the cache knows it. */
export const cacheKey = ({ database, name }: TableName): string => `${database}.${name}`;

export const newPartition = (table: Table, values: Partition['values'], location?: string): Partition => ({
  values,
  location: location ?? childLocation(table.location, partitionPath(table.partitionColumns, values)),
  createdAt: Date.now(),
  properties: {},
});

/** An option or a property, whatever the case of its key. */
export const optionOf = (options: Properties, key: string): string | undefined =>
  Object.entries(options).find(([each]) => each.toLowerCase() === key.toLowerCase())?.[1];

/** Equal for two records of a table when a plan made for one reads the other's files rightly. */
export const shapeOf = ({ location, format, columns, partitionColumns, bucketing }: Table): string =>
  JSON.stringify([
    location,
    format.provider,
    format.serde,
    columns.map(({ name, type }) => [name, typeName(type)]),
    partitionColumns,
    bucketing,
  ]);

/** The kind of table whose files mean nothing without a log, if this is one. */
function managedFormatOf({ format, properties }: Table): string | undefined {
  if (optionOf(properties, 'transactional')?.toLowerCase() === 'true') return 'transactional Hive';
  const marks = [format.provider, format.serde, format.inputFormat, properties.table_type, properties.storage_handler];
  const [name] = /delta|iceberg|hudi|hoodie|paimon/i.exec(marks.join(' ')) ?? [];
  return name?.toLowerCase() ?? (properties.storage_handler && `storage handler (${properties.storage_handler})`);
}

/** Where a table, or a partition of it, is on this machine. Refuses one that is not plain files. */
export function folderOf(table: Table, { session }: StatementContext, partition?: Pick<Partition, 'location'>): string {
  const kind = managedFormatOf(table);
  if (kind) throw new UnsupportedError(`${kind} tables such as ${tableLabel(table)}`, 'It needs the Spark engine.');
  return localPath((partition ?? table).location, session.settings);
}

export function formatIo(ctx: StatementContext): FormatIo {
  const { duck, tempDir } = ctx.session.runtime;
  return { duck, tempDir, env: envOf(ctx), signal: ctx.signal };
}
