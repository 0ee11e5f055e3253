import { fixtures } from '../support/sql.js';
import { setup } from './shop.js';

fixtures(
  'joins',
  [
    ['SELECT count(*) FROM item JOIN sale USING (id)', '4'],
    [
      'SELECT id, item.id, n FROM item FULL JOIN sale USING (id) WHERE n = 9 OR name = "hat" ORDER BY n',
      '4, 4, NULL; NULL, NULL, 9',
    ],
    ['SELECT * FROM item NATURAL JOIN sale WHERE n = 7', '2, wax, craft, 5, 7, 2024'],
    ['SELECT name FROM item LEFT ANTI JOIN sale ON item.id = sale.id', 'hat'],
    ['SELECT count(*) FROM item LEFT SEMI JOIN sale ON item.id = sale.id', '3'],
    ['SELECT count(*), count(n) FROM item LEFT JOIN sale ON price > n + 2', '7, 5'],
    [
      'SELECT count(n) FROM item i LEFT JOIN sale s ON i.id = s.id AND EXISTS (SELECT 1 FROM item x WHERE x.price = s.n + 4)',
      '2',
    ],
    [
      'SELECT name, total FROM item i, LATERAL (SELECT sum(n) total FROM sale WHERE id = i.id) WHERE id IN (1, 4) ORDER BY 1',
      'hat, NULL; jam, 3',
    ],
    [
      'SELECT count(*), count(n) FROM item i LEFT JOIN LATERAL (SELECT n FROM sale WHERE id = i.id) ON n + price > 5',
      '4, 1',
    ],
    [
      'SELECT name, n FROM UNIQUEJOIN PRESERVE item i (i.id), sale s (s.id) WHERE i.id > 2 ORDER BY 1',
      'hat, NULL; tea, 1',
    ],
    ['SELECT 1 FROM item, LATERAL (SELECT rand() + id)', '!UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY'],
    ['SELECT x >= 5 FROM (SELECT 5 AS id), LATERAL (SELECT rand() + id AS x)', 'true'],
    ['SELECT 1 FROM item JOIN sale USING (name)', '!UNRESOLVED_USING_COLUMN_FOR_JOIN'],
  ],
  { setup },
);

fixtures(
  'subqueries',
  [
    ['SELECT (SELECT count(*) FROM sale WHERE id = i.id) FROM item i ORDER BY id', '2; 1; 1; 0'],
    ['SELECT count(*) FROM item WHERE id NOT IN (SELECT id FROM sale)', '0'],
    ['SELECT name FROM item WHERE id NOT IN (SELECT id FROM sale WHERE yr = 2024)', 'hat'],
    ['SELECT id FROM item WHERE (id, price) NOT IN (SELECT NULL, 5) ORDER BY id', '1; 3'],
    ['SELECT id FROM item WHERE (id, price) IN (SELECT 4, NULL UNION ALL SELECT 1, 3)', '1'],
    [
      'SELECT yr FROM sale s GROUP BY yr HAVING EXISTS (SELECT 1 FROM item WHERE price + 4 = max(s.n) AND id = 2)',
      '2023',
    ],
    ['SELECT (SELECT n FROM sale ORDER BY ALL DESC LIMIT 1) FROM VALUES (0) t(all)', '9'],
    ['SELECT count(*) FROM item WHERE NOT (id IN (SELECT id FROM sale) OR id = 4)', '0'],
    ['SELECT (SELECT id FROM item)', '!SCALAR_SUBQUERY_TOO_MANY_ROWS'],
    ['SELECT (SELECT 1, 2)', '!INVALID_SUBQUERY_EXPRESSION'],
  ],
  { setup },
);

fixtures(
  'set operations and WITH',
  [
    ['SELECT 1 UNION SELECT 2.5 UNION SELECT 1L ORDER BY 1', '1.0; 2.5', 'decimal(21,1)'],
    ['SELECT yr FROM sale EXCEPT ALL VALUES (2024), (2023), (2023)', '2024; 2024'],
    ['SELECT id FROM sale INTERSECT SELECT price FROM item ORDER BY 1', 'NULL; 3'],
    ['SELECT 1 UNION SELECT 1, 2', '!NUM_COLUMNS_MISMATCH'],
    ['SELECT 1 UNION SELECT array(1)', '!INCOMPATIBLE_COLUMN_TYPE'],
    ['WITH r AS (SELECT rand() x) SELECT a.x = b.x FROM r a, r b', 'true'],
    ['WITH t AS (SELECT 1) SELECT * FROM (WITH t AS (SELECT 2) SELECT * FROM t)', '2'],
    [
      'WITH a AS (SELECT id, n FROM sale), b AS (SELECT n FROM a) SELECT (SELECT max(id) FROM a), (SELECT min(n) FROM b), max(n) FROM b',
      '3, 1, 9',
    ],
    [
      'WITH RECURSIVE f(k, v) AS (SELECT 1, 1 UNION ALL SELECT k + 1, v * (k + 1) FROM f WHERE k < 5) SELECT max(v) FROM f',
      '120',
    ],
    [
      'WITH RECURSIVE f(k) AS (SELECT 1 UNION ALL SELECT x.k + y.k FROM f x, f y WHERE x.k < 5) SELECT sum(k) FROM f',
      '15',
    ],
    [
      'WITH RECURSIVE f(k) AS (SELECT 1 UNION ALL SELECT k + rank() OVER (ORDER BY k) FROM f WHERE k < 3) FROM f',
      '!INVALID_RECURSIVE_REFERENCE.PLACE',
    ],
    [
      'WITH RECURSIVE f(k) AS (SELECT 1 UNION ALL SELECT k + 1 FROM f) SELECT max(k) FROM f',
      '!RECURSION_LEVEL_LIMIT_EXCEEDED',
    ],
  ],
  { setup },
);

fixtures(
  'generators, samples and pipes',
  [
    ['SELECT id, posexplode(array(name, kind)) FROM item WHERE id = 2', '2, 0, wax; 2, 1, craft'],
    [
      'SELECT id, x FROM item LATERAL VIEW OUTER explode(array_repeat(id, 2 - id)) v AS x WHERE id < 3 ORDER BY id',
      '1, 1; 2, NULL',
    ],
    ['SELECT explode(array(min(n), max(n))) FROM sale', '1; 9'],
    ['1 + explode(array(1))', '!UNSUPPORTED_GENERATOR'],
    ['SELECT * FROM range(10, 0, -4)', '10; 6; 2'],
    ['SELECT count(*) BETWEEN 800 AND 1200 FROM (FROM range(10000)) TABLESAMPLE (10 PERCENT) REPEATABLE (1)', 'true'],
    ['SELECT id FROM item TABLESAMPLE (BUCKET 2 OUT OF 2 ON id) ORDER BY id', '1; 3'],
    ['FROM sale |> WHERE yr = 2024 |> EXTEND n * 2 AS m |> SET n = 0 |> AGGREGATE sum(m + n) GROUP BY yr', '2024, 18'],
    ['FROM item |> WHERE item.price = 5 |> DROP kind, price', '2, wax'],
  ],
  { setup },
);
