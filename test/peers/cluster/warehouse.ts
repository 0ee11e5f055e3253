// Each side reads what the other has put in the metastore.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useDatabase } from './fixture.js';

const COLUMNS = {
  'Flag boolean': 'true',
  'i8 tinyint': '-128',
  'i16 smallint': '32767',
  'i32 int': '-2147483648',
  'i64 bigint': '9223372036854775807',
  'f float': '1.1',
  'd double': '-2.5E-10',
  'small decimal(9,2)': '-1234567.89',
  'wide decimal(38,10)': '1234567890123456789012345678.0123456789',
  'Words string': '\'żółć, "quoted"\'',
  'vc varchar(5)': "'abc'",
  'ch char(4)': "'ab'",
  'bin binary': "X'00FF41'",
  'born date': "DATE '1969-07-20'",
  'seen timestamp': "TIMESTAMP '2024-03-10 02:30:00.123'",
  'list array<int>': 'array(1, NULL, 3)',
  'dict map<string,double>': "map('k', 1.5)",
  'pair struct<a:int,b:array<string>>': "named_struct('a', 1, 'b', array('x'))",
};
/** Hive has no name for these. */
const SPARK_COLUMNS = {
  'wall timestamp_ntz': "TIMESTAMP_NTZ '2024-03-10 02:30:00.123'",
  'age interval year to month': "INTERVAL '1-2' YEAR TO MONTH",
  'wait interval day to second': "INTERVAL '1 02:03:04.5' DAY TO SECOND",
};

function filled(name, format) {
  const columns = { ...COLUMNS, ...(format.startsWith('USING') && SPARK_COLUMNS) };
  const [values, nulls] = [
    Object.values(columns).join(', '),
    Object.keys(columns)
      .map(() => 'NULL')
      .join(', '),
  ];
  // Spark's Hive reader shows the default partition's name in place of NULL.
  const city = /avro|textfile/.test(format) ? "'Rome'" : 'NULL';
  const partitioning = 'PARTITIONED BY (Day date, city string)';
  return [
    `CREATE TABLE ${name} (id int, ${Object.keys(columns).join(', ')}) ${format} ${partitioning}`,
    `INSERT INTO ${name} VALUES (1, ${values}, DATE '2024-01-31', 'São Paulo/SP: 100%'), (2, ${nulls}, DATE '2024-02-01', ${city})`,
  ];
}

const nameOf = (prefix, format) => `${prefix}_${format.toLowerCase().replaceAll(' ', '_')}`;

export function warehouseSuite(cluster) {
  const skep = useDatabase(cluster, 'warehouse');
  async function agreed(sql) {
    const answer = await skep.spark.answer(sql);
    expect(await skep.here.answer(sql)).toEqual(answer);
    return answer.rows;
  }
  async function checkFilled(name) {
    expect(await agreed(`SELECT * FROM ${name} ORDER BY id`)).toHaveLength(2);
    expect(await agreed(`SHOW PARTITIONS ${name}`)).toHaveLength(2);
    await agreed(`DESCRIBE ${name}`);
  }

  const formats = [
    'USING parquet',
    'USING orc',
    'USING json',
    'STORED AS parquet',
    'STORED AS orc',
    'STORED AS avro',
    'STORED AS textfile',
  ];
  test.each(formats)('Skep reads a table that Spark made %s', async (format) => {
    const name = nameOf('theirs', format);
    await skep.spark.all(...filled(name, format));
    await checkFilled(name);
    expect(
      await skep.here.text(`SELECT id FROM ${name} WHERE day = '2024-01-31' AND city = 'São Paulo/SP: 100%'`),
    ).toBe('1');
    expect(await skep.here.text(`SELECT id FROM ${name} WHERE day > '2024-01-31' AND nvl(city, 'Rome') = 'Rome'`)).toBe(
      '2',
    );
  });

  test.each(['USING parquet', 'USING json', 'STORED AS parquet', 'STORED AS textfile'])(
    'Spark reads a table that Skep made %s',
    async (format) => {
      const name = nameOf('ours', format);
      await skep.here.all(...filled(name, format));
      await checkFilled(name);
    },
  );

  test('options, comments, defaults and long schemas cross over', async () => {
    const wide = Array.from({ length: 80 }, (_, i) => `Column_${i} int`).join(', ');
    for (const [name, maker] of [
      ['a', skep.here],
      ['b', skep.spark],
    ]) {
      await maker.all(
        `CREATE TABLE csv_${name} (k int COMMENT 'the key', v string DEFAULT 'none') USING csv OPTIONS (sep ';', header 'true') COMMENT 'notes' TBLPROPERTIES (team = 'bees')`,
        `CREATE TABLE wide_${name} (${wide}) USING parquet`,
      );
      await skep.here.run(`INSERT INTO csv_${name} (k) VALUES (1)`);
      await skep.spark.run(`INSERT INTO csv_${name} (k) VALUES (2)`);
      expect(await agreed(`SELECT * FROM csv_${name} ORDER BY k`)).toEqual([
        [1, 'none'],
        [2, 'none'],
      ]);
      expect(await agreed(`SHOW TBLPROPERTIES csv_${name} ('team')`)).toEqual([['team', 'bees']]);
      expect(await skep.spark.text(`DESCRIBE EXTENDED csv_${name}`)).toMatch(/k, int, the key.*Comment, notes/);
      expect(await agreed(`DESCRIBE wide_${name}`)).toHaveLength(80);
    }
  });

  test('views keep their database, settings and column names', async () => {
    await skep.here.run("CREATE TABLE base AS SELECT 1 AS Id, 'x' AS s, TIMESTAMP_NTZ '2024-01-01' AS wall");
    for (const [name, maker] of [
      ['a', skep.here],
      ['b', skep.spark],
    ]) {
      await maker.all(
        'SET spark.sql.ansi.enabled=false',
        `CREATE VIEW default.${skep.database}_${name} (Total, bad COMMENT 'lax', wall) AS SELECT id + 1 AS a, CAST(s AS int) AS b, wall FROM base`,
        'RESET spark.sql.ansi.enabled',
      );
      expect(await agreed(`SELECT * FROM default.${skep.database}_${name}`)).toEqual([
        [2, null, '2024-01-01 00:00:00'],
      ]);
      await maker.run(`ALTER VIEW default.${skep.database}_${name} AS SELECT s FROM base`);
      expect(await agreed(`SELECT * FROM default.${skep.database}_${name}`)).toEqual([['x']]);
    }
  });

  test('SQL functions cross over', async () => {
    for (const [name, maker] of [
      ['a', skep.here],
      ['b', skep.spark],
    ]) {
      await maker.all(
        `CREATE FUNCTION plus_${name}(x int, y int DEFAULT 10) RETURNS bigint COMMENT 'adds' RETURN x + y`,
        `CREATE FUNCTION pair_${name}(x int) RETURNS TABLE (n int, s string) RETURN SELECT x, 'one'`,
      );
      expect(await agreed(`SELECT plus_${name}(n) AS sum, s FROM pair_${name}(1)`)).toEqual([[11n, 'one']]);
    }
    await skep.here.run('CREATE OR REPLACE FUNCTION plus_b(x int) RETURNS int RETURN x + 2');
    expect(await skep.connect('spark').text('SELECT plus_b(1)')).toBe('3');
  });

  test("the metastore's partitions are the truth, each with its own location and format", async () => {
    const elsewhere = join(cluster.folder, skep.database, 'elsewhere');
    mkdirSync(elsewhere, { recursive: true });
    writeFileSync(join(elsewhere, 'data'), '2|two\n');
    await skep.spark.all(
      'CREATE TABLE mixed (k int, v string) STORED AS textfile PARTITIONED BY (p int)',
      "INSERT INTO mixed VALUES (1, 'one', 1)",
      `ALTER TABLE mixed ADD PARTITION (p = 2) LOCATION '${elsewhere}'`,
      "ALTER TABLE mixed PARTITION (p = 2) SET SERDEPROPERTIES ('field.delim' = '|')",
    );
    const stray = join(cluster.metastore.warehouse, `${skep.database}.db`, 'mixed', 'p=9');
    mkdirSync(stray);
    writeFileSync(join(stray, 'data'), '9\n');
    await skep.here.all(
      'ALTER TABLE mixed ADD PARTITION (p = 3)',
      'ALTER TABLE mixed PARTITION (p = 3) SET FILEFORMAT parquet',
      "INSERT INTO mixed PARTITION (p = 3) VALUES (3, 'three')",
    );
    expect(await agreed('SELECT v, p FROM mixed ORDER BY k')).toEqual([
      ['one', 1],
      ['two', 2],
      ['three', 3],
    ]);
  });

  test('statistics cross over, and a write clears them', async () => {
    const statistics = async (client, rest = '') =>
      /Statistics, ([^;]*)/.exec(await client.text(`DESCRIBE EXTENDED counted ${rest}`))?.[1];
    await skep.here.all(
      'CREATE TABLE counted PARTITIONED BY (p) AS SELECT id, id % 2 AS p FROM range(10)',
      'ANALYZE TABLE counted COMPUTE STATISTICS FOR COLUMNS id',
    );
    expect(await statistics(skep.spark)).toMatch(/bytes, 10 rows/);
    expect(await skep.spark.text('DESCRIBE EXTENDED counted id')).toContain('max, 9');
    await skep.here.run('INSERT INTO counted VALUES (10, 0)');
    expect(await statistics(skep.spark)).toBeUndefined();
    await skep.spark.all(
      'ANALYZE TABLE counted COMPUTE STATISTICS',
      'ANALYZE TABLE counted PARTITION (p) COMPUTE STATISTICS',
    );
    expect(await statistics(skep.here)).toMatch(/bytes, 11 rows/);
    expect(await statistics(skep.here, 'PARTITION (p = 0)')).toMatch(/bytes, 6 rows/);
  });

  test.each(['USING parquet', 'STORED AS textfile'])(
    "Skep alters, renames and drops Spark's table %s",
    async (format) => {
      const name = nameOf('changed', format);
      await skep.spark.all(
        `CREATE TABLE ${name} (K int) ${format} PARTITIONED BY (P string)`,
        `INSERT INTO ${name} VALUES (1, 'a'), (2, 'b'), (3, 'c')`,
      );
      await skep.here.all(
        `ALTER TABLE ${name} ADD COLUMNS (Extra string)`,
        `ALTER TABLE ${name} DROP PARTITION (p = 'a')`,
        `ALTER TABLE ${name} PARTITION (p = 'b') RENAME TO PARTITION (p = 'z')`,
        `INSERT OVERWRITE ${name} PARTITION (p = 'c') VALUES (4, 'new')`,
        `ALTER TABLE ${name} RENAME TO ${name}_2`,
      );
      expect(await agreed(`SELECT * FROM ${name}_2 ORDER BY k`)).toEqual([
        [2, null, 'z'],
        [4, 'new', 'c'],
      ]);
      const folder = join(cluster.metastore.warehouse, `${skep.database}.db`, `${name}_2`);
      expect(existsSync(folder)).toBe(true);
      await skep.here.run(`DROP TABLE ${name}_2`);
      expect([existsSync(folder), await skep.spark.text(`SHOW TABLES LIKE '${name}*'`)]).toEqual([false, '']);
    },
  );

  test('databases cross over', async () => {
    const name = `${skep.database}_other`;
    await skep.here.all(
      `CREATE DATABASE ${name} COMMENT 'second'`,
      `ALTER DATABASE ${name} SET DBPROPERTIES (k = 'v')`,
      `CREATE TABLE ${name}.t (x int)`,
    );
    expect(await agreed(`DESCRIBE DATABASE EXTENDED ${name}`)).toContainEqual(['Properties', '((k,v))']);
    await expect(skep.here.run(`CREATE DATABASE ${name}`)).rejects.toThrow('[SCHEMA_ALREADY_EXISTS]');
    await skep.here.run(`DROP DATABASE ${name} CASCADE`);
    expect(await agreed(`SHOW DATABASES LIKE '${name}'`)).toEqual([]);
  });

  test.each([
    ['collated', '(s string COLLATE UTF8_LCASE) USING parquet', /column s is collated/],
    ['sequenced', '(s string) STORED AS sequencefile', /SequenceFileInputFormat/],
    ['acid', "(s string) STORED AS orc TBLPROPERTIES ('transactional' = 'true')", /transactional/],
  ])('the %s table is listed and described, and not misread', async (name, definition, reason) => {
    await skep.spark.run(
      `CREATE TABLE ${name} ${definition.replace('STORED AS orc', 'CLUSTERED BY (s) INTO 2 BUCKETS $&')}`,
    );
    writeFileSync(join(cluster.metastore.warehouse, `${skep.database}.db`, name, 'data'), 'text');
    expect(await skep.here.text(`SHOW TABLES LIKE '${name}'`)).toContain(name);
    expect(await skep.here.text(`DESCRIBE ${name}`)).toMatch(/^s, string/);
    await expect(skep.here.run(`SELECT * FROM ${name}`)).rejects.toThrow(reason);
  });
}
