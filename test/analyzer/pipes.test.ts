import { fixtures } from '../support/sql.js';

fixtures(
  'pipe operators',
  [
    ['FROM jar |> SET kg = kg * 2 |> SELECT jar.label, kg |> ORDER BY kg', 'lime, 2; heather, 6'],
    ['FROM jar |> SET kg = 0 |> SELECT jar.kg', '!UNRESOLVED_COLUMN'],
    ['FROM jar |> DROP kg |> WHERE jar.kg = 1', '!UNRESOLVED_COLUMN'],
    ['SELECT label FROM jar |> ORDER BY kg', '!UNRESOLVED_COLUMN'],
    ['FROM jar |> UNION ALL TABLE jar |> AGGREGATE sum(jar.kg)', '8'],
    ['FROM jar |> EXTEND sum(kg) OVER w WINDOW w AS (ORDER BY kg) |> ORDER BY kg', 'lime, 1, 1; heather, 3, 4'],
    ["FROM jar |> PIVOT (sum(kg) FOR label IN ('lime')) AS p |> SELECT p.lime", '1'],
    ['FROM jar |> AGGREGATE sum(kg) GROUP BY ALL', '!UNSUPPORTED_FEATURE.PIPE_OPERATOR_AGGREGATE'],
    ['FROM jar |> AGGREGATE max(sum(kg)) OVER () GROUP BY label', '!UNSUPPORTED_FEATURE.PIPE_OPERATOR_AGGREGATE'],
    ['FROM jar |> AGGREGATE grouping(label) GROUP BY label', '!UNSUPPORTED_FEATURE.PIPE_OPERATOR_AGGREGATE'],
    ['FROM jar |> AGGREGATE count(*) GROUP BY *', '!INVALID_USAGE_OF_STAR_OR_REGEX'],
  ],
  { setup: ["CREATE TEMPORARY VIEW jar (label, kg) AS VALUES ('lime', 1), ('heather', 3)"] },
);
