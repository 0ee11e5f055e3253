// Runs bare DuckDB, Skep and the real Spark Thrift Server in turn on the same data, and prints the ratios. Linux only.
// Usage: npm run bench -- [--no-tpcds] [--sail] [--queries] [--chart docs/performance.svg]
import { writeFileSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { packageRoot } from '../src/config/install.js';
import { stringText } from '../src/sql/literal-text.js';
import { cached, mustRun, pythonBin } from '../test/support/peers.js';
import { type Suite, tpcSuite } from '../test/support/tpc.js';
import { chart } from './compare/chart.js';
import { launchDuckDb, launchSkep, launchSpark } from './compare/contenders.js';
import { faultsOf, figureText, ratiosOf, table } from './compare/report.js';
import { type Data, Turn } from './compare/work.js';
import { cpuTicks } from './tools.js';

const TEXT_ROWS = `SELECT i, i % 200000, i % 100000 / 100, DATE '1992-01-01' + CAST(i % 2500 AS INT), 'MODE' || i % 7,
  'a remark about row ' || i || ', with ' || md5(CAST(i AS VARCHAR)) FROM range(10000000) t(i)`;

const hiveText = (): Promise<string> =>
  cached('hive-text', TEXT_ROWS, async (folder) => {
    const duckdb = await launchDuckDb();
    const target = stringText(join(folder, '000000_0'));
    await duckdb
      .query(`COPY (${TEXT_ROWS}) TO ${target} (FORMAT csv, DELIMITER '\x01', HEADER false, QUOTE '')`)
      .finally(duckdb.stop);
  });

async function sailMilliseconds({ tables, queries }: Suite): Promise<number> {
  const bin = await pythonBin('sail', ['pysail==0.7.2', 'pyspark-client==4.1.1']);
  const input = JSON.stringify({ tables: Object.fromEntries(tables), queries: [...queries.values()] });
  return (
    1000 * Number(await mustRun(join(bin, 'python'), [join(packageRoot, 'bench', 'compare', 'sail.py')], { input }))
  );
}

const flag = { type: 'boolean' } as const;
const { values } = parseArgs({ options: { 'no-tpcds': flag, sail: flag, queries: flag, chart: { type: 'string' } } });
await pythonBin();
const data: Data = {
  tpch: await tpcSuite('tpch', 1),
  tpcds: values['no-tpcds'] ? undefined : await tpcSuite('tpcds', 1),
  text: await hiveText(),
};
const before = cpuTicks();
const outcomes = {
  duckdb: await Turn.launch(launchDuckDb, 3),
  skep: await Turn.launch(launchSkep, 3),
  spark: await Turn.launch(launchSpark, 1),
};
await Turn.takeAll(Object.values(outcomes), data);
const after = cpuTicks();
const [worked, stolen] = [after.worked - before.worked, after.stolen - before.stolen];

console.log(
  `${cpus().length} cores (${cpus()[0]?.model}), ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}`,
);
console.log(
  `The host withheld ${Math.round((100 * stolen) / (worked + stolen))}% of the CPU time that was asked for.\n`,
);
console.log(`${table(ratiosOf(outcomes))}\n`);
for (const name of values.queries ? outcomes.skep.queries.keys() : []) {
  const times = Object.entries(outcomes).map(
    ([who, { queries }]) => `${who} ${figureText(queries.get(name)?.ms, 'ms')}`,
  );
  console.log(`${name}: ${times.join(', ')}`);
}
if (values.chart) writeFileSync(values.chart, chart(ratiosOf(outcomes).filter(({ overSpark }) => overSpark)));
const faults = faultsOf(outcomes);
console.log(faults.join('\n') || "Every goal is met, and every answer is Spark's.");
process.exitCode = faults.length ? 1 : 0;
if (values.sail) console.log(`Sail, 22 TPC-H queries: ${figureText(await sailMilliseconds(data.tpch), 'ms')}`);
