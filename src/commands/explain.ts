import { describePlan } from '../plan/describe.js';
import type { Query } from '../sql/ast/query.js';
import type { ExplainMode, Statement } from '../sql/ast/statement.js';
import type { Result } from '../types/batch.js';
import { STRING } from '../types/data-type.js';
import { SkepError } from '../types/errors.js';
import { typeName } from '../types/type-names.js';
import { analyzeQuery } from './analysis.js';
import { preparePlan } from './query.js';
import { rowsResult } from './result.js';
import type { StatementContext } from './session.js';

export async function explain(statement: Statement, mode: ExplainMode, context: StatementContext): Promise<Result> {
  const query = 'query' in statement ? (statement.query as Query | undefined) : undefined;
  const command = statement.kind === 'query' ? '' : `Execute ${statement.kind}\n`;
  const text = query
    ? await explainQuery(query, command, mode, context).catch(planningError)
    : `== Physical Plan ==\n${command}`;
  return rowsResult([{ name: 'plan', type: STRING }], [[text]]);
}

/** As in Spark, a query that cannot be planned is explained by its error. */
function planningError(error: unknown): string {
  if (!(error instanceof SkepError)) throw error;
  return `Error occurred during query planning: \n${error.message}`;
}

async function explainQuery(
  query: Query,
  command: string,
  mode: ExplainMode,
  context: StatementContext,
): Promise<string> {
  const analyzed = await analyzeQuery(query, context);
  const { plan, sources, sql, release } = await preparePlan(analyzed, context, { dryRun: true });
  await release();
  const physical = `== Physical Plan ==\n${command}${describePlan(plan, sources)}\n`;
  if (mode === 'simple' || mode === 'formatted') return physical;
  const schema = analyzed.output.map(({ name, type }) => `${name}: ${typeName(type)}`).join(', ');
  return `== Analyzed Logical Plan ==\n${schema}\n${describePlan(analyzed)}\n\n${physical}\n== Engine SQL ==\n${sql}\n`;
}
