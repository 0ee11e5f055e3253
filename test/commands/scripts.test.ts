import { expect, test } from 'vitest';
import { scripts } from '../support/script.js';
import { runIn } from '../support/sql.js';

const skep = scripts({
  'the result is that of the last query': [
    ['BEGIN DECLARE x INT DEFAULT 1; SELECT x, x + 1; SET x = 2; SHOW CATALOGS; END', '1, 2'],
    ["BEGIN SELECT 1; EXECUTE IMMEDIATE 'SELECT 2'; END", '2'],
    ['BEGIN END', ''],
  ],
  "a block's variables hide outer ones, and end with it": [
    'DECLARE x = 100',
    [
      'BEGIN l: BEGIN DECLARE x = 1; BEGIN DECLARE x = 5; SET l.x = x + 1; SELECT l.x, x, session.x; END; END l; END',
      '6, 5, 100',
    ],
    ["BEGIN DECLARE x = 1; EXECUTE IMMEDIATE 'SELECT x + ?' INTO x USING x; SELECT x; END", '101'],
    ["BEGIN DECLARE f = 'lower'; SET f = 'upper'; SELECT IDENTIFIER(f)('a'); END", 'A'],
    ['SELECT x', '100'],
  ],
  'branches and loops': [
    ['BEGIN IF CAST(NULL AS BOOLEAN) THEN SELECT 1; ELSEIF false THEN SELECT 2; ELSE SELECT 3; END IF; END', '3'],
    ["BEGIN CASE 1 + 1 WHEN 1 THEN SELECT 'a'; WHEN 2 THEN SELECT 'b'; END CASE; END", 'b'],
    [
      `BEGIN DECLARE n, total INT DEFAULT 0;
         odd: WHILE true DO
           SET n = n + 1;
           CASE WHEN n > 5 THEN LEAVE odd; WHEN n % 2 = 0 THEN ITERATE odd; END CASE;
           SET total = total + n;
         END WHILE odd;
         REPEAT SET total = total * 2; UNTIL total > 20 END REPEAT;
         SELECT total;
       END`,
      '36',
    ],
    'CREATE TABLE t AS SELECT id FROM range(2)',
    [
      'BEGIN FOR r AS SELECT id FROM t DO INSERT INTO t VALUES (r.id + 10); END FOR; FROM t ORDER BY id; END',
      '0; 1; 10; 11',
    ],
  ],
  'the most specific handler runs, and its block ends': [
    [
      `BEGIN DECLARE trail = '';
         BEGIN
           DECLARE EXIT HANDLER FOR SQLEXCEPTION SET trail = trail || 'any';
           DECLARE EXIT HANDLER FOR SQLSTATE '22012' SET trail = trail || 'zero';
           SELECT 1 / (id - 5000) FROM range(9000);
           SET trail = 'unreached';
         END;
         SELECT trail || ' after';
       END`,
      'zero after',
    ],
    ['BEGIN DECLARE EXIT HANDLER FOR UNRESOLVED_COLUMN SELECT 5; SELECT nothing; END', '5'],
    ['BEGIN DECLARE EXIT HANDLER FOR UNRESOLVED_COLUMN SELECT 5; SELECT 1 / 0; END', '!DIVIDE_BY_ZERO'],
  ],
  "no handler hides one of Skep's refusals": [
    [
      "BEGIN DECLARE EXIT HANDLER FOR SQLEXCEPTION SELECT 5; EXECUTE IMMEDIATE 'FROM t VERSION AS OF 1'; END",
      '!UNSUPPORTED_FEATURE',
    ],
  ],
  'a bad script is refused': [
    ['BEGIN SELECT 1; DECLARE y INT; END', '!INVALID_VARIABLE_DECLARATION.ONLY_AT_BEGINNING'],
    ['BEGIN DECLARE y INT; DECLARE y INT; END', '!VARIABLE_ALREADY_EXISTS'],
    ['BEGIN IF 1 THEN SELECT 1; END IF; END', '!INVALID_BOOLEAN_STATEMENT'],
    ['BEGIN a: LOOP LEAVE a; END LOOP b; END', '!LABELS_MISMATCH'],
    ['BEGIN a: BEGIN ITERATE a; END; END', '!INVALID_LABEL_USAGE.ITERATE_IN_COMPOUND'],
    ['BEGIN DECLARE EXIT HANDLER FOR nope SELECT 5; END', '!INVALID_HANDLER_DECLARATION.CONDITION_NOT_FOUND'],
    ['BEGIN SELECT 1 END', '!PARSE_SYNTAX_ERROR'],
  ],
});

test('a script that loops for ever holds up no one, and no handler catches its cancel', async () => {
  const control = new AbortController();
  const sql = 'BEGIN DECLARE EXIT HANDLER FOR SQLEXCEPTION SELECT 1; again: LOOP ITERATE again; END LOOP; END';
  const spinning = runIn(skep.session, sql, control.signal);
  expect(await skep.text('SELECT 2')).toBe('2');
  control.abort(new Error('cancelled by the test'));
  await expect(spinning).rejects.toThrow('cancelled by the test');
});
