// What a query of one partition costs in a table of 100 partitions and in one of 10,000, round trip included.
// Usage: npm run bench:partitions. It fails if the second costs over twice the first.
import { deepEqual } from 'node:assert/strict';
import { HiveClient } from '../test/support/hive-client.js';
import { startSkep } from '../test/support/server.js';
import { median, timed } from './tools.js';

const SIZES = [100, 10_000];
const ROWS_EACH = 10;
const RUNS = 300;

const server = await startSkep();
try {
  const client = await HiveClient.open(server.port);
  for (const size of SIZES) {
    const rows = `SELECT 1 AS n, CAST(id % ${size} AS INT) AS p FROM range(${size * ROWS_EACH})`;
    const [ms] = await timed(() => client.query(`CREATE TABLE t${size} PARTITIONED BY (p) AS ${rows}`));
    console.log(`Writing ${size} partitions: ${(ms / 1000).toFixed(1)} s`);
  }
  // The tables take turns, so that a change in the machine's load falls on both.
  const times = SIZES.map((): number[] => []);
  for (let run = 0; run < RUNS; run++) {
    for (const [i, size] of SIZES.entries()) {
      const [ms, { rows }] = await timed(() =>
        client.query(`SELECT CAST(sum(n) AS INT) FROM t${size} WHERE p = ${(run * 37) % size}`),
      );
      deepEqual(rows, [[ROWS_EACH]]);
      times[i]?.push(ms);
    }
  }
  const [small = 0, large = 0] = times.map(median);
  console.log(
    `One partition of ${SIZES[0]}: ${small.toFixed(1)} ms; of ${SIZES[1]}: ${large.toFixed(1)} ms (medians of ${RUNS})`,
  );
  console.log(`Ratio: ${(large / small).toFixed(2)}`);
  if (large > 2 * small) process.exitCode = 1;
  client.drop();
} finally {
  await server.stop();
}
