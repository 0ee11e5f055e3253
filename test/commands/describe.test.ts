import { beforeAll, expect, test } from 'vitest';
import { scripts } from '../support/script.js';
import { useSkep } from '../support/sql.js';

const skep = useSkep();

beforeAll(async () => {
  for (const sql of [
    `CREATE TABLE sales (id BIGINT COMMENT 'it''s', tags MAP<STRING, ARRAY<INT>>, n INT DEFAULT 1, day INT) USING parquet
     PARTITIONED BY (day) CLUSTERED BY (id) INTO 2 BUCKETS COMMENT 'c' TBLPROPERTIES (k = 'a\\\\b')`,
    'INSERT INTO sales (id, day) VALUES (4, 1), (6, 1), (5, NULL)',
    "CREATE TABLE lines (a STRING) PARTITIONED BY (p STRING) ROW FORMAT DELIMITED FIELDS TERMINATED BY '\\t'",
    "CREATE TABLE keys (a INT) USING csv OPTIONS (token 'hunter2') TBLPROPERTIES (password = 'hunter2')",
    "CREATE VIEW big (`the id` COMMENT 'x') AS SELECT id FROM sales",
    'CREATE TEMPORARY VIEW scratch AS SELECT 1 a',
  ]) {
    await skep.run(sql);
  }
});

scripts(
  {
    listings: [
      ["SHOW TABLES LIKE 'S*'", 'default, sales, false; , scratch, true'],
      ['SHOW VIEWS', 'default, big, false; , scratch, true'],
      ['SHOW TABLES IN nowhere', '!SCHEMA_NOT_FOUND'],
      ['SHOW COLUMNS IN lines FROM default', 'a; p'],
      ['SHOW TBLPROPERTIES sales', 'k, a\\b'],
    ],
    partitions: [
      ['SHOW PARTITIONS sales', 'day=1; day=__HIVE_DEFAULT_PARTITION__'],
      ["SHOW PARTITIONS sales PARTITION (DAY = '01')", 'day=1'],
      ['SHOW PARTITIONS keys', '!INVALID_PARTITION_OPERATION'],
      ['DESCRIBE sales PARTITION (day = 2)', '!PARTITIONS_NOT_FOUND'],
    ],
    'what a query keeps of a column': [
      "CREATE TABLE codes (c CHAR(3) COMMENT 'iso', n INT COMMENT 'size') USING CSV",
      "INSERT INTO codes VALUES ('a', 1)",
      ['DESCRIBE QUERY SELECT * FROM codes UNION ALL SELECT c, 1L FROM codes', 'c, string, iso; n, bigint, NULL'],
      ["SELECT typeof(c), c = 'a', CAST(c AS STRING) = 'a' FROM codes", 'string, true, false'],
      ["SELECT c = lower('A'), c BETWEEN 'a' AND 'a' FROM codes", 'true, false'],
      ['CREATE VIEW next_codes AS SELECT * FROM (SELECT n + 1 FROM codes)', '!CREATE_PERMANENT_VIEW_WITHOUT_ALIAS'],
      'DROP TABLE codes',
    ],
    columns: [
      [
        'DESCRIBE lines',
        'a, string, NULL; p, string, NULL; # Partition Information, , ; # col_name, data_type, comment; p, string, NULL',
      ],
      ['DESCRIBE SELECT id, n + 1 m FROM sales', "id, bigint, it's; m, int, NULL"],
      ['DESCRIBE sales nope', '!COLUMN_NOT_FOUND'],
    ],
  },
  skep,
);

test('SHOW TABLE EXTENDED and DESCRIBE have the lines that dbt looks for', async () => {
  await skep.run('ANALYZE TABLE sales COMPUTE STATISTICS FOR COLUMNS id');
  const information = Object.fromEntries(
    (await skep.rows("SHOW TABLE EXTENDED LIKE '*'")).map((row) => [row[1], row[3]]),
  );
  expect(information.big).toContain('Type: VIEW\n');
  expect(information.sales).toMatch(/^Owner: tester$.*^Statistics: \d+ bytes, 3 rows$/ms);
  expect(information.sales).toContain(
    ' |-- id: long (nullable = true)\n |-- tags: map (nullable = true)\n |    |-- key: string\n',
  );
  expect(await skep.rows('DESCRIBE EXTENDED sales')).toContainEqual(['Provider', 'parquet', '']);
  expect(Object.fromEntries(await skep.rows('DESCRIBE EXTENDED sales id'))).toMatchObject({ min: '4', max: '6' });
});

test('DESCRIBE … AS JSON', async () => {
  expect(JSON.parse(await skep.text('DESCRIBE EXTENDED sales PARTITION (day = 1) AS JSON'))).toMatchObject({
    table_name: 'sales',
    columns: [{ type: { name: 'bigint' } }, { type: { value_type: { name: 'array' } } }, { default: '1' }, {}],
    bucket_columns: ['id'],
    partition_values: { day: '1' },
  });
});

test.each(['sales', 'lines', 'big'])('SHOW CREATE TABLE %s gives a statement that makes its twin', async (name) => {
  const statement = await skep.text(`SHOW CREATE TABLE ${name}`);
  await skep.run(statement.replace(name, `${name}2`));
  const details = async (table) =>
    (await skep.rows(`DESCRIBE EXTENDED ${table}`)).filter(
      ([label]) => !/^(Table|Location|Created Time|Statistics)$/.test(label),
    );
  expect(await details(`${name}2`)).toEqual(await details(name));
});

test.each([
  'SHOW CREATE TABLE keys',
  'SHOW TBLPROPERTIES keys',
  "SHOW TABLE EXTENDED LIKE 'keys'",
  'DESCRIBE EXTENDED keys',
  'DESCRIBE EXTENDED keys AS JSON',
])('%s hides secrets', async (sql) => {
  expect(await skep.text(sql)).toMatch(/^(?!.*hunter2).*\(redacted\)/s);
});

test("a CHAR partition is found without its padding, and a TIMESTAMP's range is shown in the session's zone", async () => {
  await skep.run("SET TIME ZONE 'Asia/Tokyo'");
  await skep.run('CREATE TABLE visits (seen TIMESTAMP, land CHAR(3)) USING PARQUET PARTITIONED BY (land)');
  await skep.run("INSERT INTO visits VALUES (TIMESTAMP '2024-05-01 08:00:00', 'jp')");
  await skep.run('ANALYZE TABLE visits COMPUTE STATISTICS FOR COLUMNS seen');
  expect(await skep.rows("SHOW PARTITIONS visits PARTITION (land = 'jp')")).toHaveLength(1);
  expect(await skep.text('DESCRIBE EXTENDED visits seen')).toContain('min, 2024-05-01 08:00:00.000000 +0900');
  expect(await skep.text('SHOW CREATE TABLE visits')).toContain('USING PARQUET');
  await skep.run('RESET');
});
