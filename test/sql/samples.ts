const query = (node) => ({ kind: 'query', query: node });

/** A statement of each family, with the parts of its tree that matter. The fuzzer mutates these. */
export const SAMPLES = [
  ['FROM src SELECT key, value LIMIT 3', query({ kind: 'ordered', input: { from: { name: ['src'] } } })],
  [
    'SELECT /*+ MAPJOIN(b), COALESCE(2) */ DISTINCT a.* FROM a LEFT ANTI JOIN b USING (k) CLUSTER BY k',
    query({ sortBy: [{}], input: { distinct: true, hints: [{ name: 'MAPJOIN' }, {}], from: { type: 'anti' } } }),
  ],
  [
    'SELECT sum(x) FILTER (WHERE x > 0) OVER (PARTITION BY g ORDER BY t DESC NULLS LAST ROWS 2 PRECEDING) FROM t',
    query({ items: [{ value: { over: { frame: { start: { kind: 'preceding' }, end: { kind: 'current' } } } } }] }),
  ],
  [
    'SELECT a FROM t GROUP BY a, ROLLUP ((b, c), (d) + 1) HAVING CASE a WHEN 1 THEN true END',
    query({
      groupBy: { elements: [{}, { kind: 'rollup', elements: [{ keys: [{}, {}] }, { keys: [{ name: '+' }] }] }] },
    }),
  ],
  [
    'WITH RECURSIVE r (n) AS (VALUES 1 UNION ALL SELECT n + 1 FROM r) TABLE r',
    query({ recursive: true, tables: [{ columns: ['n'], query: { all: true } }] }),
  ],
  [
    "FROM t TABLESAMPLE (BUCKET 1 OUT OF 4 ON k) s PIVOT (max(v) FOR c IN ('a' x)) LATERAL VIEW OUTER explode(m) e AS k, v",
    query({ outer: true, columns: ['k', 'v'], input: { kind: 'pivot', input: { method: { buckets: 4 } } } }),
  ],
  [
    'FROM t |> EXTEND a + 1 b |> AGGREGATE sum(b) GROUP BY a k |> ORDER BY k',
    query({ kind: 'ordered', input: { step: { kind: 'aggregate', groupBy: [{ aliases: ['k'] }] } } }),
  ],
  [
    "FROM t MAP a, b USING 'cut -f1' AS x, y INT WHERE a > 0",
    query({
      kind: 'transform',
      columns: [{ type: { kind: 'string' } }, { type: { kind: 'int' } }],
      input: { where: {} },
    }),
  ],
  [
    'FROM UNIQUEJOIN PRESERVE t a (a.k), u b (b.k) SELECT a.k',
    query({ from: { sources: [{ preserve: true }, { preserve: false }] } }),
  ],
  ['SELECT * FROM {oj a LEFT OUTER JOIN b ON a.k = b.k}', query({ from: { type: 'left' } })],
  [
    `CREATE EXTERNAL TABLE IF NOT EXISTS d.t (a INT DEFAULT 1 + 2 COMMENT 'c') PARTITIONED BY (p DATE)
     CLUSTERED BY (a) INTO 4 BUCKETS SKEWED BY (a) ON (1) ROW FORMAT DELIMITED FIELDS TERMINATED BY '\\001' LOCATION '/x'`,
    {
      ifExists: 'ignore',
      columns: [{ default: { text: '1 + 2' }, comment: 'c' }],
      bucketing: { count: 4 },
      rowFormat: { properties: { 'field.delim': '\u0001' } },
    },
  ],
  [
    'CREATE OR REPLACE TABLE t USING csv OPTIONS (header true, a.b = -1) (SELECT 1)',
    { ifExists: 'replace', options: { header: 'true', 'a.b': '-1' }, query: { kind: 'select' } },
  ],
  ["CREATE TEMP VIEW v (a INT) USING json OPTIONS (path '/x')", { kind: 'createFileView', provider: 'json' }],
  ['CREATE VIEW v WITH SCHEMA TYPE EVOLUTION AS SELECT 1 a -- note', { query: { text: 'SELECT 1 a' } }],
  [
    'ALTER TABLE t CHANGE type kind STRING AFTER b',
    { action: { changes: [{ column: ['type'], newName: 'kind', position: { column: 'b' } }] } },
  ],
  [
    "ALTER TABLE t ADD PARTITION (d = DATE '2020-01-01', n = NULL) LOCATION '/x'",
    { action: { partitions: [{ spec: [{ value: '2020-01-01' }, { value: null }], location: '/x' }] } },
  ],
  ['INSERT INTO t (SELECT 1)', { writes: [{ target: { columns: undefined } }] }],
  [
    "WITH s AS (SELECT 1) FROM s INSERT INTO t PARTITION (p) SELECT * INSERT OVERWRITE LOCAL DIRECTORY '/x' SELECT 2",
    { writes: [{ query: { kind: 'with' } }, { target: { local: true }, query: { body: { from: { name: ['s'] } } } }] },
  ],
  ['UPDATE t SET a = 1 WHERE b', { kind: 'update', alias: undefined }],
  [
    'MERGE INTO t x USING (TABLE s) y ON x.k = y.k WHEN MATCHED AND a THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT (k) VALUES (1)',
    { alias: 'x', clauses: [{ assignments: undefined }, { assignments: [{ column: ['k'] }] }] },
  ],
  ["LOAD DATA LOCAL INPATH 'kv.txt' OVERWRITE INTO TABLE t", { local: true, overwrite: true }],
  ['MSCK REPAIR TABLE t SYNC PARTITIONS', { add: true, drop: true }],
  ["SET fs.glob = s3://b/*/it's ;", { key: 'fs.glob', value: "s3://b/*/it's" }],
  ['SET `a b`=`x;y`', { key: 'a b', value: 'x;y' }],
  ['SET var=1', { kind: 'set', key: 'var' }],
  ["ADD FILES /a/b.py '/c d'", { type: 'file', paths: ['/a/b.py', '/c d'] }],
  ['DESC extended', { name: ['extended'], extended: false }],
  ['CREATE TEMPORARY MACRO twice(x INT) x * 2', { macro: true, body: { text: 'x * 2' } }],
  ['CREATE FUNCTION f(x INT DEFAULT 1) RETURNS INT RETURN (SELECT 1) + x', { bodyIsQuery: false }],
  ["EXECUTE IMMEDIATE 'x' INTO a USING 1 AS p, q", { into: [['a']], args: [{ name: 'p' }, { name: 'q' }] }],
];
