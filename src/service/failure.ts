import { compatibility } from '../config/settings/sql.js';
import type { Settings } from '../config/settings.js';
import { messageOf, SkepError } from '../types/errors.js';
import type { Redactor } from './secrets.js';

/** A failed statement, in the words that clients get. */
export class StatementError extends Error {
  override readonly name: string = 'StatementError';
  readonly sqlState: string;
  readonly vendorCode: number;
  /** Other wordings of the failure, for clients that recognize errors by their text. */
  readonly aliases: readonly string[];

  constructor(message: string, sqlState: string, vendorCode = 0, aliases: readonly string[] = []) {
    super(message);
    this.sqlState = sqlState;
    this.vendorCode = vendorCode;
    this.aliases = aliases;
  }
}

/** The first back-quoted name in a message, without its quotes and catalog. */
function firstName(detail: string): string | undefined {
  return /`[^`]+`(?:\.`[^`]+`)*/
    .exec(detail)?.[0]
    .replaceAll('`', '')
    .replace(/^spark_catalog\./, '');
}

export function statementError(cause: unknown, settings: Settings, redact: Redactor): StatementError {
  const error = cause instanceof SkepError ? cause : new SkepError('INTERNAL_ERROR', messageOf(cause));
  const message = `Error running query: ${redact(error.message)}`;
  const name = firstName(error.detail);
  if (error.errorClass.startsWith('TABLE_OR_VIEW_NOT_FOUND') && name) {
    const hive = `Error while compiling statement: FAILED: SemanticException [Error 10001]: Table not found ${name}`;
    if (settings.get(compatibility) === 'hive') return new StatementError(hive, '42S02', 10001);
    return new StatementError(message, error.sqlState, 0, [hive]);
  }
  return new StatementError(message, error.sqlState);
}
