import { flag, integer, oneOf, type Setting, setting } from '../setting.js';

const toggle = (name: string, initial: boolean, doc: string): Setting<boolean> =>
  setting({ key: `spark.sql.${name}`, type: flag, default: String(initial), doc, scope: 'session' });

export const groupByOrdinal = toggle(
  'groupByOrdinal',
  true,
  'An integer in GROUP BY is a position in the select list.',
);

export const groupByAliases = toggle('groupByAliases', true, 'GROUP BY may use the aliases of the select list.');

export const orderByOrdinal = toggle(
  'orderByOrdinal',
  true,
  'An integer in ORDER BY is a position in the select list.',
);

export const lateralAliases = toggle(
  'lateralColumnAlias.enableImplicitResolution',
  true,
  'An item of the select list may use the alias of an earlier one.',
);

export const regexColumnNames = toggle(
  'parser.quotedRegexColumnNames',
  false,
  'A back-quoted name in the select list is a regular expression that picks columns.',
);

export const havingAsWhere = toggle(
  'legacy.parser.havingWithoutGroupByAsWhere',
  false,
  'HAVING without GROUP BY filters rows, like WHERE.',
);

export const ctePrecedence = setting({
  key: 'spark.sql.legacy.ctePrecedencePolicy',
  type: oneOf('CORRECTED', 'LEGACY', 'EXCEPTION'),
  default: 'CORRECTED',
  doc: 'When nested WITH clauses define one name: the inner wins, the outer wins, or it is an error.',
  scope: 'session',
});

export const recursionLevels = setting({
  key: 'spark.sql.cteRecursionLevelLimit',
  type: integer(-1),
  default: '100',
  doc: 'The most rounds a recursive WITH may take; -1 for no limit.',
  scope: 'session',
});

export const recursionRows = setting({
  key: 'spark.sql.cteRecursionRowLimit',
  type: integer(-1),
  default: '1000000',
  doc: 'The most rows a recursive WITH may make; -1 for no limit.',
  scope: 'session',
});
