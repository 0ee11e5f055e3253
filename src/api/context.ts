import type { Table } from 'apache-arrow';
import type { StatementContext } from '../commands/session.js';
import { applySetting, settingKey, settingText } from '../commands/set/values.js';
import type { Query } from '../sql/ast/query.js';
import { parseName } from '../sql/parser/index.js';
import type { JsValue } from '../types/user-code.js';
import { type Column, type ColumnOrName, columnOf, literalOf } from './column.js';
import { callFunction } from './functions.js';
import { inferFields } from './infer.js';
import type { Block } from './reading.js';
import { perform } from './save.js';
import { SchemaRDD } from './schema-rdd.js';
import type { Options, Path, Schema, ThriftServer, ThriftServerOptions } from './shapes.js';
import {
  fieldsOfSchema,
  filesQuery,
  jsonQuery,
  locationOf,
  rowsQuery,
  textsOf,
  valuesOf,
  withItems,
} from './sources.js';
import { bindQuery, prepareStatement } from './statement.js';
import { declareFunction } from './user-function.js';
import { type Location, settingsOf, Workspace } from './workspace.js';

export interface ContextOptions {
  /** Any of the server's settings: `{ 'spark.sql.session.timeZone': 'UTC' }`. */
  readonly settings?: Options;
}

/** The values of `?` in order, or of `:name` by name. */
export type Parameters = readonly JsValue[] | Readonly<Record<string, JsValue>>;

/** What `sql` gives: a frame, which can also be awaited, to wait for a command or to check a query. */
export type PendingStatement<T extends object = Columns> = SchemaRDD<T> & PromiseLike<SchemaRDD<T>>;

type Columns = Record<string, JsValue>;

/** A failure is not remembered, so a frame over files that do not exist yet works once they do. */
function once(load: () => Promise<Query>): () => Promise<Query> {
  let loading: Promise<Query> | undefined;
  return () => {
    loading ??= load().catch((error: unknown) => {
      loading = undefined;
      throw error;
    });
    return loading;
  };
}

function inMemory({ settings: given }: ContextOptions): () => Promise<Location> {
  const settings = settingsOf(textsOf(given));
  return async () => ({ settings });
}

/**
 * The way into Spark SQL. This one keeps its catalog in memory and its tables in a temporary folder, and reads no
 * configuration file. The engine starts on first use, and does not keep the process alive.
 */
export class SQLContext {
  readonly #workspace: Workspace;

  constructor(options?: ContextOptions);
  /** @internal */
  constructor(options: ContextOptions, locate: () => Promise<Location>);
  constructor(options: ContextOptions = {}, locate: () => Promise<Location> = inMemory(options)) {
    this.#workspace = new Workspace(locate);
  }

  /**
   * A query is lazy. Any other statement starts at once, in the order of the calls, and runs only once; await it to
   * learn of a failure. Parameters are bound as values, and never read as SQL.
   */
  sql<T extends object = Columns>(statement: string, parameters: Parameters = []): PendingStatement<T> {
    const given = Array.isArray(parameters) ? [...parameters.entries()] : Object.entries(parameters);
    const bindings = new Map(given.map(([key, value]: [string | number, JsValue]) => [key, literalOf(value)]));
    const preparing = this.#workspace.inOrder((context) => prepareStatement(statement, bindings, context));
    const source = once(async () => {
      const prepared = await preparing;
      return 'query' in prepared ? prepared.query : this.#copy('result', prepared.result);
    });
    const checked = async (): Promise<SchemaRDD<T>> => {
      const frame = new SchemaRDD<T>(this.#workspace, source);
      if ('query' in (await preparing)) await frame.schema();
      return frame;
    };
    const then: PromiseLike<SchemaRDD<T>>['then'] = (fulfilled, rejected) => checked().then(fulfilled, rejected);
    return Object.assign(new SchemaRDD<T>(this.#workspace, source), { then });
  }

  /** A table or a view, temporary or stored: `'people'`, `'sales.orders'`. */
  table<T extends object = Columns>(name: string): SchemaRDD<T> {
    const query: Query = { kind: 'table', name: parseName(name) };
    const bound = this.#workspace.inOrder(({ session }) => bindQuery(query, session));
    return this.#frame(bound, async (ready) => ready);
  }

  /** A copy of some objects, with a column for each property and types that hold every value. */
  inferSchema<T extends object>(rows: Iterable<T> | AsyncIterable<T>): SchemaRDD<T> {
    const reading = withItems(rows, (items): Block => {
      const fields = inferFields(items);
      return { fields, rows: valuesOf(items, fields) };
    });
    return this.#frame(reading, (block) => this.#copy('objects', block));
  }

  /** A copy of some objects or arrays, with the given types. A value that its type cannot hold is an error. */
  applySchema<T extends object = Columns>(
    rows: Iterable<object> | AsyncIterable<object>,
    schema: Schema,
  ): SchemaRDD<T> {
    const fields = fieldsOfSchema(schema);
    const reading = withItems(rows, (items): Block => ({ fields, rows: valuesOf(items, fields) }));
    return this.#frame(reading, (block) => this.#copy('objects', block));
  }

  /** A copy of JSON documents, one to a string. The schema is inferred unless given. */
  jsonRDD<T extends object = Columns>(texts: Iterable<string> | AsyncIterable<string>, schema?: Schema): SchemaRDD<T> {
    const fields = schema === undefined ? undefined : fieldsOfSchema(schema);
    const reading = withItems(texts, (documents) => documents);
    return this.#frame(reading, (documents) => this.#workspace.run((ctx) => jsonQuery(documents, fields, ctx)));
  }

  /** A copy of an Apache Arrow table. */
  fromArrow<T extends object = Columns>(table: Table): SchemaRDD<T> {
    return this.#lazy(async (context) => {
      const { fields, blocks } = (await import('./from-arrow.js')).fromArrow(table);
      return rowsQuery('arrow', fields, blocks, context);
    });
  }

  /** The lines of text files, in one column called `value`. */
  textFile(path: Path): SchemaRDD<{ value: string }> {
    return this.load(path, 'text');
  }

  /** Parquet files. Folders such as `year=2024` become columns. */
  parquetFile<T extends object = Columns>(path: Path): SchemaRDD<T> {
    return this.load(path, 'parquet');
  }

  /** Files with a JSON document on each line. The schema is inferred unless given. */
  jsonFile<T extends object = Columns>(path: Path, schema?: Schema): SchemaRDD<T> {
    return this.load(path, 'json', {}, schema);
  }

  /** Files in any format, with Spark's options: `load('trips.csv', 'csv', { header: true, inferSchema: true })`. */
  load<T extends object = Columns>(
    path: Path,
    source = 'parquet',
    options: Options = {},
    schema?: Schema,
  ): SchemaRDD<T> {
    const fields = schema === undefined ? undefined : fieldsOfSchema(schema);
    const files = { source, location: locationOf(path), options: textsOf(options), fields };
    return this.#lazy((context) => filesQuery(files, context));
  }

  /** Loads a table into memory, as CACHE TABLE does. */
  cacheTable(name: string): Promise<void> {
    return this.#workspace.inOrder((context) =>
      perform({ kind: 'cacheTable', name: parseName(name), lazy: false, options: {} }, context),
    );
  }

  /** Frees a table's copy in memory. */
  uncacheTable(name: string): Promise<void> {
    return this.#workspace.inOrder((context) =>
      perform({ kind: 'uncacheTable', name: parseName(name), ifExists: false }, context),
    );
  }

  /**
   * Makes a synchronous function callable from SQL, and returns a way to call it on columns. It runs in this thread,
   * and is given NULLs too. Types are written in SQL; with `parameterTypes`, arguments are cast to them.
   */
  registerFunction(
    name: string,
    evaluate: (...args: never[]) => JsValue | undefined,
    returnType = 'string',
    parameterTypes?: readonly string[],
  ): (...args: ColumnOrName[]) => Column {
    const key = name.toLowerCase();
    const declaration = declareFunction(key, evaluate, returnType, parameterTypes);
    // If there is no session, every later action says why.
    this.#workspace
      .inOrder(({ session }) => session.functions.set(key, { kind: 'declared', declaration }))
      .catch(() => undefined);
    return (...args) => callFunction(key, ...args.map(columnOf));
  }

  /** Changes a setting, as SET does. */
  setConf(key: string, value: string | number | boolean): Promise<void> {
    return this.#workspace.inOrder((context) => void applySetting(context, key, String(value)));
  }

  /** The value of a setting, whether set or the default. */
  getConf(key: string): Promise<string | undefined> {
    return this.#workspace.run(({ session }) => settingText(session.settings, settingKey(key)));
  }

  /**
   * Serves this context to JDBC and ODBC clients, which see its temporary tables and its functions as well as its
   * catalog. The process then runs until the server or the context is closed.
   */
  async startThriftServer(options: ThriftServerOptions = {}): Promise<ThriftServer> {
    return (await import('./thrift-server.js')).serveWorkspace(this.#workspace, options);
  }

  /** Waits for statements given to `sql`, cancels other work, and frees the engine. A script need not call it. */
  close(): Promise<void> {
    return this.#workspace.close();
  }

  #lazy<T extends object>(load: (context: StatementContext) => Promise<Query>): SchemaRDD<T> {
    return new SchemaRDD(
      this.#workspace,
      once(() => this.#workspace.run(load)),
    );
  }

  /** A frame over work that has begun, whose failure is for the first action to report. */
  #frame<T extends object, Begun>(begun: Promise<Begun>, finish: (value: Begun) => Promise<Query>): SchemaRDD<T> {
    const query = begun.then(finish);
    query.catch(() => undefined);
    return new SchemaRDD(this.#workspace, () => query);
  }

  #copy(label: string, { fields, rows }: Block): Promise<Query> {
    return this.#workspace.run((context) => rowsQuery(label, fields, [rows], context));
  }
}
