import { isAnsi } from '../../config/dialect.js';
import * as language from '../../config/settings/language.js';
import { timestampType } from '../../config/settings/sql.js';
import type { Settings } from '../../config/settings.js';
import type { Expression } from '../ast/expression.js';

export interface ParserOptions {
  readonly doubleQuotedIdentifiers?: boolean;
  readonly enforceReservedKeywords?: boolean;
  readonly relationPrecedence?: boolean;
  readonly escapedStringLiterals?: boolean;
  readonly exponentLiteralAsDecimal?: boolean;
  readonly flatSetOperations?: boolean;
  readonly bangEqualsNot?: boolean;
  readonly pipesAsOr?: boolean;
  /** The plain word TIMESTAMP means TIMESTAMP_NTZ. */
  readonly timestampIsNtz?: boolean;
  readonly maxDepth?: number;
  /** Computes the argument of IDENTIFIER(), where it is more than string literals joined together. */
  readonly identifier?: (argument: Expression) => string;
}

export function parserOptions(settings: Settings): ParserOptions {
  const ansi = isAnsi(settings);
  return {
    doubleQuotedIdentifiers: ansi && settings.get(language.doubleQuotedIdentifiers),
    enforceReservedKeywords: ansi && settings.get(language.enforceReservedKeywords),
    relationPrecedence: ansi && settings.get(language.relationPrecedence),
    escapedStringLiterals: settings.get(language.escapedStringLiterals),
    exponentLiteralAsDecimal: settings.get(language.exponentLiteralAsDecimal),
    flatSetOperations: settings.get(language.flatSetOperations),
    bangEqualsNot: settings.get(language.bangEqualsNot),
    pipesAsOr: settings.get(language.pipesAsOr),
    timestampIsNtz: settings.get(timestampType) === 'TIMESTAMP_NTZ',
    maxDepth: settings.get(language.maxStatementDepth),
  };
}
