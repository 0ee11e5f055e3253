import type { TableStatement } from '../../sql/ast/table-statement.js';
import type { Result } from '../../types/batch.js';
import { UnsupportedError } from '../../types/errors.js';
import type { StatementContext } from '../session.js';

export async function executeTableStatement(statement: TableStatement, _ctx: StatementContext): Promise<Result> {
  throw new UnsupportedError(statement.kind);
}
