/** A DuckDB SELECT under construction. Clauses are added in place while SQL's order allows, to keep nesting shallow. */
export interface Select {
  readonly from: string;
  /** `from` is a join, which cannot be the right side of another as it stands. */
  readonly joined?: boolean;
  readonly where?: readonly string[];
  /** Absent: every column of `from`. */
  readonly list?: readonly string[];
  readonly groupBy?: string;
  readonly having?: string;
  readonly distinct?: boolean;
  readonly orderBy?: string;
  readonly limit?: string;
}

export function render({ from, where, list, groupBy, having, distinct, orderBy, limit }: Select): string {
  // SQL has no empty select list.
  const columns = list ? list.join(', ') || '1 AS _' : '*';
  return (
    `SELECT ${distinct ? 'DISTINCT ' : ''}${columns} FROM ${from}` +
    (where?.length ? ` WHERE ${where.join(' AND ')}` : '') +
    (groupBy ? ` GROUP BY ${groupBy}` : '') +
    (having ? ` HAVING ${having}` : '') +
    (orderBy ? ` ORDER BY ${orderBy}` : '') +
    (limit ? ` ${limit}` : '')
  );
}

export const over = (sql: string): Select => ({ from: `(${sql})` });

/** The same rows, as a SELECT that has no clause after WHERE. */
export const open = (select: Select): Select =>
  select.list || select.distinct || select.orderBy || select.limit ? over(render(select)) : select;

/** The same rows, as something that can stand in a FROM clause. */
export const source = (select: Select, allowJoin: boolean): string =>
  open(select) !== select || select.where?.length || (select.joined && !allowJoin)
    ? `(${render(select)})`
    : select.from;
