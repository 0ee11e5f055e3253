import type { TableStatement } from '../../sql/ast/table-statement.js';
import { storageError } from '../../storage/fs.js';
import type { Result } from '../../types/batch.js';
import { UnsupportedError } from '../../types/errors.js';
import { emptyResult } from '../result.js';
import type { StatementContext } from '../session.js';
import { insert } from '../write/insert.js';
import { createTable } from './create.js';
import { alterDatabase, createDatabase, dropDatabase } from './database.js';
import { dropTable, truncateTable } from './drop.js';

/** A write gives its number of rows. */
async function run(statement: TableStatement, ctx: StatementContext): Promise<unknown> {
  switch (statement.kind) {
    case 'createDatabase':
      return createDatabase(statement, ctx);
    case 'alterDatabase':
      return alterDatabase(statement, ctx);
    case 'dropDatabase':
      return dropDatabase(statement, ctx);
    case 'createTable':
    case 'createTableLike':
      return createTable(statement, ctx);
    case 'dropTable':
      return dropTable(statement, ctx);
    case 'truncateTable':
      return truncateTable(statement, ctx);
    case 'insert':
      return insert(statement, ctx);
    default:
      throw new UnsupportedError(statement.kind);
  }
}

export async function executeTableStatement(statement: TableStatement, ctx: StatementContext): Promise<Result> {
  const outcome = await run(statement, ctx).catch((error: unknown) => Promise.reject(storageError(error)));
  return { ...emptyResult(), modifiedRows: typeof outcome === 'number' ? outcome : undefined };
}
