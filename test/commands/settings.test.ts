import { beforeEach, expect, test } from 'vitest';
import { Session } from '../../src/commands/session.js';
import { runIn, useSkep } from '../support/sql.js';

const skep = useSkep({ 'fs.s3a.secret.key': 'hunter2', 'db.url': 'jdbc:x://h?password=hunter2', team: 'bees' });

beforeEach(() => skep.run('RESET'));

test("SET changes one session, and RESET goes back to the server's value", async () => {
  expect(await skep.text('SET team = wasps and ants')).toBe('team, wasps and ants');
  expect((await runIn(new Session(skep.runtime, 'other'), 'SET team')).rows).toEqual([['team', 'bees']]);
  await skep.run('RESET team');
  expect(await skep.text('SET team')).toBe('team, bees');
  expect(await skep.text('SET nothing')).toBe('nothing, <undefined>');
});

test.each([
  ['SET spark.sql.shuffle.partitions=0', 'INVALID_CONF_VALUE'],
  ['SET mapred.reduce.tasks=-1', 'INVALID_CONF_VALUE'],
  ["SET TIME ZONE 'Mars/Olympus'", 'INVALID_CONF_VALUE'],
  ['SET TIME ZONE INTERVAL 19 HOURS', 'TIMEZONE_INTERVAL_OUT_OF_RANGE'],
  ['SET hiveconf:spark.sql.warehouse.dir=/x', 'CANNOT_MODIFY_STATIC_CONFIG'],
  ['RESET spark.sql.warehouse.dir', 'CANNOT_MODIFY_STATIC_CONFIG'],
  ['USE nowhere', 'SCHEMA_NOT_FOUND'],
])('%s is refused', (sql, errorClass) => expect(skep.run(sql)).rejects.toThrow(errorClass));

test("Hive's reducer count converts, with a warning", async () => {
  const { rows, logs } = await skep.run('SET mapred.reduce.tasks=7');
  expect(rows).toEqual([['spark.sql.shuffle.partitions', '7']]);
  expect(logs.join()).toMatch(/deprecated/);
});

test('a key that would change answers is warned about, but only off its default', async () => {
  expect((await skep.run('SET spark.sql.legacy.interval.enabled=true')).logs.join()).toMatch(/does not honour/);
  expect((await skep.run('SET spark.sql.legacy.interval.enabled=false')).logs).toEqual([]);
  expect((await skep.run('SET spark.sql.adaptive.enabled=false')).logs).toEqual([]);
});

test('SET -v lists declared settings, with the Hive version that ODBC drivers read', async () => {
  const values = Object.fromEntries(await skep.rows('SET -v'));
  expect(values).toMatchObject({ 'spark.sql.hive.version': '2.3.10', 'spark.sql.shuffle.partitions': '200' });
});

test('SET TIME ZONE takes an interval', async () => {
  await skep.run("SET TIME ZONE INTERVAL '-3:30' HOUR TO MINUTE");
  expect(await skep.text('SELECT CAST(CAST(0 AS TIMESTAMP) AS STRING)')).toBe('1969-12-31 20:30:00');
});

const ref = (name) => `$\{${name}}`;

test('references are replaced, in strings too', async () => {
  await skep.run('SET hivevar:n=3');
  expect(await skep.text(`SELECT ${ref('n')} + ${ref('hivevar:n')}, '${ref('hiveconf:team')}${ref('x')}'`)).toBe(
    '6, bees',
  );
  await skep.run('SET spark.sql.variable.substitute=false');
  expect(await skep.text(`SELECT '${ref('n')}'`)).toBe(ref('n'));
});

test('references that loop or explode are refused', async () => {
  const { settings } = skep.session;
  settings.set('loop', ref('loop'));
  await expect(skep.run(`SELECT ${ref('loop')}`)).rejects.toThrow('refers to itself');
  settings.set('v0', 'x'.repeat(10_000));
  for (let i = 1; i < 9; i++) settings.set(`v${i}`, ref(`v${i - 1}`).repeat(10));
  await expect(skep.run(`SELECT '${ref('v8')}'`)).rejects.toThrow('STATEMENT_TOO_LARGE');
});

test("the server's secrets reach no client", async () => {
  for (const sql of ['SET', 'SET -v', 'SET fs.s3a.secret.key', 'SET hiveconf:db.url']) {
    expect(await skep.text(sql)).not.toContain('hunter2');
  }
  await expect(skep.run(`SELECT '${ref('fs.s3a.secret.key')}'`)).rejects.toThrow('is a secret');
  await skep.run('SET my.password=mine');
  expect(await skep.text(`SELECT '${ref('my.password')}'`)).toBe('mine');
});

test('Hive compatibility turns ANSI off unless it is set, lists tables in one column, and makes them text', async () => {
  await skep.run('SET skep.compatibility=hive');
  expect(await skep.text('SELECT 1 / 0')).toBe('NULL');
  expect((await skep.run('SHOW TABLES')).names).toEqual(['tab_name']);
  await skep.run('CREATE TABLE lines (a INT)');
  expect(await skep.text('SHOW CREATE TABLE lines')).toContain('LazySimpleSerDe');
  await skep.run('SET spark.sql.ansi.enabled=true');
  await expect(skep.run('SELECT 1 / 0')).rejects.toThrow('DIVIDE_BY_ZERO');
});
