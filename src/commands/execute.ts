import { engineChoice, sparkRemote } from '../config/settings/cluster.js';
import type { Statement } from '../sql/ast/statement.js';
import { explainOverflow, parseStatement } from '../sql/parser/index.js';
import type { Result } from '../types/batch.js';
import { executeDescribeStatement } from './describe/index.js';
import { explain } from './explain.js';
import { parseInSession } from './parse.js';
import { runQuery } from './query.js';
import { executeRoutineStatement } from './routine/index.js';
import { executeScript } from './script/index.js';
import type { StatementContext } from './session.js';
import { executeSettingStatement } from './set/index.js';
import { substitute } from './set/substitute.js';
import { executeShowStatement } from './show/index.js';
import { executeTableStatement } from './table/index.js';
import { executeImmediate } from './variable/immediate.js';
import { executeVariableStatement } from './variable/variables.js';
import { executeViewStatement } from './view/index.js';

/** Runs one statement. A query's rows are still to be read from the result. */
export async function execute(sql: string, context: StatementContext): Promise<Result> {
  try {
    const text = substitute(sql, context);
    const { settings } = context.session;
    if (settings.get(sparkRemote) || settings.get(engineChoice) !== 'embedded') {
      return await (await import('./remote/index.js')).executeAnywhere(text, context, executeStatement);
    }
    return await executeStatement(await parseInSession(text, context, parseStatement), context);
  } catch (error) {
    throw explainOverflow(error);
  }
}

export async function executeStatement(statement: Statement, context: StatementContext): Promise<Result> {
  context.signal.throwIfAborted();
  switch (statement.kind) {
    case 'query':
      return runQuery(statement.query, context);
    case 'explain':
      return explain(statement.statement, statement.mode, context);
    case 'script':
      return executeScript(statement.block, context, executeStatement);
    case 'set':
    case 'listSettings':
    case 'reset':
    case 'setTimeZone':
    case 'use':
    case 'setCatalog':
      return executeSettingStatement(statement, context);
    case 'createView':
    case 'alterView':
    case 'dropView':
      return executeViewStatement(statement, context);
    case 'showCatalogs':
    case 'showCurrentDatabase':
    case 'showDatabases':
    case 'showTables':
    case 'showViews':
    case 'showTableExtended':
    case 'showProperties':
    case 'showColumns':
    case 'showPartitions':
    case 'showCreateTable':
    case 'showFunctions':
      return executeShowStatement(statement, context);
    case 'describeTable':
    case 'describeQuery':
    case 'describeDatabase':
    case 'describeFunction':
      return executeDescribeStatement(statement, context);
    case 'declareVariables':
    case 'dropVariable':
    case 'setVariables':
      return executeVariableStatement(statement, context);
    case 'executeImmediate':
      return executeImmediate(statement, context, executeStatement);
    case 'createSqlFunction':
    case 'createClassFunction':
    case 'dropFunction':
    case 'refreshFunction':
    case 'addResources':
    case 'listResources':
      return executeRoutineStatement(statement, context);
    default:
      return executeTableStatement(statement, context);
  }
}
