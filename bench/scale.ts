// How Skep bears large data, a slow client, a large catalog, long statements and busy neighbours. Linux only.
// Usage: npm run bench:scale -- [NAME…]
import { equal } from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { HiveClient } from '../test/support/hive-client.js';
import { type ScratchOptions, scratchFolder, startSkep } from '../test/support/server.js';
import { tpcSuite } from '../test/support/tpc.js';
import { countRows, megabytes, millisecondsOf, timed } from './tools.js';

const SLOW = 'SELECT max(id % 7) FROM range(9000000000000)';

const time = (ms: number): string => `${ms.toFixed(ms < 100 ? 1 : 0)} ms`;

/** A fresh server each time, so that the peak of memory is the work's own. */
async function withSkep<T>(
  work: (client: HiveClient, pid: number) => Promise<T>,
  options?: ScratchOptions,
): Promise<T> {
  const server = await startSkep(options);
  try {
    return await work(await HiveClient.open(server.port), server.pid);
  } finally {
    await server.stop();
  }
}

async function tpch(scale: number, memoryLimit?: string): Promise<string> {
  const { setup, queries } = await tpcSuite('tpch', scale);
  const settings = memoryLimit ? { 'skep.engine.memoryLimit': memoryLimit } : undefined;
  return withSkep(
    async (client, pid) => {
      for (const sql of setup) await client.query(sql);
      const ms = await millisecondsOf(1, async () => {
        for (const sql of queries.values()) await client.query(sql);
      });
      return `TPC-H at scale ${scale}, memory limit ${memoryLimit ?? 'default'}: ${time(ms)}, ${megabytes(pid, 'VmHWM')} MB at most`;
    },
    { settings },
  );
}

const terms = (count: number, term: (i: number) => string, separator: string): string =>
  Array.from({ length: count }, (_, i) => term(i)).join(separator);

const SHAPES: Record<string, (size: number) => string> = {
  'IN values': (size) => `SELECT * FROM range(9) WHERE id IN (${terms(size, String, ', ')})`,
  'OR terms': (size) => `SELECT * FROM range(9) WHERE ${terms(size, (i) => `id = ${i}`, ' OR ')}`,
  columns: (size) => `SELECT ${terms(size, (i) => `id + ${i} AS c${i}`, ', ')} FROM range(9)`,
  'UNION ALL arms': (size) => terms(size, (i) => `SELECT ${i} AS n`, ' UNION ALL '),
};

const MEASURES: Record<string, () => Promise<string>> = {
  tpch: async () => [await tpch(1), await tpch(10), await tpch(10, '2g')].join('\n'),

  stream: () =>
    withSkep(async (client, pid) => {
      const began = performance.now();
      let [firstMs, fetches] = [0, 0];
      const rows = await countRows(client, "SELECT id, concat('row ', id) FROM range(100000000)", async () => {
        firstMs ||= performance.now() - began;
        await sleep(++fetches % 1000 === 0 ? 1000 : 2);
      });
      equal(rows, 100_000_000);
      return `100M rows to a slow client: the first in ${time(firstMs)}, ${megabytes(pid, 'VmHWM')} MB at most`;
    }),

  async catalog() {
    const dataDir = scratchFolder();
    const launch = (): Promise<number> =>
      millisecondsOf(5, () => withSkep((client) => client.rows('SELECT 1'), { dataDir }));
    const empty = await launch();
    const listing = await withSkep(
      async (client) => {
        for (let n = 0; n < 10_000; n++) await client.query(`CREATE TABLE t${n} (a INT, b STRING)`);
        return millisecondsOf(5, async () => equal((await client.metadata('GetTables', {})).rows.length, 10_000));
      },
      { dataDir },
    );
    const full = await launch().finally(() => rmSync(dataDir, { recursive: true }));
    return `10,000 tables: GetTables in ${time(listing)}; start, query and stop in ${time(full)}, and with none in ${time(empty)}`;
  },

  compile: () =>
    withSkep(async (client) => {
      const lines: string[] = [];
      for (const [name, statement] of Object.entries(SHAPES)) {
        await client.query(`EXPLAIN ${statement(1000)}`);
        const times: string[] = [];
        for (const size of [1000, 2000, 4000, 8000])
          times.push(time((await timed(() => client.query(`EXPLAIN ${statement(size)}`)))[0]));
        lines.push(`Compiling 1,000, 2,000, 4,000 and 8,000 ${name}: ${times.join(', ')}`);
      }
      return lines.join('\n');
    }),

  crowd: () =>
    withSkep(async (client) => {
      for (let n = 0; n < 8; n++) await client.start(SLOW);
      await sleep(1000);
      const query = await millisecondsOf(101, () => client.rows('SELECT 1'));
      const metadata = await millisecondsOf(101, () => client.metadata('GetSchemas', {}));
      return `Beside eight long queries: SELECT 1 in ${time(query)}, GetSchemas in ${time(metadata)}`;
    }),
};

const names = process.argv.slice(2);
for (const [name, measure] of Object.entries(MEASURES)) {
  if (!names.length || names.includes(name)) console.log(await measure());
}
