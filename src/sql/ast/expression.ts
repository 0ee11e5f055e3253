import type { DataType } from '../../types/data-type.js';
import type { Value } from '../../types/value.js';
import type { Query } from './query.js';

/** A dotted name, unquoted, in the case it was typed. */
export type Name = readonly string[];

/** `at` is the offset in the statement's text; trees built by the library have none. */
export type Expression = { readonly at?: number } & (
  | { readonly kind: 'literal'; readonly value: Value; readonly type: DataType }
  /** `DATE '…'` and the timestamp forms, whose value depends on the session's zone and clock. */
  | {
      readonly kind: 'datetime';
      readonly type: 'date' | 'timestamp' | 'timestamp_ltz' | 'timestamp_ntz';
      readonly text: string;
    }
  /** Also a bare `current_date` or `DEFAULT`, which a column of that name would hide. */
  | {
      readonly kind: 'column';
      readonly name: Name;
      readonly backquoted?: boolean;
      /** Given by IDENTIFIER(). */
      readonly computed?: boolean;
    }
  | Star
  | Call
  /** Every operator but AND and OR, by its name in the function registry: `+`, `-` (also with one operand), `not`, `like`, `isnull`, `between`. */
  | { readonly kind: 'operator'; readonly name: string; readonly args: readonly Expression[] }
  /** A whole chain, so that thousands of terms need no recursion. */
  | { readonly kind: 'logical'; readonly name: 'and' | 'or'; readonly args: readonly Expression[] }
  | { readonly kind: 'cast'; readonly value: Expression; readonly type: DataType; readonly try: boolean }
  | {
      readonly kind: 'case';
      readonly subject?: Expression;
      readonly branches: readonly { readonly when: Expression; readonly result: Expression }[];
      readonly otherwise?: Expression;
    }
  | { readonly kind: 'field'; readonly value: Expression; readonly name: string }
  | { readonly kind: 'subscript'; readonly value: Expression; readonly index: Expression }
  /** `(a, b AS c)` and `STRUCT(a, b AS c, t.*)`. */
  | { readonly kind: 'row'; readonly items: readonly SelectItem[]; readonly keyword: boolean }
  | { readonly kind: 'lambda'; readonly params: readonly string[]; readonly body: Expression }
  | { readonly kind: 'subquery'; readonly query: Query }
  | { readonly kind: 'exists'; readonly query: Query }
  | { readonly kind: 'inQuery'; readonly value: Expression; readonly query: Query }
  /** `:name`, or `?` numbered from 0. */
  | { readonly kind: 'parameter'; readonly key: string | number }
);

export interface Star {
  readonly kind: 'star';
  readonly qualifier: Name;
  readonly except: readonly Name[];
}

/** Special syntax (`EXTRACT(… FROM …)`, `TRIM(BOTH …)`) parses to an ordinary call. */
export interface Call {
  readonly kind: 'call';
  readonly name: Name;
  readonly args: readonly Expression[];
  readonly namedArgs?: readonly { readonly name: string; readonly value: Expression }[];
  readonly distinct?: boolean;
  readonly filter?: Expression;
  readonly withinGroup?: readonly SortItem[];
  readonly nulls?: 'ignore' | 'respect';
  /** A string names a window of the WINDOW clause. */
  readonly over?: WindowSpec | string;
}

export interface SelectItem {
  readonly value: Expression;
  /** More than one only for a generator: `explode(m) AS (k, v)`. */
  readonly aliases: readonly string[];
}

export interface SortItem {
  readonly value: Expression;
  readonly direction?: 'asc' | 'desc';
  readonly nulls?: 'first' | 'last';
}

export interface WindowSpec {
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortItem[];
  readonly frame?: { readonly unit: 'rows' | 'range'; readonly start: FrameBound; readonly end: FrameBound };
}

export type FrameBound =
  | { readonly kind: 'current' }
  /** No offset means UNBOUNDED. */
  | { readonly kind: 'preceding' | 'following'; readonly offset?: Expression };
