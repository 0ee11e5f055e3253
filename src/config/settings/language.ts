import { bytes, flag, integer, type Setting, setting } from '../setting.js';

const sessionFlag = (key: string, initial: boolean, doc: string): Setting<boolean> =>
  setting({ key, type: flag, default: String(initial), doc, scope: 'session' });

export const doubleQuotedIdentifiers = sessionFlag(
  'spark.sql.ansi.doubleQuotedIdentifiers',
  false,
  'In ANSI mode, "text" is a name and not a string.',
);

export const enforceReservedKeywords = sessionFlag(
  'spark.sql.ansi.enforceReservedKeywords',
  false,
  "In ANSI mode, the standard's reserved words cannot be names unless they are quoted.",
);

export const relationPrecedence = sessionFlag(
  'spark.sql.ansi.relationPrecedence',
  false,
  'In ANSI mode, JOIN binds more tightly than a comma in FROM.',
);

export const escapedStringLiterals = sessionFlag(
  'spark.sql.parser.escapedStringLiterals',
  false,
  'A backslash in a string literal is an ordinary character.',
);

export const exponentLiteralAsDecimal = sessionFlag(
  'spark.sql.legacy.exponentLiteralAsDecimal.enabled',
  false,
  'A literal such as 1E3 is a DECIMAL and not a DOUBLE.',
);

export const flatSetOperations = sessionFlag(
  'spark.sql.legacy.setopsPrecedence.enabled',
  false,
  'INTERSECT binds no more tightly than UNION and EXCEPT.',
);

export const bangEqualsNot = sessionFlag(
  'spark.sql.legacy.bangEqualsNot',
  false,
  '`!` may stand for NOT before IN, LIKE, BETWEEN and NULL.',
);

export const pipesAsOr = sessionFlag('skep.sql.pipesAsOr', false, '`||` means OR, as in early HiveQL, and not concat.');

export const variableSubstitution = sessionFlag(
  'spark.sql.variable.substitute',
  true,
  'A setting or a Hive variable, named in braces after a dollar sign, is replaced by its value before a statement is parsed.',
);

export const maxStatementSize = setting({
  key: 'skep.sql.maxStatementSize',
  type: bytes,
  default: '8m',
  doc: 'The most characters a statement may have, after substitution.',
  scope: 'server',
});

export const maxStatementDepth = setting({
  key: 'skep.sql.maxDepth',
  type: integer(10, 1000),
  default: '400',
  doc: 'How deeply parentheses, calls, subqueries and types may nest. Lists and chains of AND or OR do not count.',
  scope: 'server',
});

export const viewSchemaCompensation = sessionFlag(
  'spark.sql.legacy.viewSchemaCompensation',
  true,
  'A view made without WITH SCHEMA casts its columns back when their types change. When off, only widening is allowed.',
);
