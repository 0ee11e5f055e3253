// A table's partitions in the metastore, read and written a page at a time.
import { isDeepStrictEqual } from 'node:util';
import { HiveMetastore, type HivePartition, type HiveTable } from '../../wire/generated/hive-metastore.js';
import type { Partition, PartitionTest, Table } from '../catalog.js';
import { DEFAULT_PARTITION, partitionKey, partitionPath, partitionValue } from '../partition-path.js';
import { type MetastoreClient, MetastoreRefusal } from './client.js';
import { locationOf, parametersOf, readStatistics, toMap, writeStatistics } from './parameters.js';
import { filterOf, mayPass } from './partition-filter.js';
import { EMPTY_STORAGE, readHiveFormat, withFormat, withLocation } from './storage.js';

/** The limit of a listing is a 16-bit number, and one more than a page is asked for. */
const MAX_PAGE_SIZE = 32_766;

const namesOf = ({ database, name }: Table): { db_name: string; tbl_name: string } => ({
  db_name: database,
  tbl_name: name,
});

const partitionName = (table: Table, values: Partition['values']): string =>
  partitionPath(
    table.partitionColumns.map((name) => name.toLowerCase()),
    values,
  );

function readPartition(record: HivePartition, table: Table): Partition {
  // As in Spark, all the partitions of a data source have its format.
  const format = table.format.provider === 'hive' ? readHiveFormat(record.sd) : table.format;
  return {
    values: record.values.map(partitionValue),
    location: locationOf(record.sd?.location),
    ...(!isDeepStrictEqual(format, table.format) && { format }),
    createdAt: (record.createTime ?? 0) * 1000,
    properties: readStatistics(parametersOf(record.parameters)),
  };
}

function writePartition(partition: Partition, owner: HiveTable, stored: HivePartition | undefined): HivePartition {
  const sd = { ...EMPTY_STORAGE, ...owner.sd, ...stored?.sd };
  return {
    createTime: Math.floor(partition.createdAt / 1000),
    lastAccessTime: 0,
    ...stored,
    dbName: owner.dbName,
    tableName: owner.tableName,
    values: partition.values.map((value) => value || DEFAULT_PARTITION),
    sd: withLocation(withFormat(sd, partition.format ?? readHiveFormat(owner.sd)), partition.location),
    parameters: toMap(writeStatistics(partition.properties, parametersOf(stored?.parameters))),
  };
}

export class Partitions {
  readonly #client: MetastoreClient;
  readonly #pageSize: number;

  constructor(client: MetastoreClient, pageSize: number) {
    this.#client = client;
    this.#pageSize = Math.min(pageSize, MAX_PAGE_SIZE);
  }

  async list(table: Table, tests: readonly PartitionTest[]): Promise<Partition[]> {
    const filtered = await this.#filtered(table, tests);
    const partitions = filtered?.map((record) => readPartition(record, table)) ?? (await this.#paged(table, tests));
    const keyed = partitions.map((partition) => [partitionKey(partition.values), partition] as const);
    return keyed.sort(([a], [b]) => (a < b ? -1 : 1)).map(([, partition]) => partition);
  }

  /** `owner` is the metastore's record of `table`. */
  async put(table: Table, owner: HiveTable, partitions: readonly Partition[]): Promise<void> {
    for (const page of this.#pages(partitions)) {
      const found = await this.#named(
        table,
        page.map(({ values }) => partitionName(table, values)),
      );
      const stored = new Map(found.map((record) => [partitionKey(record.values.map(partitionValue)), record]));
      const added: HivePartition[] = [];
      const altered: HivePartition[] = [];
      for (const partition of page) {
        const record = stored.get(partitionKey(partition.values));
        (record ? altered : added).push(writePartition(partition, owner, record));
      }
      if (added.length > 0) {
        const request = {
          dbName: table.database,
          tblName: table.name,
          parts: added,
          ifNotExists: true,
          needResult: false,
        };
        await this.#client.write(HiveMetastore.add_partitions_req, { request });
      }
      if (altered.length > 0)
        await this.#client.write(HiveMetastore.alter_partitions, { ...namesOf(table), new_parts: altered });
    }
  }

  async drop(table: Table, values: readonly Partition['values'][]): Promise<void> {
    for (const names of this.#pages(values.map((each) => partitionName(table, each)))) {
      const options = { deleteData: false, ifExists: true, needResult: false };
      const req = { dbName: table.database, tblName: table.name, parts: { names }, ...options };
      await this.#client.write(HiveMetastore.drop_partitions_req, { req });
    }
  }

  /** One call, when the metastore can apply the tests and what passes fits a page. */
  async #filtered(table: Table, tests: readonly PartitionTest[]): Promise<readonly HivePartition[] | undefined> {
    const filter = filterOf(table, tests);
    if (!filter) return undefined;
    try {
      const args = { ...namesOf(table), filter, max_parts: this.#pageSize + 1 };
      const records = await this.#client.read(HiveMetastore.get_partitions_by_filter, args);
      return records.length > this.#pageSize ? undefined : records;
    } catch (error) {
      // Without direct SQL, a metastore filters only on strings.
      if (error instanceof MetastoreRefusal) return undefined;
      throw error;
    }
  }

  /** Names are small, so all are listed; only the records of those that pass are fetched. */
  async #paged(table: Table, tests: readonly PartitionTest[]): Promise<Partition[]> {
    const names = await this.#client.read(HiveMetastore.get_partition_names, { ...namesOf(table), max_parts: -1 });
    const partitions: Partition[] = [];
    for (const page of this.#pages(names.filter((name) => mayPass(name, table, tests)))) {
      for (const record of await this.#named(table, page)) partitions.push(readPartition(record, table));
    }
    return partitions;
  }

  #named(table: Table, names: readonly string[]): Promise<readonly HivePartition[]> {
    return this.#client.read(HiveMetastore.get_partitions_by_names, { ...namesOf(table), names });
  }

  *#pages<T>(items: readonly T[]): Generator<T[]> {
    for (let start = 0; start < items.length; start += this.#pageSize) yield items.slice(start, start + this.#pageSize);
  }
}
