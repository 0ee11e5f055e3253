// How fast the Thrift endpoint is, and how it bears a slow client, a large catalog and busy neighbours. Linux only.
// Usage: npm run bench:wire -- [--spark] [NAME…]. With --spark, real Spark does the first three as well.
import { equal } from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { packageRoot } from '../src/config/install.js';
import { HiveClient } from '../test/support/hive-client.js';
import { jdbc } from '../test/support/jdbc.js';
import { python, startSpark } from '../test/support/peers.js';
import { startSkep } from '../test/support/server.js';
import { countRows, median, megabytes, millisecondsOf } from './wire-tools.js';

interface Target {
  readonly port: number;
  readonly url: string;
  readonly pid: number;
}

type Measure = (client: HiveClient, server: Target) => Promise<string>;

const SLOW = 'SELECT max(id % 7) FROM range(9000000000000)';
const FULL_JIT = '-XX:TieredStopAtLevel=4';
const WIDE_TABLE = `CREATE TABLE IF NOT EXISTS wide USING parquet AS
  SELECT id, int(id % 7) AS line, CAST(id % 100000 / 100 AS DECIMAL(15, 2)) AS price, date_add(DATE'1992-01-01',
    int(id % 2500)) AS shipped, concat('MODE', id % 7) AS mode, concat('a comment about row ', id) AS comment
  FROM range(2000000)`;

const time = (ms: number): string => `${ms.toFixed(ms < 100 ? 1 : 0)} ms`;

const COMPARED: Record<string, Measure> = {
  async latency(_, { port }) {
    const ms = Number(await python([join(packageRoot, 'bench', 'select_one.py'), String(port)]));
    return `SELECT 1 from execute to close, with PyHive: ${time(ms)}`;
  },

  async serve(client) {
    await client.query(WIDE_TABLE);
    const ms = await millisecondsOf(5, async () => equal(await countRows(client, 'SELECT * FROM wide'), 2_000_000));
    return `2M rows of 6 columns, not decoded: ${time(ms)}`;
  },

  async jdbc(client, { url }) {
    await client.query(WIDE_TABLE);
    const { times } = await jdbc('2.3', ['time', url, 'SELECT * FROM wide LIMIT 200000'], { flags: [FULL_JIT] });
    return `200,000 of them through Hive JDBC 2.3: ${time(median(JSON.parse(times).slice(1)))}`;
  },
};

const SKEP_ONLY: Record<string, Measure> = {
  async stream(client, { pid }) {
    const began = performance.now();
    let [firstMs, fetches] = [0, 0];
    const rows = await countRows(client, "SELECT id, concat('row ', id) FROM range(100000000)", async () => {
      firstMs ||= performance.now() - began;
      await sleep(++fetches % 1000 === 0 ? 1000 : 2);
    });
    equal(rows, 100_000_000);
    return `100M rows to a slow client: the first in ${time(firstMs)}, ${megabytes(pid, 'VmHWM')} MB at most`;
  },

  async catalog(client) {
    await client.query('CREATE DATABASE many');
    for (let n = 0; n < 10_000; n++) await client.query(`CREATE TABLE many.t${n} (a INT, b STRING)`);
    const list = async (): Promise<void> =>
      equal((await client.metadata('GetTables', { schemaName: 'many' })).rows.length, 10_000);
    return `GetTables on 10,000 tables, fetched and decoded: ${time(await millisecondsOf(5, list))}`;
  },

  async crowd(client) {
    for (let n = 0; n < 8; n++) await client.start(SLOW);
    await sleep(1000);
    const query = await millisecondsOf(101, () => client.rows('SELECT 1'));
    const metadata = await millisecondsOf(101, () => client.metadata('GetSchemas', {}));
    return `Beside eight long queries: SELECT 1 in ${time(query)}, GetSchemas in ${time(metadata)}`;
  },
};

const { values, positionals } = parseArgs({ options: { spark: { type: 'boolean' } }, allowPositionals: true });
const chosen = (measures: Record<string, Measure>): Measure[] =>
  Object.entries(measures).flatMap(([name, each]) => (!positionals.length || positionals.includes(name) ? [each] : []));

async function report(
  label: string,
  server: Target & { stop(): Promise<unknown> },
  measures: Measure[],
): Promise<void> {
  try {
    const client = await HiveClient.open(server.port);
    for (const measure of measures) console.log(`${label.padEnd(7)}${await measure(client, server)}`);
  } finally {
    await server.stop();
  }
}

// Each gets a fresh Skep, so that the peak of memory is its own.
for (const measure of chosen({ ...COMPARED, ...SKEP_ONLY })) await report('Skep', await startSkep(), [measure]);
if (values.spark) await report('Spark', await startSpark(), chosen(COMPARED));
