import { randomUUID } from 'node:crypto';
import type { CreateFileView } from '../../sql/ast/table-statement.js';
import { toLocation } from '../../storage/locations.js';
import { SkepError } from '../../types/errors.js';
import type { StatementContext } from '../session.js';
import { checkNameIsFree, temporaryViews } from '../view/temporary.js';
import { checkColumnNames } from './definition.js';
import { discover, transientTable } from './files.js';
import { resolveFormat } from './format.js';
import { optionOf } from './layout.js';

/** `CREATE TEMPORARY VIEW v USING csv OPTIONS (path '…')`. */
export async function createFileView(statement: CreateFileView, ctx: StatementContext): Promise<void> {
  const views = temporaryViews(statement.global, ctx);
  const name = statement.name.toLowerCase();
  const format = await resolveFormat(statement, ctx);
  const path = optionOf(statement.options, 'path');
  if (path === undefined)
    throw new SkepError('UNABLE_TO_INFER_SCHEMA', `A view USING ${statement.provider} needs the option 'path'.`);
  checkColumnNames(statement.columns);
  const table = await discover(transientTable(toLocation(path), format, statement.columns), ctx);
  if (!statement.replace) checkNameIsFree(views, name);
  views.set(name, { name, key: `${name}#${randomUUID()}`, columns: table.columns, source: { kind: 'files', table } });
}
