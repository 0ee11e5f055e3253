import { describe, expect, test } from 'vitest';
import { literalText } from '../../src/sql/literal-text.js';
import { parseDataType, parseExpression, parseSchema } from '../../src/sql/parser/index.js';
import { typeName } from '../../src/types/type-names.js';
import { outline } from './outline.js';

describe('grouping', () => {
  test.each([
    ['a + b * c - d', '(- (+ a (* b c)) d)'],
    ['a | b ^ c & d << 1 + 2', '(| a (^ b (& c (<< d (+ 1 2)))))'],
    ['a >> 1 >>> 2 > b', '(> (>>> (>> a 1) 2) b)'],
    ['a || b + c', '(+ (concat a b) c)'],
    ['a DIV b % c', '(% (div a b) c)'],
    ['NOT a = b AND c OR d AND e', '(or (and (not (= a b)) c) (and d e))'],
    ['!a && b', '(and (not a) b)'],
    ['a <> b', '(not (= a b))'],
    ['a == b !< c', '(>= (= a b) c)'],
    ['a < b IS NULL', '(isnull (< a b))'],
    ['a IS NOT TRUE', '(not (<=> a true))'],
    ['a IS NOT DISTINCT FROM b', '(<=> a b)'],
    ['a NOT BETWEEN 1 AND 2 AND b', '(and (not (between a 1 2)) b)'],
    ["a NOT LIKE ALL ('x', 'y')", "(notlikeall a 'x' 'y')"],
    ["a LIKE 'x' ESCAPE '/'", "(like a 'x' '/')"],
    ['(a, b) IN ((1, 2))', '(in (row a b) (row 1 2))'],
    ['a IN (SELECT 1)', '<inQuery>'],
    ['a IN ((SELECT 1) UNION (SELECT 2))', '<inQuery>'],
    ['((SELECT 1) + 1)', '(+ <subquery> 1)'],
    ['-a[0].b::int', '(- (as:int (.b ([] a 0))))'],
    ['1 - -2', '(- 1 -2)'],
    ["v:a[0]['b c']", "(variant_path v '$.a[0]['b c']')"],
    ['f((x, y) -> x + y, ?, :p, ?)', '(f (x,y-> (+ x y)) :0 :p :1)'],
    ['interval + case', '(+ interval case)'],
    ['t.1a + 2b', '(+ t.1a 2b)'],
    ['count(t.*)', '(count t.*)'],
    ["TRIM(LEADING 'x' FROM a)", "(ltrim 'x' a)"],
    ['SUBSTR(a FROM 1 FOR 2)', '(substring a 1 2)'],
    ['POSITION(a IN b)', '(locate a b)'],
    ['EXTRACT(year FROM d)', "(extract 'year' d)"],
    ['DATEDIFF(HOUR, a, b)', "(timestampdiff 'HOUR' a b)"],
    ['datediff(day, f(a, b))', '(datediff day (f a b))'],
    ["IDENTIFIER('a.' || '`b c`')", 'a.b c'],
    ['{fn UCASE({fn CONVERT(a, SQL_VARCHAR)})}', '(UCASE (as:string a))'],
    ["{fn TIMESTAMPADD(SQL_TSI_DAY, 1, {d '2020-01-02'})}", "(timestampadd 'DAY' 1 date'2020-01-02')"],
    ['a /* x /* y */ z */ + -- w\n b', '(+ a b)'],
  ])('%s', (sql, expected) => expect(outline(parseExpression(sql))).toBe(expected));

  test.each([
    ['a || b AND c', { pipesAsOr: true }, '(or a (and b c))'],
    ['"a b"', { doubleQuotedIdentifiers: true }, 'a b'],
    ["'a\\n'", { escapedStringLiterals: true }, "'a\\n'"],
    ['a ! IN (1)', { bangEqualsNot: true }, '(not (in a 1))'],
    ['1E2', { exponentLiteralAsDecimal: true }, '100'],
  ])('%s with %o', (sql, options, expected) => expect(outline(parseExpression(sql, options))).toBe(expected));
});

describe('literals', () => {
  const cases = [
    ['-2147483648', -2147483648, 'int'],
    ['2147483648', 2147483648n, 'bigint'],
    ['9223372036854775808', 9223372036854775808n, 'decimal(19,0)'],
    ['-128Y', -128, 'tinyint'],
    ['7s', 7, 'smallint'],
    ['00.050', 50n, 'decimal(3,3)'],
    ['-12E2BD', -1200n, 'decimal(4,0)'],
    ['1.e1', 10, 'double'],
    ['-0D', -0, 'double'],
    ['0.1F', Math.fround(0.1), 'float'],
    [`'it''s' "a""b" r'\\n'`, `it'sa"b\\n`, 'string'],
    [String.raw`'\t\101\u00e9\U0001F41D\%\q\''`, "\tAé🐝\\%q'", 'string'],
    ["X'abc'", Uint8Array.of(0x0a, 0xbc), 'binary'],
    ["INTERVAL -'1-2' YEAR TO MONTH", -14, 'interval year to month'],
    ["INTERVAL 1 MINUTE -'1.5' SECONDS", 58_500_000n, 'interval minute to second'],
  ];

  test.each(cases)('%s', (sql, value, type) => {
    const parsed = parseExpression(sql);
    expect([parsed.value, typeName(parsed.type)]).toEqual([value, type]);
  });

  test.each(cases)('%s prints as text that parses back', (sql) => {
    const { value, type } = parseExpression(sql);
    for (const options of [{}, { escapedStringLiterals: true }]) {
      expect(parseExpression(literalText(value, type, options), options)).toMatchObject({ value, type });
    }
  });
});

describe('types', () => {
  test.each([
    ['MAP<string,ARRAY<ARRAY<long>>>', 'map<string,array<array<bigint>>>'],
    ['STRUCT<a: DEC, `b c` NUMERIC(5)>', 'struct<a:decimal(10,0),b c:decimal(5,0)>'],
    ['STRUCT<>', 'struct<>'],
    ['UNIONTYPE<byte, CHARACTER(2)>', 'uniontype<tinyint,char(2)>'],
    ['TIMESTAMP WITHOUT TIME ZONE', 'timestamp_ntz'],
    ['INTERVAL HOUR TO SECOND', 'interval hour to second'],
    ['STRING COLLATE utf8_binary', 'string'],
  ])('%s', (sql, expected) => expect(typeName(parseDataType(sql))).toBe(expected));

  test('a schema is a list or a struct', () => {
    const fields = [{ name: 'a', type: { kind: 'int' }, notNull: true, comment: 'x' }];
    expect(parseSchema("a INT NOT NULL COMMENT 'x'")).toEqual(fields);
    expect(parseSchema("STRUCT<a: INT NOT NULL COMMENT 'x'>")).toEqual(fields);
  });
});
