// Spark reserves almost no word, so a keyword is told from a name by what follows it.
import type { Parser } from './parser.js';

export const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** Never the alias of a table. */
export const JOIN_WORDS = words(
  'ANTI CROSS EXCEPT FULL INNER INTERSECT JOIN LATERAL LEFT MINUS NATURAL ON RIGHT SEMI UNION USING',
);

/** Reserved only under `spark.sql.ansi.enforceReservedKeywords`. */
export const RESERVED_WORDS = words(
  `ALL AND ANY AS AUTHORIZATION BOTH CALL CASE CAST CHECK COLLATE COLLATION COLUMN CONSTRAINT CREATE CROSS CURRENT_DATE
  CURRENT_TIME CURRENT_TIMESTAMP CURRENT_USER DISTINCT ELSE END ESCAPE EXCEPT EXECUTE FALSE FETCH FILTER FOR FOREIGN FROM
  FULL GRANT GROUP HAVING IN INNER INTERSECT INTO IS JOIN LATERAL LEADING LEFT NATURAL NOT NULL OFFSET ON ONLY OR ORDER
  OUTER OVERLAPS PRIMARY RECURSIVE REFERENCES RIGHT SELECT SESSION_USER SOME SQL TABLE THEN TIME TO TRAILING UNION UNIQUE
  UNKNOWN USER USING WHEN WHERE WITH WITHIN COLLATIONS CURRENT_PATH CURRENT_SCHEMA LOCALTIME`,
);

/** Words that follow an operand far more often than they are one. */
const AFTER_OPERAND = words('FROM AS AND OR IS IN BETWEEN THEN ELSE WHERE JOIN ON UNION');
const OPERAND_SYMBOLS = words('( * - + ~ ! ? : {');
const SET_OPERATORS = words('UNION EXCEPT MINUS INTERSECT');
const BY_CLAUSES = words('GROUP ORDER SORT CLUSTER DISTRIBUTE');
const JOIN_STARTS = words('ANTI CROSS FULL INNER JOIN LEFT NATURAL RIGHT SEMI');

export function atName(p: Parser, ahead = 0): boolean {
  const { kind } = p.peek(ahead);
  return kind === 'word' || kind === 'quoted';
}

export function atOperand(p: Parser, ahead = 0): boolean {
  const { kind, key } = p.peek(ahead);
  if (kind === 'symbol') return OPERAND_SYMBOLS.has(key);
  if (kind === 'end') return false;
  // A column may be called `from`, which shows in what comes after it.
  if (!AFTER_OPERAND.has(key)) return true;
  return p.atEnd(ahead + 1) || (p.peek(ahead + 1).kind === 'symbol' && !OPERAND_SYMBOLS.has(p.key(ahead + 1)));
}

export const atJoin = (p: Parser, ahead = 0): boolean => JOIN_STARTS.has(p.key(ahead));

export function atSetOperator(p: Parser, ahead = 0): boolean {
  const next = p.key(ahead + 1);
  return (
    SET_OPERATORS.has(p.key(ahead)) && (next === 'ALL' || next === 'DISTINCT' || atQuery(p, ahead + 1) || next === '(')
  );
}

/** Whether the word here starts a clause, and so is no alias. */
export function atClause(p: Parser, ahead = 0): boolean {
  const key = p.key(ahead);
  const next = p.key(ahead + 1);
  if (key === p.terminator) return next !== key && p.peek(ahead + 1).kind === 'word' && next !== 'FROM';
  switch (key) {
    case 'FROM':
    case 'WHERE':
    case 'HAVING':
    case 'QUALIFY':
    case 'LIMIT':
    case 'OFFSET':
    case 'SELECT':
      return atOperand(p, ahead + 1);
    case 'WINDOW':
      return atName(p, ahead + 1) && (p.key(ahead + 2) === 'AS' || next === 'IDENTIFIER');
    case 'LATERAL':
      return next === 'VIEW';
    case 'INSERT':
      return next === 'INTO' || next === 'OVERWRITE';
    case 'PIVOT':
    case 'TABLESAMPLE':
      return next === '(' || next === 'SYSTEM';
    case 'UNPIVOT':
      return next === '(' || next === 'INCLUDE' || next === 'EXCLUDE';
    case 'MAP':
    case 'REDUCE':
      return atOperand(p, ahead + 1) && !BY_CLAUSES.has(next) && !JOIN_WORDS.has(next) && next !== 'LIMIT';
    default:
      return BY_CLAUSES.has(key) ? next === 'BY' : atSetOperator(p, ahead);
  }
}

/** `|>`, or a lone `|` before what can only be a pipe operator. */
export function atPipe(p: Parser, ahead = 0): boolean {
  if (p.key(ahead) !== '|') return p.key(ahead) === '|>';
  const [word, next] = [p.key(ahead + 1), p.peek(ahead + 2)];
  if (atJoin(p, ahead + 1)) return word === 'JOIN' || next.kind === 'word';
  if (['EXTEND', 'SET', 'DROP', 'AS', 'AGGREGATE'].includes(word))
    return next.kind !== 'symbol' && atOperand(p, ahead + 2);
  return word !== 'MAP' && word !== 'REDUCE' && word !== 'FROM' && atClause(p, ahead + 1);
}

/** Whether a query starts here. After `(`, that depends on what follows the `)`: `((SELECT 1) + 1)` holds none. */
export function atQuery(p: Parser, ahead = 0): boolean {
  let start = ahead;
  for (; p.key(start) === '('; start++) {
    const after = p.pastParentheses(start);
    const key = p.key(after);
    const continues = SET_OPERATORS.has(key) || BY_CLAUSES.has(key) || ['LIMIT', 'OFFSET', 'WINDOW'].includes(key);
    if (!(key === ')' || p.atEnd(after) || continues || key === '|>')) return false;
  }
  const next = p.peek(start + 1);
  switch (p.key(start)) {
    case 'SELECT':
      return next.key === '/*+' || next.key === 'FROM' || atOperand(p, start + 1);
    case 'VALUES':
      return next.key !== '*' && atOperand(p, start + 1);
    case 'FROM':
    case 'WITH':
    case 'TABLE':
      return (next.kind !== 'symbol' || next.key === '(') && atOperand(p, start + 1);
    default:
      return false;
  }
}
