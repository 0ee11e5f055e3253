// Chooses the engine of each statement. A server that names no cluster never loads this.
import { CATALOG } from '../../analyzer/names.js';
import { engineChoice } from '../../config/settings/cluster.js';
import type { Query } from '../../sql/ast/query.js';
import type { Statement } from '../../sql/ast/statement.js';
import { nodesIn } from '../../sql/ast/walk.js';
import type { Result } from '../../types/batch.js';
import { SkepError } from '../../types/errors.js';
import { executeScript } from '../script/index.js';
import type { StatementContext } from '../session.js';
import { executeImmediate } from '../variable/immediate.js';
import { runWhereItFits } from './auto-mode.js';
import { Changes } from './changes.js';
import { definedBy, droppedBy, staleAfter, viewNamed } from './effects.js';
import { Link } from './link.js';
import { parseRequest, type Request, type Runner } from './request.js';
import { runOnSpark } from './spark-mode.js';
import { labelOf } from './temporaries.js';

/** The embedded engine would take the name of a view that it lacks for that of a stored table. */
function checkNamesAreLocal(statement: Statement, { session }: StatementContext): void {
  const { temporaries } = Link.of(session);
  if (!temporaries.hasRemote) return;
  const read = [...nodesIn(statement)]
    .map((node) => node as Query)
    .flatMap((node) => (node.kind === 'table' && 'name' in node ? viewNamed(node.name) : []));
  const remote = [...read, ...droppedBy(statement)].find((name) => temporaries.find(name)?.isRemote);
  if (remote) {
    throw new SkepError(
      'CLUSTER_ONLY',
      `Only the cluster has ${labelOf(remote)}: set ${engineChoice.key} to auto or spark.`,
    );
  }
}

/** The embedded engine, noting what the cluster must later be told. */
function noting(executeStatement: Runner): Runner {
  const run: Runner = async (statement, context) => {
    if (statement.kind === 'script') return executeScript(statement.block, context, run);
    if (statement.kind === 'executeImmediate') return executeImmediate(statement, context, run);
    checkNamesAreLocal(statement, context);
    const { session } = context;
    const result = await executeStatement(statement, context);
    const link = Link.of(session);
    Changes.of(session.runtime).record(staleAfter(statement, session.database));
    for (const name of definedBy({ statement, text: '' })) link.temporaries.forgetRemote(name);
    if (statement.kind === 'use') link.catalog = CATALOG;
    if (statement.kind === 'addResources')
      for (const uri of statement.paths) link.resources.set(uri, { kind: statement.type, uri });
    return result;
  };
  return run;
}

async function route(request: Request, context: StatementContext, embedded: Runner): Promise<Result> {
  const { statement, failure, text } = request;
  const engine = context.session.settings.get(engineChoice);
  if (engine === 'embedded') {
    if (!statement) throw failure;
    return embedded(statement, context);
  }
  const { temporaries } = Link.of(context.session);
  const isExpandable = statement?.kind === 'executeImmediate' && statement.into.length === 0;
  // The statement inside is the one to check and to place, unless the cluster holds the variables that make it.
  if (isExpandable && !temporaries.namedIn(text).some(({ kind, isRemote }) => isRemote && kind === 'variable')) {
    return executeImmediate(statement, context, (inner, scope, innerText) =>
      route({ statement: inner, text: innerText }, scope, embedded),
    );
  }
  return engine === 'spark' ? runOnSpark(request, context, embedded) : runWhereItFits(request, context, embedded);
}

/** `text` has had its `${…}` replaced. */
export async function executeAnywhere(
  text: string,
  context: StatementContext,
  executeStatement: Runner,
): Promise<Result> {
  return route(await parseRequest(text, context), context, noting(executeStatement));
}
