import { describe, expect, test } from 'vitest';
import { findMarkers } from '../../src/sql/markers.js';
import { parseQuery, parseStatement } from '../../src/sql/parser/index.js';
import { splitScript, splitStatements } from '../../src/sql/split.js';
import { showPattern } from '../../src/sql/wildcard.js';
import { SAMPLES } from './samples.js';

test.each(SAMPLES)('%s', (sql, expected) => expect(parseStatement(sql)).toMatchObject(expected));

describe('a keyword is a name where it starts no clause', () => {
  test.each([
    ['SELECT a limit FROM t', { items: [{ aliases: ['limit'] }], from: { kind: 'table' } }],
    ['SELECT 1 order, 2 union', { items: [{ aliases: ['order'] }, { aliases: ['union'] }] }],
    ['SELECT from, select FROM t window', { items: [{}, {}], from: { name: 'window' } }],
    ['SELECT all FROM values', { distinct: false, from: { name: ['values'] } }],
    ['SELECT * EXCEPT (SELECT 1)', { kind: 'setOperation' }],
    ['SELECT a | left(b, 1) FROM t | WHERE a', { kind: 'pipe', input: { items: [{ value: { name: '|' } }] } }],
  ])('%s', (sql, expected) => expect(parseQuery(sql)).toMatchObject(expected));

  test('unless reserved words are enforced', () => {
    expect(() => parseQuery('SELECT 1 AS order', { enforceReservedKeywords: true })).toThrow('PARSE_SYNTAX_ERROR');
  });
});

test('settings change how joins and set operations group', () => {
  const [join, sets] = ['FROM a, b JOIN c', 'TABLE a UNION TABLE b INTERSECT TABLE c'];
  expect(parseQuery(join).left.kind).toBe('join');
  expect(parseQuery(join, { relationPrecedence: true }).right.kind).toBe('join');
  expect(parseQuery(sets).operator).toBe('union');
  expect(parseQuery(sets, { flatSetOperations: true }).operator).toBe('intersect');
});

describe('errors', () => {
  test.each([
    [' -- nothing', 'PARSE_EMPTY_STATEMENT'],
    ['SELECT 1; SELECT 2', 'PARSE_SYNTAX_ERROR'],
    ["SELECT 'open", 'quote is never closed'],
    ['SELECT 1 /* open', 'UNCLOSED_BRACKETED_COMMENT'],
    ['SELECT a, FROM t', 'TRAILING_COMMA_IN_SELECT'],
    ['SELECT * FROM my-table', 'INVALID_IDENTIFIER'],
    ['SELECT 300Y', 'INVALID_NUMERIC_LITERAL_RANGE'],
    ['SELECT 1E999999999BD', 'DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION'],
    ['SELECT CAST(a AS VARCHAR)', 'DATATYPE_MISSING_SIZE'],
    ['SELECT CAST(a AS TEXT)', 'UNSUPPORTED_DATATYPE'],
    ['SELECT f(a => 1, 2)', 'UNEXPECTED_POSITIONAL_ARGUMENT'],
    ['FROM t ORDER BY a SORT BY a', 'COMBINATION_QUERY_RESULT_CLAUSES'],
    ['FROM a RIGHT JOIN LATERAL (SELECT 1)', 'INVALID_LATERAL_JOIN_TYPE'],
    ["CREATE TABLE t (a INT) COMMENT 'x' COMMENT 'y'", 'DUPLICATE_CLAUSES'],
    ['CREATE TABLE t (a INT) USING csv STORED AS ORC', 'INVALID_SQL_SYNTAX'],
    ['CREATE TABLE t (a INT) TBLPROPERTIES (k = 1, k = 2)', 'DUPLICATE_KEY'],
    ['MERGE INTO t USING s ON a WHEN MATCHED THEN DELETE WHEN MATCHED THEN DELETE', 'NON_LAST_MATCHED'],
    ['CREATE INDEX i ON t (a)', 'does not support indexes'],
    ['ALTER TABLE t ARCHIVE PARTITION (a = 1)', 'does not support Hadoop archives'],
    ['GRANT SELECT ON t TO u', 'does not support roles and grants'],
    ['BEGIN DECLARE c CURSOR FOR SELECT 1; END', 'does not support cursors'],
    ['CREATE TABLE t (a INT) DEFAULT COLLATION UNICODE', 'does not support the collation UNICODE'],
    ["SELECT TIME '10:00'", 'does not support the TIME type'],
    ['SELECT * FROM t VERSION AS OF 3', 'does not support time travel'],
  ])('%s', (sql, expected) => expect(() => parseStatement(sql)).toThrow(expected));

  test('a syntax error shows the line, the position and a caret', () => {
    expect(() => parseStatement('SELECT a\nFROM t WHERE (b = )\nLIMIT 1')).toThrow(
      "near ')': expected an expression (line 2, pos 18) SQLSTATE: 42601\n\n== SQL ==\nFROM t WHERE (b = )\n------------------^^^",
    );
  });

  test('an error in SET does not repeat the value', () => {
    expect(() => parseStatement('SET my password=hunter2')).toThrow(/^\[INVALID_SET_SYNTAX\](?!.*hunter2)/s);
  });
});

describe('size', () => {
  const terms = (count, term, separator) => Array.from({ length: count }, (_, i) => term(i)).join(separator);

  test('long lists and chains stay flat', () => {
    expect(parseQuery(`SELECT 1 WHERE a IN (${terms(200_000, String, ',')})`).where.args).toHaveLength(200_001);
    expect(parseQuery(`SELECT 1 WHERE ${terms(20_000, (i) => `a = ${i}`, ' OR ')}`).where.args).toHaveLength(20_000);
  });

  test.each([
    ['SELECT ', '(', '1', ')'],
    ['SELECT ', 'f(', '1', ')'],
    ['SELECT ', 'NOT ', 'a', ''],
    ['SELECT ', '- ', 'a', ''],
    ['', '(', 'SELECT 1', ')'],
    ['FROM ', '(', 't', ')'],
    ['', 'SELECT * FROM (', 'SELECT 1', ')'],
    ['', 'EXPLAIN ', 'SELECT 1', ''],
    ['SELECT a::', 'ARRAY<', 'INT', '>'],
  ])('%s%s… nests 150 deep, and 50,000 is refused', (head, open, middle, close) => {
    const nest = (depth) => `${head}${open.repeat(depth)}${middle}${close.repeat(depth)}`;
    expect(parseStatement(nest(150)).kind).toMatch(/query|explain/);
    expect(() => parseStatement(nest(50_000))).toThrow('nests more than 400 deep');
  });
});

test('a script is split at semicolons outside quotes and comments', () => {
  const script = "-- a;\nSELECT ';', `;` /* ; */ FROM t -- it's\n;; SET k=v; SELECT 'open;";
  expect(splitScript(script)).toEqual({
    statements: ["SELECT ';', `;` /* ; */ FROM t", 'SET k=v'],
    rest: "SELECT 'open;",
  });
  expect(splitStatements('USE a; USE b\n')).toEqual(['USE a', 'USE b']);
  expect(splitStatements('USE a; -- done')).toEqual(['USE a']);
});

test('markers are told from other colons', () => {
  const names = findMarkers("SELECT :a, v:b, x::STRUCT<c:INT>, ':d', (:e), ? -- :f").map(({ name }) => name);
  expect(names).toEqual(['a', 'e', undefined]);
});

test.each([
  ['OR*', ['orders']],
  ['*s|t.', ['orders', 't1', 't2']],
  ['t[^1]', ['t2']],
  ['t%', []],
])('SHOW … LIKE %s', (pattern, expected) => {
  expect(['orders', 't1', 't2'].filter(showPattern(pattern))).toEqual(expected);
});

test('a block is one statement, however many it holds', () => {
  const block = 'BEGIN IF a THEN l: BEGIN SELECT begin, CASE WHEN b THEN 1 END; END l; END IF; BEGIN END; END';
  expect(splitScript(`SELECT 1 begin; ${block}; BEGIN SELECT 2;`)).toEqual({
    statements: ['SELECT 1 begin', block],
    rest: 'BEGIN SELECT 2;',
  });
});

test.each([
  ['^t\\d+$', ['t1', 't22']],
  ['ts?', ['t', 'ts']],
  ['t.{2,}|[z-a]', ['t22']],
])('SHOW … LIKE %s is a regular expression', (pattern, matched) => {
  expect(['t', 'ts', 't1', 't22'].filter(showPattern(pattern))).toEqual(matched);
});
