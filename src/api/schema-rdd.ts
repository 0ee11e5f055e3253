import type { Table } from 'apache-arrow';
import { explain } from '../commands/explain.js';
import type { StatementContext } from '../commands/session.js';
import type { Query, SetOperation } from '../sql/ast/query.js';
import { parseExpression, parseName } from '../sql/parser/index.js';
import { at } from '../types/errors.js';
import { schemaTree } from '../types/schema-tree.js';
import { typeName } from '../types/type-names.js';
import type { JsValue } from '../types/user-code.js';
import { type Column, type ColumnOrName, columnOf, literalOf } from './column.js';
import { count, expr } from './functions.js';
import { RDD } from './rdd.js';
import { type Block, fieldsOf, readAll, readBlocks } from './reading.js';
import { type Row, rowMaker } from './row.js';
import { insertRows, perform, saveFiles, saveTable } from './save.js';
import type { Path, SaveOptions, StructField } from './shapes.js';
import { locationOf } from './sources.js';
import { drain } from './statement.js';
import { aggregated, joined, labelOf, withColumn, without } from './transforms.js';
import { queryOver, viewOfQuery } from './views.js';
import type { Workspace } from './workspace.js';

/** Spark's other spellings, such as `left_outer`, work too. */
export type JoinType = 'inner' | 'cross' | 'left' | 'right' | 'full' | 'semi' | 'anti';

type Columns = Record<string, JsValue>;

/** Queries over the views that hold cached rows. A pending statement and the frame it resolves to have one source. */
const cachedBySource = new WeakMap<() => Promise<Query>, Promise<Query>>();

/**
 * A lazy, immutable frame of rows. Methods that return a frame only build a query; those that return a promise run it.
 * `T` is your word for the shape of a row, and is not checked against the data.
 */
export class SchemaRDD<T extends object = Columns> implements AsyncIterable<Row<T>> {
  readonly #workspace: Workspace;
  readonly #source: () => Promise<Query>;

  /** @internal */
  constructor(workspace: Workspace, source: () => Promise<Query>) {
    this.#workspace = workspace;
    this.#source = source;
  }

  /** The rows that pass a condition, which may be written in SQL. */
  where(condition: Column | string): SchemaRDD<T> {
    const test = typeof condition === 'string' ? parseExpression(condition) : columnOf(condition).expression;
    return this.#derive((input) => ({ kind: 'pipe', input, step: { kind: 'where', condition: test } }));
  }

  /** The same as `where`. */
  filter(condition: Column | string): SchemaRDD<T> {
    return this.where(condition);
  }

  /** These columns and expressions. */
  select<U extends object = Columns>(column: ColumnOrName, ...more: ColumnOrName[]): SchemaRDD<U> {
    const items = [column, ...more].map((each) => columnOf(each).selectItem);
    return this.#derive((from) => ({ kind: 'select', items, from }));
  }

  /** As `select`, with expressions written in SQL. */
  selectExpr<U extends object = Columns>(sql: string, ...more: string[]): SchemaRDD<U> {
    return this.select(expr(sql), ...more.map(expr));
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn<U extends object = Columns>(name: string, column: Column): SchemaRDD<U> {
    return this.#derive((input) => this.#workspace.run((ctx) => withColumn(input, name, column.expression, ctx)));
  }

  /** Leaves out the columns of these names, if it has them. */
  drop<U extends object = Columns>(...names: string[]): SchemaRDD<U> {
    return this.#derive((input) => this.#workspace.run((context) => without(input, names, context)));
  }

  /** Names the frame, so that `col('name.column')` can tell its columns from another's in a join. */
  as(name: string): SchemaRDD<T> {
    return this.#derive((input) => ({ kind: 'alias', input, name, columns: [] }));
  }

  /** Joins on a condition, or on the columns of these names, which then appear once. With neither, every pair. */
  join<U extends object = Columns>(
    other: SchemaRDD<object>,
    on?: Column | string | readonly string[],
    type: JoinType = 'inner',
  ): SchemaRDD<U> {
    return this.#combine(other, joined(on, type));
  }

  /** Groups by these keys, for `agg` or `count`. */
  groupBy(...keys: ColumnOrName[]): GroupedData {
    return new GroupedData((aggregates) => this.#derive(aggregated(keys.map(columnOf), aggregates)));
  }

  /** Aggregates the whole frame into one row. */
  agg<U extends object = Columns>(aggregate: Column, ...more: Column[]): SchemaRDD<U> {
    return this.groupBy().agg(aggregate, ...more);
  }

  /** Sorts. Use `desc('age')` or `col('age').desc()` to descend. */
  orderBy(key: ColumnOrName, ...more: ColumnOrName[]): SchemaRDD<T> {
    const orderBy = [key, ...more].map((each) => columnOf(each).sortItem);
    return this.#derive((input) => ({ kind: 'ordered', input, orderBy }));
  }

  /** At most this many rows. */
  limit(rows: number): SchemaRDD<T> {
    const limit = literalOf(rows);
    return this.#derive((input) =>
      input.kind === 'ordered' && !input.limit && !input.offset
        ? { ...input, limit }
        : { kind: 'ordered', input, limit },
    );
  }

  /** Without repeated rows. */
  distinct(): SchemaRDD<T> {
    return this.#derive((from) => ({ kind: 'select', distinct: true, items: [columnOf('*').selectItem], from }));
  }

  /** The rows of both, with columns matched by position. As in Spark, repeats stay: add `distinct` for SQL's UNION. */
  union(other: SchemaRDD<object>): SchemaRDD<T> {
    return this.#setOperation('union', other);
  }

  /** The same as `union`. */
  unionAll(other: SchemaRDD<object>): SchemaRDD<T> {
    return this.union(other);
  }

  /** The different rows that both have. */
  intersect(other: SchemaRDD<object>): SchemaRDD<T> {
    return this.#setOperation('intersect', other);
  }

  /** The different rows that the other lacks. */
  except(other: SchemaRDD<object>): SchemaRDD<T> {
    return this.#setOperation('except', other);
  }

  /** What a JavaScript function makes of each row. It is lazy too: await it, or iterate over it. */
  map<U>(change: (row: Row<T>) => U): RDD<U> {
    return new RDD(() => this.#rowBlocks()).map(change);
  }

  /** Every row. A `signal` cancels the query. */
  async collect(options: { readonly signal?: AbortSignal } = {}): Promise<Row<T>[]> {
    const { fields, rows } = await this.#run(readAll, options.signal);
    return rows.map(rowMaker<T>(fields));
  }

  /** The first rows. */
  take(rows: number): Promise<Row<T>[]> {
    return this.limit(rows).collect();
  }

  /** The first row, if there is one. */
  async first(): Promise<Row<T> | undefined> {
    return (await this.take(1))[0];
  }

  /** The number of rows. */
  async count(): Promise<number> {
    return Number(at(await this.agg(count()).collect(), 0)[0]);
  }

  /** Streams the rows. Leaving the loop stops the query. */
  async *[Symbol.asyncIterator](): AsyncIterator<Row<T>> {
    for await (const rows of this.#rowBlocks()) yield* rows;
  }

  /** Every row, as an Apache Arrow table. Decimals and timestamps keep all their digits. */
  toArrow(): Promise<Table> {
    return this.#run(async (query, context) => (await import('./to-arrow.js')).toArrow(readBlocks(query, context)));
  }

  /** Its columns. No row is read, except to infer the columns of files. */
  async schema(): Promise<StructField[]> {
    return (await this.#run(fieldsOf)).map(({ name, type }) => ({ name, dataType: typeName(type) }));
  }

  /** Prints its columns as a tree. */
  async printSchema(): Promise<void> {
    console.log('%s', schemaTree(await this.#run(fieldsOf)));
  }

  /** Prints the first rows as a table. `truncate` cuts values at 20 characters, or at a number of them. */
  async show(rows = 20, truncate: boolean | number = true): Promise<void> {
    const limit = truncate === true ? 20 : Number(truncate);
    const text = await this.#run(async (query, ctx) => (await import('./show.js')).showText(query, rows, limit, ctx));
    console.log('%s', text);
  }

  /** Prints its plan; if `extended`, also the analyzed plan and the engine's SQL. */
  async explain(extended = false): Promise<void> {
    const { rows } = await this.#run(async (query, context) => {
      // EXPLAIN would print a query's error, where this should reject.
      await fieldsOf(query, context);
      return drain(await explain({ kind: 'query', query }, extended ? 'extended' : 'simple', context));
    });
    console.log('%s', rows[0]?.[0]);
  }

  /** Keeps its rows in memory from their next use, for itself and the frames made from it. Returns itself. */
  cache(): this {
    if (cachedBySource.has(this.#source)) return this;
    const cached = this.#run(async (query, context) => {
      const over = queryOver(await viewOfQuery(labelOf(query), query, context));
      await perform({ kind: 'cacheTable', name: over.name, lazy: true, options: {} }, context);
      return over;
    });
    // A failure is for the next action to report.
    cached.catch(() => undefined);
    cachedBySource.set(this.#source, cached);
    return this;
  }

  /** Undoes `cache`. */
  async unpersist(): Promise<void> {
    const cached = cachedBySource.get(this.#source);
    cachedBySource.delete(this.#source);
    const over = await cached?.catch(() => undefined);
    if (over?.kind !== 'table') return;
    await this.#workspace.run((context) => perform({ kind: 'uncacheTable', name: over.name, ifExists: true }, context));
  }

  /** Makes it a temporary table of its context, in place of any of that name. No row is copied. */
  async registerAsTable(name: string): Promise<void> {
    const [key, ...more] = parseName(name).map((part) => part.toLowerCase());
    if (key === undefined || more.length > 0) throw new TypeError(`A temporary table has no database: "${name}".`);
    const view = await this.#run((query, context) => viewOfQuery(key, query, context));
    await this.#workspace.inOrder(async ({ session }) => {
      const replaced = session.views.get(key);
      session.views.set(key, view);
      if (replaced) await session.runtime.cache.forget(replaced.key);
    });
  }

  /** The same as `registerAsTable`. */
  registerTempTable(name: string): Promise<void> {
    return this.registerAsTable(name);
  }

  /** Writes it to a new table of the context's catalog. */
  saveAsTable(name: string, options: SaveOptions = {}): Promise<void> {
    return this.#run((query, context) => saveTable(query, parseName(name), options, context));
  }

  /** Adds its rows to a table, or replaces the table's. Columns are matched by position. */
  insertInto(name: string, overwrite = false): Promise<void> {
    if (typeof overwrite !== 'boolean') return Promise.reject(new TypeError('overwrite must be true or false.'));
    return this.#run((query, ctx) => insertRows(query, { name: parseName(name), overwrite, byName: false }, ctx));
  }

  /** Writes it as a folder of Parquet files, which must not exist unless the mode says so. */
  saveAsParquetFile(path: Path, options: Pick<SaveOptions, 'mode' | 'options'> = {}): Promise<void> {
    return this.save(path, { ...options, source: 'parquet' });
  }

  /** Writes it as a folder of files in any format that Skep writes. */
  async save(path: Path, options: Omit<SaveOptions, 'partitionBy'> = {}): Promise<void> {
    const location = locationOf(path);
    await this.#run((query, context) => saveFiles(query, location, options, context));
  }

  #query(): Promise<Query> {
    return cachedBySource.get(this.#source) ?? this.#source();
  }

  #derive<U extends object>(change: (query: Query) => Query | Promise<Query>): SchemaRDD<U> {
    return new SchemaRDD(this.#workspace, () => this.#query().then(change));
  }

  #combine<U extends object>(other: SchemaRDD<object>, combine: (left: Query, right: Query) => Query): SchemaRDD<U> {
    if (other.#workspace !== this.#workspace) throw new TypeError('The two frames belong to different contexts.');
    return new SchemaRDD(this.#workspace, async () => combine(...(await Promise.all([this.#query(), other.#query()]))));
  }

  #setOperation(operator: SetOperation['operator'], other: SchemaRDD<object>): SchemaRDD<T> {
    return this.#combine(other, (left, right) => ({
      kind: 'setOperation',
      operator,
      all: operator === 'union',
      left,
      right,
    }));
  }

  async #run<R>(work: (query: Query, context: StatementContext) => Promise<R>, signal?: AbortSignal): Promise<R> {
    const query = await this.#query();
    return this.#workspace.run((context) => work(query, context), signal).finally(this.#workspace.hold(query));
  }

  async *#rowBlocks(): AsyncGenerator<Row<T>[]> {
    const query = await this.#query();
    const release = this.#workspace.hold(query);
    try {
      let make: ((values: Block['rows'][number]) => Row<T>) | undefined;
      for await (const { fields, rows } of readBlocks(query, await this.#workspace.context())) {
        make ??= rowMaker<T>(fields);
        yield rows.map(make);
      }
    } finally {
      release();
    }
  }
}

/** A frame's rows in groups, which `SchemaRDD.groupBy` gives. */
export class GroupedData {
  readonly #aggregate: <U extends object>(aggregates: readonly Column[]) => SchemaRDD<U>;

  /** @internal */
  constructor(aggregate: <U extends object>(aggregates: readonly Column[]) => SchemaRDD<U>) {
    this.#aggregate = aggregate;
  }

  /** A row for each group: its keys, then these aggregates. */
  agg<U extends object = Columns>(aggregate: Column, ...more: Column[]): SchemaRDD<U> {
    return this.#aggregate([aggregate, ...more].map(columnOf));
  }

  /** The keys, and the size of each group in a column called `count`. */
  count<U extends object = Columns>(): SchemaRDD<U> {
    return this.agg(count().as('count'));
  }
}
