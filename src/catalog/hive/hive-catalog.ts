import { metastorePageSize } from '../../config/settings/cluster.js';
import { warehouseDir } from '../../config/settings/tables.js';
import type { Settings } from '../../config/settings.js';
import { SkepError } from '../../types/errors.js';
import {
  ClientCapability,
  type HiveDatabase,
  HiveMetastore,
  type HiveTable,
  PrincipalType,
} from '../../wire/generated/hive-metastore.js';
import type {
  Catalog,
  Database,
  Partition,
  PartitionTest,
  StoredFunction,
  Table,
  TableName,
  TableSummary,
  View,
} from '../catalog.js';
import { databaseExists, databaseNotFound, tableExists, tableNotFound } from '../errors.js';
import { MetastoreClient, MetastoreRefusal } from './client.js';
import { readFunction, writeFunction } from './functions.js';
import { locationOf, parametersOf, toMap, uriOf } from './parameters.js';
import { Partitions } from './partitions.js';
import { isView, PROVIDER, readTable, TRANSLATED } from './read-table.js';
import { writeTable } from './write-table.js';

const MISSING = 'NoSuchObjectException';
const TAKEN = 'AlreadyExistsException';

/** Turns one of the metastore's exceptions into Spark's error. */
const when =
  (exception: string, replacement: () => SkepError) =>
  (error: unknown): never => {
    throw error instanceof MetastoreRefusal && error.exception === exception ? replacement() : error;
  };

function unlessMissing(error: unknown): undefined {
  if (error instanceof MetastoreRefusal && error.exception === MISSING) return undefined;
  throw error;
}

/** The metastore reads some names as patterns, and `@catalog#` in front of one as another catalog. */
const isPlain = (name: string): boolean => /^[^\s@#*|.]+$/.test(name);

const writeDatabase = (database: Database, stored?: HiveDatabase): HiveDatabase => ({
  ownerType: PrincipalType.USER,
  ...stored,
  name: database.name,
  description: database.comment ?? '',
  locationUri: uriOf(database.location),
  parameters: toMap(database.properties),
  ownerName: database.owner,
});

/** Its SerDe works its columns out, so those in its record may be absent or stale. */
function hasDerivedColumns({ sd, parameters }: HiveTable): boolean {
  const keys = [...(parameters?.keys() ?? []), ...(sd?.serdeInfo?.parameters?.keys() ?? [])];
  return (
    !keys.includes(PROVIDER) && (!sd?.cols?.length || keys.some((key) => /^avro\.schema\.(literal|url)$/.test(key)))
  );
}

/** A Hive metastore. It caches nothing, so other programs' changes show at once. */
export class HiveCatalog implements Catalog {
  readonly #client: MetastoreClient;
  readonly #partitions: Partitions;
  readonly #configuredWarehouse: string;

  constructor(settings: Settings) {
    this.#client = new MetastoreClient(settings);
    this.#partitions = new Partitions(this.#client, settings.get(metastorePageSize));
    this.#configuredWarehouse = settings.get(warehouseDir);
  }

  /** Where new databases go. A site's setting often has no scheme, and means the metastore's own file system. */
  async warehouse(): Promise<string> {
    const configured = this.#configuredWarehouse.replace(/\/+$/, '');
    const location = (await this.getDatabase('default'))?.location ?? '';
    return !configured || location.replace(/^\w+:\/\/[^/]*/, '') === configured ? location : configured;
  }

  async listDatabases(): Promise<string[]> {
    return (await this.#client.read(HiveMetastore.get_all_databases, {})).toSorted();
  }

  async getDatabase(name: string): Promise<Database | undefined> {
    const record = await this.#database(name);
    return (
      record && {
        name: record.name,
        location: locationOf(record.locationUri),
        comment: record.description || undefined,
        owner: record.ownerName ?? '',
        properties: parametersOf(record.parameters),
      }
    );
  }

  createDatabase(database: Database): Promise<void> {
    return this.#client
      .write(HiveMetastore.create_database, { database: writeDatabase(database) })
      .catch(when(TAKEN, () => databaseExists(database.name)));
  }

  async alterDatabase(database: Database): Promise<void> {
    const stored = await this.#existingDatabase(database.name);
    await this.#client.write(HiveMetastore.alter_database, {
      dbname: stored.name,
      db: writeDatabase(database, stored),
    });
    const isMove = locationOf(stored.locationUri) !== database.location;
    // Hive 2.3 says nothing, and keeps the old location.
    if (isMove && (await this.getDatabase(stored.name))?.location !== database.location) {
      throw new SkepError('METASTORE_FAILURE', 'This Hive metastore cannot change the location of a database.');
    }
  }

  dropDatabase(name: string): Promise<void> {
    return this.#client
      .write(HiveMetastore.drop_database, { name, deleteData: false, cascade: true })
      .catch(when(MISSING, () => databaseNotFound(name)));
  }

  async listTables(database: string): Promise<TableSummary[]> {
    const { name } = await this.#existingDatabase(database);
    const args = { db_patterns: name, tbl_patterns: '*', tbl_types: [] };
    return (await this.#client.read(HiveMetastore.get_table_meta, args))
      .filter(({ dbName }) => dbName === name)
      .map((meta): TableSummary => {
        const kind = isView(meta) ? 'view' : meta.tableType === 'MANAGED_TABLE' ? 'managed' : 'external';
        return { database: name, name: meta.tableName, kind, comment: meta.comments };
      })
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  async getTable(name: TableName): Promise<Table | View | undefined> {
    const record = await this.#table(name);
    return record && readTable(record);
  }

  async createTable(table: Table | View): Promise<void> {
    await this.#existingDatabase(table.database);
    await this.#client
      .write(HiveMetastore.create_table, { tbl: writeTable(table) })
      .catch(when(TAKEN, () => tableExists(table)));
  }

  async alterTable(name: TableName, table: Table | View): Promise<void> {
    const stored = await this.#existingTable(name);
    const record = writeTable(table, stored);
    const alter = ({ dbName, tableName }: HiveTable, new_tbl: HiveTable): Promise<void> =>
      this.#client.write(HiveMetastore.alter_table, { dbname: dbName, tbl_name: tableName, new_tbl });
    if (table.database === stored.dbName && table.name === stored.tableName) return alter(stored, record);
    await this.#existingDatabase(table.database);
    if (await this.#table(table)) throw tableExists(table);
    // Hive 4 itself moves the folder of a table that keeps this mark through a rename. That is the commit's job.
    const parameters = new Map(record.parameters);
    const isMarked = parameters.delete(TRANSLATED);
    await alter(stored, { ...record, parameters });
    if (isMarked) await alter(record, record);
  }

  dropTable(name: TableName): Promise<void> {
    return this.#client
      .write(HiveMetastore.drop_table, { dbname: name.database, name: name.name, deleteData: false })
      .catch(when(MISSING, () => tableNotFound(name)));
  }

  listPartitions(table: Table, tests: readonly PartitionTest[] = []): Promise<Partition[]> {
    return this.#partitions.list(table, tests).catch(when(MISSING, () => tableNotFound(table)));
  }

  async putPartitions(table: Table, partitions: readonly Partition[]): Promise<void> {
    if (partitions.length > 0) await this.#partitions.put(table, await this.#existingTable(table), partitions);
  }

  dropPartitions(table: Table, values: readonly Partition['values'][]): Promise<void> {
    return this.#partitions.drop(table, values);
  }

  async listFunctions(database: string): Promise<string[]> {
    const { name } = await this.#existingDatabase(database);
    return (await this.#client.read(HiveMetastore.get_functions, { dbName: name, pattern: '*' })).toSorted();
  }

  async getFunction({ database, name }: TableName): Promise<StoredFunction | undefined> {
    if (!isPlain(database)) return undefined;
    const record = await this.#client
      .read(HiveMetastore.get_function, { dbName: database, funcName: name })
      .catch(unlessMissing);
    return record && readFunction(record);
  }

  /** Altering a function would keep its old resources, and with them the old text of one written in SQL. */
  async putFunction(stored: StoredFunction): Promise<void> {
    const func = writeFunction(stored);
    await this.#existingDatabase(stored.database);
    if (await this.getFunction(stored)) await this.dropFunction(stored);
    await this.#client.write(HiveMetastore.create_function, { func });
  }

  dropFunction({ database, name }: TableName): Promise<void> {
    return this.#client
      .write(HiveMetastore.drop_function, { dbName: database, funcName: name })
      .catch(
        when(MISSING, () => new SkepError('ROUTINE_NOT_FOUND', `The function ${database}.${name} does not exist.`)),
      );
  }

  async close(): Promise<void> {
    this.#client.close();
  }

  async #database(name: string): Promise<HiveDatabase | undefined> {
    return isPlain(name) ? this.#client.read(HiveMetastore.get_database, { name }).catch(unlessMissing) : undefined;
  }

  async #existingDatabase(name: string): Promise<HiveDatabase> {
    const record = await this.#database(name);
    if (!record) throw databaseNotFound(name);
    return record;
  }

  async #table({ database, name }: TableName): Promise<HiveTable | undefined> {
    if (!isPlain(database) || !isPlain(name)) return undefined;
    const req = { dbName: database, tblName: name, capabilities: { values: [ClientCapability.INSERT_ONLY_TABLES] } };
    const record = (await this.#client.read(HiveMetastore.get_table_req, { req }).catch(unlessMissing))?.table;
    if (!record || isView(record) || !hasDerivedColumns(record)) return record;
    try {
      const cols = await this.#client.read(HiveMetastore.get_fields, { db_name: database, table_name: name });
      return { ...record, sd: { ...record.sd, cols } };
    } catch (error) {
      // A metastore that stands alone has no SerDes to ask.
      if (error instanceof MetastoreRefusal) return record;
      throw error;
    }
  }

  async #existingTable(name: TableName): Promise<HiveTable> {
    const record = await this.#table(name);
    if (!record) throw tableNotFound(name);
    return record;
  }
}
