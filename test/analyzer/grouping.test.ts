import { fixtures } from '../support/sql.js';
import { setup } from './shop.js';

fixtures(
  'GROUP BY',
  [
    ['SELECT yr, sum(n) FROM sale GROUP BY 1 ORDER BY 1', '2023, 11; 2024, 9'],
    ['SELECT yr - 2000 AS y, count(id) FROM sale GROUP BY y ORDER BY y', '23, 1; 24, 3'],
    ['SELECT yr, max(n) FROM sale GROUP BY ALL HAVING max(n) > 8', '2023, 9'],
    ['SELECT 1 + yr FROM sale GROUP BY yr + 1 ORDER BY sum(n)', '2025; 2024'],
    ['SELECT sum(n) AS yr FROM sale GROUP BY yr HAVING yr > 2023', '9'],
    ['SELECT sum(n) AS total FROM sale GROUP BY yr HAVING total > 10', '11'],
    ['SELECT sum(n) AS total, total * 2 FROM sale', '20, 40'],
    ['SELECT 1 FROM sale HAVING count(*) = 5', '1'],
    ['SELECT sum(n) FILTER (WHERE yr = 2023), count(DISTINCT yr) FROM sale', '11, 2'],
    ['SELECT n FROM sale GROUP BY yr', '!MISSING_AGGREGATION'],
    ['SELECT n, count(*) FROM sale', '!MISSING_GROUP_BY'],
    ['SELECT sum(max(n)) FROM sale', '!NESTED_AGGREGATE_FUNCTION'],
    ['SELECT 1 FROM sale WHERE sum(n) > 1', '!INVALID_WHERE_CONDITION'],
    ['SELECT x FROM VALUES (-0.0D), (0.0D) t(x) GROUP BY x', '0.0'],
    [
      'SELECT yr, grouping(yr), sum(yr) FROM sale GROUP BY ROLLUP(yr) ORDER BY 1',
      'NULL, 1, 10118; 2023, 0, 4046; 2024, 0, 6072',
    ],
    ['SELECT grouping_id(), count(*) FROM sale WHERE n = 7 GROUP BY CUBE(id, yr) ORDER BY 1', '0, 1; 1, 1; 2, 1; 3, 1'],
    ['SELECT count(*) FROM sale GROUP BY GROUPING SETS ((), ())', '5; 5'],
    ['SELECT grouping(yr) FROM sale GROUP BY yr', '!UNSUPPORTED_GROUPING_EXPRESSION'],
    ['SELECT * FROM sale PIVOT (sum(n) FOR yr IN (2023, 2024 AS now)) WHERE id < 3 ORDER BY id', '1, 2, 1; 2, NULL, 7'],
    [
      'SELECT * FROM (SELECT 1 k, 5 a, NULL b, 6L c) UNPIVOT (v FOR col IN (a, b, c AS z))',
      '1, a, 5; 1, z, 6',
      'int, string, bigint',
    ],
  ],
  { setup },
);

fixtures(
  'windows',
  [
    ['SELECT sum(n) OVER (ORDER BY n, yr, id ROWS 1 PRECEDING) FROM sale ORDER BY 1', '1; 2; 3; 9; 16'],
    [
      'SELECT count(*) OVER (ORDER BY n DESC RANGE BETWEEN 2 PRECEDING AND -1 FOLLOWING) FROM sale ORDER BY n',
      '1; 1; 0; 1; 0',
    ],
    [
      "SELECT count(*) OVER (ORDER BY d RANGE INTERVAL 1 MONTH PRECEDING) FROM VALUES (DATE '2024-02-29'), (DATE '2024-03-30') t(d) ORDER BY d",
      '1; 2',
    ],
    ['SELECT yr, rank() OVER w FROM sale GROUP BY yr WINDOW w AS (ORDER BY sum(n)) ORDER BY 1', '2023, 2; 2024, 1'],
    ['SELECT n FROM sale QUALIFY row_number() OVER (PARTITION BY yr ORDER BY n DESC) = 1 ORDER BY n', '7; 9'],
    ['SELECT rank() OVER () FROM sale', '!WINDOW_FUNCTION_FRAME_NOT_ORDERED'],
    ['SELECT sum(n) OVER w FROM sale', '!MISSING_WINDOW_SPECIFICATION'],
    ['SELECT sum(n) OVER (ORDER BY n, yr RANGE 1 PRECEDING) FROM sale', '!DATATYPE_MISMATCH.RANGE_FRAME_MULTI_ORDER'],
  ],
  { setup },
);
