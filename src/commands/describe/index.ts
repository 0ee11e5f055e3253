import { CATALOG } from '../../analyzer/names.js';
import type { Database } from '../../catalog/catalog.js';
import type { DescribeStatement } from '../../sql/ast/statement.js';
import type { Result } from '../../types/batch.js';
import { withoutBounds } from '../../types/data-type.js';
import { quoteIfNeeded } from '../../types/type-names.js';
import { analyzeQuery } from '../analysis.js';
import { databaseName, existingDatabase } from '../databases.js';
import { textResult } from '../result.js';
import type { StatementContext } from '../session.js';
import { locationUri, visibleProperties } from './details.js';
import { describeFunction } from './function.js';
import { columnRow, describeTable, LAYOUT } from './table.js';

function describeDatabase({ name, comment = '', location, owner, properties }: Database, extended: boolean): Result {
  const pairs = [...visibleProperties(properties)].map(([key, value]) => `(${key},${value})`);
  return textResult(
    ['info_name', 'info_value'],
    [
      ['Catalog Name', CATALOG],
      ['Namespace Name', quoteIfNeeded(name)],
      ['Comment', comment],
      ['Location', locationUri(location)],
      ['Owner', owner],
      ...(extended ? [['Properties', pairs.length > 0 ? `(${pairs.join(', ')})` : '']] : []),
    ],
  );
}

export async function executeDescribeStatement(
  statement: DescribeStatement,
  context: StatementContext,
): Promise<Result> {
  const { session } = context;
  switch (statement.kind) {
    case 'describeTable':
      return describeTable(statement, context);
    case 'describeQuery': {
      const { output } = await analyzeQuery(statement.query, context);
      return textResult(
        LAYOUT,
        output.map((column) => columnRow({ ...column, type: withoutBounds(column.type) })),
      );
    }
    case 'describeDatabase':
      return describeDatabase(
        await existingDatabase(databaseName(statement.name, session), session),
        statement.extended,
      );
    case 'describeFunction': {
      const lines = await describeFunction(statement.name, statement.extended, context);
      return textResult(
        ['function_desc'],
        lines.map((line) => [line]),
      );
    }
  }
}
