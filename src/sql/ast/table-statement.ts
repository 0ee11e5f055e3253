import type { DataType, Field } from '../../types/data-type.js';
import type { Expression, Name } from './expression.js';
import type { Query, RowFormat, With } from './query.js';

/** Keys keep the case they were typed in. */
export type Properties = Readonly<Record<string, string>>;

/** A piece of syntax with its source text, for what the catalog stores as text. */
export interface Sourced<T> {
  readonly node: T;
  readonly text: string;
}

/** `PARTITION (a = 1, b)`. `value` is the literal's text, null for NULL, and absent for a dynamic column. */
export type PartitionSpec = readonly { readonly column: string; readonly value?: string | null }[];

export interface ColumnDefinition extends Field {
  readonly default?: Sourced<Expression>;
}

export type ColumnPosition = { readonly kind: 'first' } | { readonly kind: 'after'; readonly column: string };

/** What follows STORED AS or SET FILEFORMAT. */
export type FileFormat =
  | { readonly kind: 'named'; readonly name: string }
  | { readonly kind: 'classes'; readonly inputFormat: string; readonly outputFormat: string };

/** The clauses that say how files are written. The parser refuses `provider` together with the other two. */
export interface FormatClauses {
  /** USING, as typed. */
  readonly provider?: string;
  readonly options: Properties;
  readonly rowFormat?: RowFormat;
  readonly storedAs?: FileFormat;
}

export interface BucketClause {
  readonly count: number;
  readonly columns: readonly string[];
  readonly sortColumns: readonly string[];
}

export interface CreateTable extends FormatClauses {
  readonly kind: 'createTable';
  readonly name: Name;
  readonly external: boolean;
  /** IF NOT EXISTS is `ignore`, CREATE OR REPLACE is `replace`; REPLACE TABLE is `replace` with `mustExist`. */
  readonly ifExists: 'error' | 'ignore' | 'replace';
  readonly mustExist?: boolean;
  /** Empty when there is no column list. */
  readonly columns: readonly ColumnDefinition[];
  /** All have a type (Hive's form, adding columns) or none has (naming columns of the table or the query). */
  readonly partitionBy: readonly { readonly name: string; readonly type?: DataType; readonly comment?: string }[];
  readonly bucketing?: BucketClause;
  readonly location?: string;
  readonly comment?: string;
  readonly properties: Properties;
  readonly query?: Query;
}

export interface CreateTableLike extends FormatClauses {
  readonly kind: 'createTableLike';
  readonly name: Name;
  readonly source: Name;
  readonly external: boolean;
  readonly ifNotExists: boolean;
  readonly location?: string;
  readonly properties: Properties;
}

/** `CREATE TEMPORARY VIEW v USING csv OPTIONS (…)`. */
export interface CreateFileView {
  readonly kind: 'createFileView';
  readonly name: string;
  readonly global: boolean;
  readonly replace: boolean;
  readonly columns: readonly Field[];
  readonly provider: string;
  readonly options: Properties;
}

export type NewColumn = ColumnDefinition & {
  /** The path of the struct that gets the field; empty for a column of the table. */
  readonly parent: Name;
  readonly position?: ColumnPosition;
};

/** One column of ALTER COLUMN, or Hive's CHANGE COLUMN, which gives a new name and a type at once. */
export interface ColumnChange {
  readonly column: Name;
  readonly newName?: string;
  readonly type?: DataType;
  readonly comment?: string;
  readonly position?: ColumnPosition;
  readonly notNull?: boolean;
  /** Null is DROP DEFAULT. */
  readonly default?: Sourced<Expression> | null;
}

export type TableAlteration =
  | { readonly kind: 'rename'; readonly to: Name }
  | { readonly kind: 'addColumns'; readonly columns: readonly NewColumn[] }
  | { readonly kind: 'replaceColumns'; readonly columns: readonly ColumnDefinition[] }
  | { readonly kind: 'changeColumns'; readonly changes: readonly ColumnChange[] }
  | { readonly kind: 'renameColumn'; readonly column: Name; readonly to: string }
  | { readonly kind: 'dropColumns'; readonly columns: readonly Name[]; readonly ifExists: boolean }
  /** Also COMMENT ON TABLE, as the property `comment`. */
  | { readonly kind: 'setProperties'; readonly properties: Properties }
  | { readonly kind: 'unsetProperties'; readonly keys: readonly string[]; readonly ifExists: boolean }
  | { readonly kind: 'setLocation'; readonly location: string }
  | { readonly kind: 'setSerde'; readonly serde?: string; readonly properties: Properties }
  | { readonly kind: 'setFileFormat'; readonly format: FileFormat }
  | {
      readonly kind: 'addPartitions';
      readonly ifNotExists: boolean;
      readonly partitions: readonly { readonly spec: PartitionSpec; readonly location?: string }[];
    }
  | {
      readonly kind: 'dropPartitions';
      readonly ifExists: boolean;
      readonly purge: boolean;
      readonly specs: readonly PartitionSpec[];
    }
  /** The old values are the statement's `partition`. */
  | { readonly kind: 'renamePartition'; readonly to: PartitionSpec }
  | { readonly kind: 'concatenate' };

export interface AlterTable {
  readonly kind: 'alterTable';
  readonly name: Name;
  readonly partition?: PartitionSpec;
  readonly action: TableAlteration;
}

export type InsertTarget =
  | {
      readonly kind: 'table';
      readonly name: Name;
      readonly overwrite: boolean;
      readonly partition: PartitionSpec;
      readonly ifNotExists: boolean;
      readonly columns?: readonly string[];
      readonly byName: boolean;
    }
  | ({ readonly kind: 'directory'; readonly path: string; readonly local: boolean } & FormatClauses);

/**
 * One write, or several for Hive's multi-insert. Each `query` stands alone: the shared FROM and a leading WITH are
 * part of it. `DEFAULT` in VALUES or a select list is the column of that name, not back-quoted.
 */
export interface Insert {
  readonly kind: 'insert';
  readonly writes: readonly { readonly target: InsertTarget; readonly query: Query }[];
}

export interface Assignment {
  readonly column: Name;
  readonly value: Expression;
}

/** The table that UPDATE, DELETE or MERGE changes. `with` is a leading WITH, for its subqueries and source. */
interface RowChange {
  readonly name: Name;
  readonly alias?: string;
  readonly with?: Omit<With, 'body'>;
}

export interface Update extends RowChange {
  readonly kind: 'update';
  readonly assignments: readonly Assignment[];
  readonly where?: Expression;
}

export interface Delete extends RowChange {
  readonly kind: 'delete';
  readonly where?: Expression;
}

export interface MergeClause {
  readonly when: 'matched' | 'notMatched' | 'notMatchedBySource';
  readonly condition?: Expression;
  readonly action: 'update' | 'insert' | 'delete';
  /** Absent for DELETE, `UPDATE SET *` and `INSERT *`. */
  readonly assignments?: readonly Assignment[];
}

export interface Merge extends RowChange {
  readonly kind: 'merge';
  /** With its alias, if it has one. */
  readonly source: Query;
  readonly on: Expression;
  readonly clauses: readonly MergeClause[];
}

export type DatabaseStatement =
  | {
      readonly kind: 'createDatabase';
      readonly name: Name;
      readonly ifNotExists: boolean;
      readonly comment?: string;
      readonly location?: string;
      readonly properties: Properties;
    }
  | {
      readonly kind: 'alterDatabase';
      readonly name: Name;
      readonly action:
        | { readonly kind: 'setProperties'; readonly properties: Properties }
        | { readonly kind: 'unsetProperties'; readonly keys: readonly string[] }
        | { readonly kind: 'setLocation'; readonly location: string }
        | { readonly kind: 'setOwner'; readonly owner: string }
        | { readonly kind: 'setComment'; readonly comment?: string };
    }
  | { readonly kind: 'dropDatabase'; readonly name: Name; readonly ifExists: boolean; readonly cascade: boolean };

export type CacheStatement =
  | {
      readonly kind: 'cacheTable';
      readonly name: Name;
      readonly lazy: boolean;
      readonly partition?: PartitionSpec;
      readonly options: Properties;
      readonly query?: Sourced<Query>;
    }
  | {
      readonly kind: 'uncacheTable';
      readonly name: Name;
      readonly ifExists: boolean;
      readonly partition?: PartitionSpec;
    }
  | { readonly kind: 'clearCache' }
  | { readonly kind: 'refreshTable'; readonly name: Name; readonly partition?: PartitionSpec }
  | { readonly kind: 'refreshPath'; readonly path: string };

export interface Analyze {
  readonly kind: 'analyzeTable';
  readonly name: Name;
  readonly partition?: PartitionSpec;
  readonly noScan: boolean;
  readonly columns?: readonly string[] | 'all';
}

export interface LoadData {
  readonly kind: 'loadData';
  readonly name: Name;
  readonly path: string;
  readonly local: boolean;
  readonly overwrite: boolean;
  readonly partition?: PartitionSpec;
}

/** The statements that change databases, tables, their files or their cached copies. */
export type TableStatement =
  | DatabaseStatement
  | CreateTable
  | CreateTableLike
  | CreateFileView
  | AlterTable
  | { readonly kind: 'dropTable'; readonly name: Name; readonly ifExists: boolean; readonly purge: boolean }
  | { readonly kind: 'truncateTable'; readonly name: Name; readonly partition?: PartitionSpec }
  /** MSCK REPAIR TABLE and ALTER TABLE … RECOVER PARTITIONS. */
  | { readonly kind: 'repairTable'; readonly name: Name; readonly add: boolean; readonly drop: boolean }
  | Analyze
  | { readonly kind: 'analyzeTables'; readonly database?: Name; readonly noScan: boolean }
  | Insert
  | LoadData
  | Update
  | Delete
  | Merge
  | CacheStatement;
