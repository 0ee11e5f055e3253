import { scripts } from '../support/script.js';

scripts({
  'a variable keeps its type, and DEFAULT restores it': [
    'DECLARE a, b INT DEFAULT 2 + 3',
    ['DECLARE A STRING', '!VARIABLE_ALREADY_EXISTS'],
    "SET VAR a = '7', session.b = a",
    ['SELECT a, system.session.b', '7, 5'],
    ["SET VAR a = 1, b = 'x'", '!CAST_INVALID_INPUT'],
    ['SELECT a', '7'],
    'SET VAR a = DEFAULT',
    ['SELECT a', '5'],
    ['SET a = 1', '!UNSUPPORTED_FEATURE.SET_VARIABLE_USING_SET'],
    'DROP TEMPORARY VARIABLE a',
    ['SET VAR a = 1', '!UNRESOLVED_VARIABLE'],
  ],
  'a variable is no literal: it has its declared type, and lends no name to a cast': [
    'DECLARE n = 3',
    ['SELECT typeof(1.25 + n), typeof(1.25 + 3)', 'decimal(13,2), decimal(4,2)'],
    ['SELECT CAST(n AS STRING), typeof(n)', '3, int'],
    ['DECLARE most = max(1)', '!UNSUPPORTED_EXPR_FOR_OPERATOR'],
  ],
  'a query sets variables from at most one row': [
    'DECLARE lo, hi BIGINT',
    'SET VAR (lo, hi) = (SELECT min(id), max(id) FROM range(4))',
    ['SELECT lo, hi', '0, 3'],
    ['SET VAR (lo) = (FROM range(2))', '!ROW_SUBQUERY_TOO_MANY_ROWS'],
    ['SET VAR (lo) = (SELECT 1, 2)', '!ASSIGNMENT_ARITY_MISMATCH'],
    'SET VAR (hi) = (FROM range(0))',
    ['SELECT hi', 'NULL'],
  ],
  'IDENTIFIER computes a name, and nothing but a name': [
    "DECLARE fn = 'UPP'",
    ["SELECT IDENTIFIER(fn || 'ER')('a')", 'A'],
    ["SELECT IDENTIFIER('1 + 1')", '!PARSE_SYNTAX_ERROR'],
    ['SELECT IDENTIFIER(1)', '!NOT_A_CONSTANT_STRING.WRONG_TYPE'],
  ],
  'the arguments of EXECUTE IMMEDIATE stay values': [
    [String.raw`EXECUTE IMMEDIATE 'SELECT ?, 1 -?' USING "\\' OR '1", -2`, String.raw`\' OR '1, 3`],
    [
      "EXECUTE IMMEDIATE 'SELECT :s.d, typeof(:n)' USING named_struct('d', DATE '2020-02-29') s, CAST(1 AS DEC(9, 2)) n",
      '2020-02-29, decimal(9,2)',
    ],
    ["EXECUTE IMMEDIATE 'SELECT :a, ?' USING 1 a", '!INVALID_QUERY_MIXED_QUERY_PARAMETERS'],
    ["EXECUTE IMMEDIATE 'SELECT :a' USING 1 b", '!UNBOUND_SQL_PARAMETER'],
    ["EXECUTE IMMEDIATE 'SELECT ?' USING rand()", '!UNSUPPORTED_EXPR_FOR_PARAMETER'],
    'DECLARE result INT',
    "EXECUTE IMMEDIATE 'SELECT 6 * :x' INTO result USING 7 AS x",
    ['SELECT result', '42'],
  ],
  'EXECUTE IMMEDIATE cannot run itself for ever': [
    "DECLARE again = 'EXECUTE IMMEDIATE again'",
    ['EXECUTE IMMEDIATE again', '!FAILED_TO_PARSE_TOO_COMPLEX'],
  ],
});
