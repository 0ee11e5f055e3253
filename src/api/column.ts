import type { Expression, Name, SelectItem, SortItem } from '../sql/ast/expression.js';
import { parseDataType } from '../sql/parser/index.js';
import { SkepError } from '../types/errors.js';
import { fromJs } from '../types/js-value.js';
import type { JsValue } from '../types/user-code.js';
import { typeOfValue } from './infer.js';

/** A string here is a value. */
export type Operand = Column | JsValue;

/** A string here is a column's name. */
export type ColumnOrName = Column | string;

export interface WindowSpec {
  readonly partitionBy?: readonly ColumnOrName[];
  readonly orderBy?: readonly ColumnOrName[];
}

const misuse = (detail: string): SkepError => new SkepError('INVALID_COLUMN_EXPRESSION', detail, { sqlState: '42000' });

/** @internal */
export function literalOf(value: JsValue): Expression {
  // A misspelt property must not become NULL and quietly match nothing.
  if (value === undefined) throw new TypeError('undefined is not a SQL value: use null for NULL.');
  const type = typeOfValue(value);
  return { kind: 'literal', value: fromJs(value, type), type };
}

/** Parts are separated by dots, and may hold any other character. A part with a dot is back-quoted. */
function nameParts(text: string): Name {
  const part = /`((?:[^`]|``)+)`|[^.`]+/g;
  const parts = [...text.matchAll(part)];
  if (parts.length > 0 && parts.map(([whole]) => whole).join('.') === text) {
    return parts.map(([whole, quoted]) => quoted?.replaceAll('``', '`') ?? whole);
  }
  throw misuse(`"${text}" is not a column's name. Put a name that holds a dot or a back-quote in back-quotes.`);
}

/** @internal */
export function columnOf(column: ColumnOrName): Column {
  if (column instanceof Column) return column;
  if (typeof column !== 'string') throw new TypeError(`A column or its name is needed, not ${typeof column}.`);
  const name = nameParts(column);
  if (/(^|\.)\*$/.test(column)) return new Column({ kind: 'star', qualifier: name.slice(0, -1), except: [] });
  return new Column({ kind: 'column', name, backquoted: true });
}

/** @internal */
export const expressionOf = (operand: Operand): Expression =>
  operand instanceof Column ? operand.expression : literalOf(operand);

/**
 * An expression over a frame's columns: `col('age').gte(13).and(col('age').lte(19))`. It builds a syntax tree, so no
 * name or value is ever read as SQL. It cannot be changed: each method returns another.
 */
export class Column {
  /** @internal */
  readonly expression: Expression;
  readonly #aliases: readonly string[];
  readonly #order: Omit<SortItem, 'value'>;

  /** @internal */
  constructor(expression: Expression, aliases: readonly string[] = [], order: Omit<SortItem, 'value'> = {}) {
    this.expression = expression;
    this.#aliases = aliases;
    this.#order = order;
  }

  /** @internal */
  get selectItem(): SelectItem {
    return { value: this.expression, aliases: this.#aliases };
  }

  /** @internal */
  get sortItem(): SortItem {
    return { value: this.expression, ...this.#order };
  }

  /** `=`. It is NULL if either side is: see `eqNullSafe` and `isNull`. */
  eq(other: Operand): Column {
    return this.#operator('=', other);
  }

  /** `<>`. */
  neq(other: Operand): Column {
    return this.eq(other).not();
  }

  /** `<=>`, under which NULL equals NULL. */
  eqNullSafe(other: Operand): Column {
    return this.#operator('<=>', other);
  }

  /** `>`. */
  gt(other: Operand): Column {
    return this.#operator('>', other);
  }

  /** `>=`. */
  gte(other: Operand): Column {
    return this.#operator('>=', other);
  }

  /** `<`. */
  lt(other: Operand): Column {
    return this.#operator('<', other);
  }

  /** `<=`. */
  lte(other: Operand): Column {
    return this.#operator('<=', other);
  }

  /** Both bounds are included. */
  between(low: Operand, high: Operand): Column {
    return this.#operator('between', low, high);
  }

  /** `IN`. With no values it is false. */
  isin(...values: Operand[]): Column {
    return values.length > 0 ? this.#operator('in', ...values) : new Column(literalOf(false));
  }

  /** `IS NULL`. */
  isNull(): Column {
    return this.#operator('isnull');
  }

  /** `IS NOT NULL`. */
  isNotNull(): Column {
    return this.#operator('isnotnull');
  }

  /** `AND`. */
  and(other: Operand): Column {
    return this.#logical('and', other);
  }

  /** `OR`. */
  or(other: Operand): Column {
    return this.#logical('or', other);
  }

  /** `NOT`. */
  not(): Column {
    return this.#operator('not');
  }

  /** `+`. */
  plus(other: Operand): Column {
    return this.#operator('+', other);
  }

  /** `-`. */
  minus(other: Operand): Column {
    return this.#operator('-', other);
  }

  /** `*`. */
  multiply(other: Operand): Column {
    return this.#operator('*', other);
  }

  /** `/`, which does not round to a whole number. */
  divide(other: Operand): Column {
    return this.#operator('/', other);
  }

  /** `%`. */
  mod(other: Operand): Column {
    return this.#operator('%', other);
  }

  /** A pattern with `%` and `_`. */
  like(pattern: Operand): Column {
    return this.#operator('like', pattern);
  }

  /** A Java regular expression, which may match anywhere. */
  rlike(pattern: Operand): Column {
    return this.#operator('rlike', pattern);
  }

  /** Whether the string holds `text`, taken literally. */
  contains(text: Operand): Column {
    return this.#call('contains', text);
  }

  /** Whether the string begins with `text`. */
  startsWith(text: Operand): Column {
    return this.#call('startswith', text);
  }

  /** Whether the string ends with `text`. */
  endsWith(text: Operand): Column {
    return this.#call('endswith', text);
  }

  /** Positions start at 1. */
  substr(position: Operand, length: Operand): Column {
    return this.#call('substr', position, length);
  }

  /** A field of a struct. */
  getField(name: string): Column {
    return new Column({ kind: 'field', value: this.expression, name });
  }

  /** An element of an array, counted from 0, or the value of a map's key. */
  getItem(key: Operand): Column {
    return new Column({ kind: 'subscript', value: this.expression, index: expressionOf(key) });
  }

  /** To a type written in SQL, such as `'decimal(10,2)'`. */
  cast(dataType: string): Column {
    return new Column(
      { kind: 'cast', value: this.expression, type: parseDataType(dataType), try: false },
      this.#aliases,
    );
  }

  /** Another branch, after the function `when`. */
  when(condition: Column, value: Operand): Column {
    const open = this.#openCase('when');
    return new Column({
      ...open,
      branches: [...open.branches, { when: condition.expression, result: expressionOf(value) }],
    });
  }

  /** The value when no branch of `when` holds. Without it, that is NULL. */
  otherwise(value: Operand): Column {
    return new Column({ ...this.#openCase('otherwise'), otherwise: expressionOf(value) });
  }

  /** Computes an aggregate or a window function over a window. */
  over({ partitionBy = [], orderBy = [] }: WindowSpec = {}): Column {
    if (this.expression.kind !== 'call') throw misuse('over() must follow an aggregate or a window function.');
    const over = {
      partitionBy: partitionBy.map((each) => columnOf(each).expression),
      orderBy: orderBy.map((each) => columnOf(each).sortItem),
    };
    return new Column({ ...this.expression, over }, this.#aliases);
  }

  /** Names the column. A generator such as `explode` takes a name for each column that it makes. */
  as(name: string, ...more: string[]): Column {
    return new Column(this.expression, [name, ...more], this.#order);
  }

  /** For `orderBy`. NULLs come first unless told otherwise. */
  asc(nulls?: 'first' | 'last'): Column {
    return new Column(this.expression, this.#aliases, { direction: 'asc', nulls });
  }

  /** For `orderBy`. NULLs come last unless told otherwise. */
  desc(nulls?: 'first' | 'last'): Column {
    return new Column(this.expression, this.#aliases, { direction: 'desc', nulls });
  }

  #operator(name: string, ...others: Operand[]): Column {
    return new Column({ kind: 'operator', name, args: [this, ...others].map(expressionOf) });
  }

  #call(name: string, ...others: Operand[]): Column {
    return new Column({ kind: 'call', name: [name], args: [this, ...others].map(expressionOf) });
  }

  /** A chain stays flat, so that a long one needs no recursion. */
  #logical(name: 'and' | 'or', other: Operand): Column {
    const { expression } = this;
    const terms = expression.kind === 'logical' && expression.name === name ? expression.args : [expression];
    return new Column({ kind: 'logical', name, args: [...terms, expressionOf(other)] });
  }

  #openCase(method: string): Extract<Expression, { kind: 'case' }> {
    if (this.expression.kind === 'case' && !this.expression.otherwise) return this.expression;
    throw misuse(`${method}() must follow when(), before any otherwise().`);
  }
}
