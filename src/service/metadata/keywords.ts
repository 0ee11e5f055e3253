import { JOIN_WORDS, RESERVED_WORDS } from '../../sql/parser/keywords.js';

/** The words that a tool should quote when they are names, in the form that ODBC's SQL_KEYWORDS takes. */
export const keywordList = (): string =>
  [...new Set([...RESERVED_WORDS, ...JOIN_WORDS])].filter(Boolean).sort().join(',').toUpperCase();
