import type { Table } from '../catalog/catalog.js';
import type { Env } from '../functions/declaration.js';
import { createEnv } from '../functions/env.js';
import { reference } from '../plan/build.js';
import type { Expr } from '../plan/expr.js';
import { attribute, type Plan } from '../plan/plan.js';
import type { Expression, Name } from '../sql/ast/expression.js';
import type { Query } from '../sql/ast/query.js';
import type { Field } from '../types/data-type.js';
import { SkepError } from '../types/errors.js';
import type { Context, Dependency, Relation } from './context.js';
import { bindExpression } from './expression/expression.js';
import { scalarBody, tableBody } from './expression/sql-function.js';
import type { AnalyzerHost, SqlFunction } from './host.js';
import { Lookups } from './lookups.js';
import { prefetchTables } from './query/prefetch.js';
import { analyzeQuery } from './query/query.js';
import { scan } from './query/table.js';
import { noInput, planOf, relationOver } from './relation.js';

/** Turns syntax trees into typed plans and expressions. Get one from `analyze`. */
export class Analyzer {
  readonly env: Env;
  /** Everything that was looked up by name so far. */
  readonly dependencies: Dependency[] = [];
  readonly #context: Context;

  constructor(host: AnalyzerHost, lookups: Lookups) {
    this.env = createEnv({ ...host, fold: (expr) => lookups.fold(expr) });
    const analysis = {
      host,
      lookups,
      dependencies: this.dependencies,
      query: analyzeQuery,
      expression: bindExpression,
    };
    this.#context = { analysis, env: this.env, tables: new Map(), expanding: [], stored: false, lambdaDepth: 0 };
  }

  query(query: Query): Plan {
    return planOf(this.#relation(query));
  }

  /** A query whose columns must all have real names, as a stored view's must. */
  named(query: Query): Plan {
    const relation = this.#relation(query);
    const unnamed = relation.columns.find((column) => column.generated);
    if (!unnamed) return planOf(relation);
    throw new SkepError(
      'CREATE_PERMANENT_VIEW_WITHOUT_ALIAS',
      `A stored view needs a name for its column "${unnamed.name}".`,
    );
  }

  /** An expression over the columns of `inputs`. */
  expression(expression: Expression, inputs: readonly { readonly plan: Plan; readonly qualifier: Name }[] = []): Expr {
    const columns = inputs.flatMap(({ plan, qualifier }) => relationOver(plan, qualifier).columns);
    const plan: Plan = { kind: 'values', rows: [], output: columns.map((column) => column.attribute) };
    return bindExpression(expression, {
      context: this.#context,
      input: inputs.length ? { plan, columns, hidden: [] } : noInput(),
    });
  }

  /** A table's columns, then optionally the URI of each row's file. */
  scan(table: Table, withFileName = false): Plan {
    const relation = scan(table, false, [], this.#context);
    return withFileName ? relation.plan : planOf(relation);
  }

  /** Analyzes a function's body for any arguments, and gives the columns it returns. */
  checkFunction(fn: SqlFunction): Field[] {
    const args = fn.params.map(({ name, type }) => reference(attribute(name, type)));
    if (fn.body.kind === 'table')
      return [...tableBody(fn, fn.name, args, this.#context).plan.output].map(({ name, type }) => ({ name, type }));
    return [{ name: fn.name, type: scalarBody(fn, fn.name, args, this.#context).type }];
  }

  #relation(query: Query): Relation {
    prefetchTables(query, this.#context);
    return analyzeQuery(query, this.#context);
  }
}

/** Runs `work`, which must be free of side effects: it starts over whenever it needs something not yet loaded. */
export function analyze<T>(host: AnalyzerHost, work: (analyzer: Analyzer) => T): Promise<T> {
  const lookups = new Lookups(host);
  return lookups.settle(() => work(new Analyzer(host, lookups)));
}
