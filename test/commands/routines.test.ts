import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scripts } from '../support/script.js';

const skep = scripts({
  'functions written in SQL': [
    "CREATE FUNCTION area(w INT, h INT DEFAULT 2) RETURNS STRING COMMENT 'c' RETURN w * h",
    ['SELECT area(3), area(h => 5, w => 2)', '6, 10'],
    'CREATE FUNCTION evens(n INT) RETURNS TABLE (x BIGINT) RETURN SELECT id * 2 FROM range(100) WHERE id < n',
    ['FROM evens(3) ORDER BY x', '0; 2; 4'],
    [
      'DESCRIBE FUNCTION evens',
      'Function: spark_catalog.default.evens; Type:     TABLE; Input:    n INT; Returns:  x BIGINT',
    ],
    ["SHOW FUNCTIONS LIKE 'are*|uppe.'", 'spark_catalog.default.area; upper'],
  ],
  'a bad function is refused when it is made': [
    'CREATE FUNCTION f(x INT) RETURN x',
    'CREATE FUNCTION g(x INT) RETURN f(x)',
    ['CREATE OR REPLACE FUNCTION f(x INT) RETURN g(x)', '!CYCLIC_FUNCTION_REFERENCE'],
    ['CREATE FUNCTION f() RETURN 1', '!ROUTINE_ALREADY_EXISTS'],
    ['CREATE FUNCTION h(x INT) RETURN y', '!UNRESOLVED_COLUMN'],
    ['CREATE FUNCTION h(x INT DEFAULT 1, y INT) RETURN y', '!USER_DEFINED_FUNCTIONS'],
    'DROP FUNCTION g',
    ['DROP FUNCTION g', '!ROUTINE_NOT_FOUND'],
    ['CREATE FUNCTION h() RETURNS TABLE RETURN SELECT 1 a, 2 a', '!DUPLICATE_ROUTINE_RETURNS_COLUMNS'],
    ['DROP FUNCTION upper', '!FORBIDDEN_OPERATION'],
  ],
  "an aggregate may be the argument of a function's subquery": [
    'CREATE TEMPORARY FUNCTION below(n BIGINT) RETURN (SELECT count(*) FROM range(10) WHERE id < n)',
    ['SELECT below(max(id)) FROM range(5)', '4'],
    ['SELECT id % 2, below(sum(id)) FROM range(4) GROUP BY 1 HAVING below(min(id)) = 1', '1, 4'],
    ['DROP FUNCTION below', '!EXPECT_PERSISTENT_FUNCTION_NOT_TEMP'],
  ],
  macros: [
    'CREATE TEMPORARY MACRO twice(x INT) x * 2',
    ['SELECT twice(twice(3))', '12'],
    ['CREATE FUNCTION four(x INT) RETURN twice(x)', '!INVALID_TEMP_OBJ_REFERENCE'],
    'DROP TEMPORARY MACRO twice',
    ['SELECT twice(1)', '!UNRESOLVED_ROUTINE'],
  ],
  "Hive's classes are Skep's functions, and other classes are refused": [
    'ADD JAR /lib/udfs.jar',
    "CREATE TEMPORARY FUNCTION joined AS 'org.apache.hadoop.hive.ql.udf.generic.GenericUDFConcatWS'",
    "CREATE FUNCTION mean2 AS 'org.apache.hadoop.hive.ql.udf.generic.GenericUDAFAverage'",
    ["SELECT joined('-', 'a', 'b'), mean2(id) FROM range(2)", 'a-b, 0.5'],
    "CREATE TEMPORARY FUNCTION hashed AS 'org.apache.hadoop.hive.ql.udf.generic.GenericUDFHash'",
    ["SELECT hashed('a')", '97'],
    ["CREATE TEMPORARY FUNCTION aes AS 'org.apache.hadoop.hive.ql.udf.generic.GenericUDFAesEncrypt'", '!UNSUPPORTED'],
    "CREATE FUNCTION theirs AS 'com.example.Theirs' USING JAR '/lib/udfs.jar'",
    ['SELECT theirs(1)', '!UNSUPPORTED_FEATURE'],
  ],
});

test('ADD FILE takes only a file that exists', async () => {
  const path = join(skep.folder, 'my script.sh');
  await expect(skep.run(`ADD FILE '${path}'`)).rejects.toThrow('PATH_NOT_FOUND');
  writeFileSync(path, '');
  await skep.run(`ADD FILE '${path}'`);
  expect(await skep.text('LIST FILES')).toMatch(/^file:.*script\.sh$/);
});

test('a stored function outlives the server', async () => {
  await skep.run('CREATE FUNCTION next(x INT) RETURN x + 1');
  await skep.restart();
  expect(await skep.text('SELECT next(1)')).toBe('2');
});
