import type { DataType, Field } from '../../types/data-type.js';
import type { Expression, Name } from './expression.js';
import type { Query } from './query.js';
import type { Block } from './script.js';
import type { ColumnDefinition, PartitionSpec, Properties, Sourced, TableStatement } from './table-statement.js';

export type * from './table-statement.js';

export type Statement =
  | { readonly kind: 'query'; readonly query: Query }
  | { readonly kind: 'explain'; readonly mode: ExplainMode; readonly statement: Statement }
  | { readonly kind: 'script'; readonly block: Block }
  | TableStatement
  | ViewStatement
  | SettingStatement
  | ShowStatement
  | DescribeStatement
  | VariableStatement
  | RoutineStatement;

export type ExplainMode = 'simple' | 'extended' | 'formatted' | 'codegen' | 'cost';

export type SchemaMode = 'binding' | 'compensation' | 'type evolution' | 'evolution';

export interface CreateView {
  readonly kind: 'createView';
  readonly name: Name;
  readonly scope: 'permanent' | 'temporary' | 'global';
  readonly ifExists: 'error' | 'ignore' | 'replace';
  readonly columns: readonly { readonly name: string; readonly comment?: string }[];
  readonly comment?: string;
  readonly schemaMode?: SchemaMode;
  /** That of its string literals. */
  readonly collation?: string;
  readonly properties: Properties;
  readonly query: Sourced<Query>;
}

export interface AlterView {
  readonly kind: 'alterView';
  readonly name: Name;
  readonly action:
    | { readonly kind: 'rename'; readonly to: Name }
    | { readonly kind: 'setProperties'; readonly properties: Properties }
    | { readonly kind: 'unsetProperties'; readonly keys: readonly string[]; readonly ifExists: boolean }
    | { readonly kind: 'setQuery'; readonly query: Sourced<Query> }
    | { readonly kind: 'setSchemaMode'; readonly mode: SchemaMode };
}

export type ViewStatement =
  CreateView | AlterView | { readonly kind: 'dropView'; readonly name: Name; readonly ifExists: boolean };

export type SettingStatement =
  /** `SET`, `SET key` or `SET key=value`. */
  | { readonly kind: 'set'; readonly key?: string; readonly value?: string }
  /** `SET -v`. */
  | { readonly kind: 'listSettings' }
  | { readonly kind: 'reset'; readonly key?: string }
  /** No zone means LOCAL. */
  | { readonly kind: 'setTimeZone'; readonly zone?: Expression }
  | { readonly kind: 'use'; readonly name: Name }
  | { readonly kind: 'setCatalog'; readonly name: Expression };

export type ShowStatement =
  | { readonly kind: 'showCatalogs'; readonly pattern?: string }
  | { readonly kind: 'showCurrentDatabase' }
  | { readonly kind: 'showDatabases'; readonly within?: Name; readonly pattern?: string }
  | {
      readonly kind: 'showTables' | 'showViews';
      readonly database?: Name;
      readonly pattern?: string;
      readonly json?: true;
    }
  | {
      readonly kind: 'showTableExtended';
      readonly database?: Name;
      readonly pattern: string;
      readonly partition?: PartitionSpec;
    }
  | { readonly kind: 'showProperties'; readonly name: Name; readonly key?: string }
  | { readonly kind: 'showColumns'; readonly name: Name; readonly database?: Name }
  | { readonly kind: 'showPartitions'; readonly name: Name; readonly partition?: PartitionSpec }
  | { readonly kind: 'showCreateTable'; readonly name: Name; readonly asSerde: boolean }
  | {
      readonly kind: 'showFunctions';
      readonly scope: 'all' | 'user' | 'system';
      readonly database?: Name;
      readonly pattern?: string;
    };

export interface DescribeTable {
  readonly kind: 'describeTable';
  readonly name: Name;
  readonly extended: boolean;
  readonly partition?: PartitionSpec;
  readonly column?: Name;
  readonly json: boolean;
}

export type DescribeStatement =
  | DescribeTable
  | { readonly kind: 'describeQuery'; readonly query: Query }
  | { readonly kind: 'describeDatabase' | 'describeFunction'; readonly name: Name; readonly extended: boolean };

export type VariableStatement =
  | {
      readonly kind: 'declareVariables';
      readonly names: readonly Name[];
      readonly replace: boolean;
      readonly type?: DataType;
      readonly default?: Expression;
    }
  | { readonly kind: 'dropVariable'; readonly name: Name; readonly ifExists: boolean }
  /** `SET VAR a = 1, b = 2` gives `values`; `SET VAR (a, b) = (SELECT …)` gives a query. */
  | {
      readonly kind: 'setVariables';
      readonly names: readonly Name[];
      readonly source: { readonly values: readonly Expression[] } | { readonly query: Query };
    }
  | {
      readonly kind: 'executeImmediate';
      readonly text: Expression;
      readonly into: readonly Name[];
      readonly args: readonly { readonly name?: string; readonly value: Expression }[];
    };

export interface Resource {
  readonly kind: 'jar' | 'file' | 'archive';
  readonly uri: string;
}

interface CreateFunction {
  readonly name: Name;
  readonly temporary: boolean;
  readonly ifExists: 'error' | 'ignore' | 'replace';
}

/** A function written in SQL. A macro is a temporary one that replaces any other. */
export interface CreateSqlFunction extends CreateFunction {
  readonly kind: 'createSqlFunction';
  readonly macro: boolean;
  readonly params: readonly ColumnDefinition[];
  readonly returns?:
    | { readonly kind: 'scalar'; readonly type: DataType }
    | { readonly kind: 'table'; readonly columns?: readonly Field[] };
  readonly body: Sourced<Expression> | Sourced<Query>;
  readonly bodyIsQuery: boolean;
  readonly comment?: string;
  readonly deterministic?: boolean;
  readonly dataAccess?: 'CONTAINS SQL' | 'READS SQL DATA';
  /** All that follows the name, which is what the catalog keeps. */
  readonly definition: string;
}

export interface CreateClassFunction extends CreateFunction {
  readonly kind: 'createClassFunction';
  readonly className: string;
  readonly resources: readonly Resource[];
}

export type RoutineStatement =
  | CreateSqlFunction
  | CreateClassFunction
  | { readonly kind: 'dropFunction'; readonly name: Name; readonly temporary: boolean; readonly ifExists: boolean }
  | { readonly kind: 'refreshFunction'; readonly name: Name }
  | {
      readonly kind: 'addResources' | 'listResources';
      readonly type: Resource['kind'];
      readonly paths: readonly string[];
    };
