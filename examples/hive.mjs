// Loads a Hive table into a metastore of its own, and queries it in HiveQL. Run: node examples/hive.mjs
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { LocalHiveContext } from 'skep';

// `new HiveContext()` would use the server's metastore instead.
const folder = await mkdtemp(join(tmpdir(), 'apiary-'));
const context = new LocalHiveContext(folder);

await context.hql(`
  CREATE TABLE IF NOT EXISTS harvests (hive STRING, year INT, kilos DECIMAL(4, 1))
  ROW FORMAT DELIMITED FIELDS TERMINATED BY ','`);
const path = fileURLToPath(new URL('data/harvests.txt', import.meta.url));
await context.hql('LOAD DATA LOCAL INPATH ? INTO TABLE harvests', [path]);

await context.cacheTable('harvests');
const totals = context.hql('FROM harvests SELECT year, sum(kilos) GROUP BY year ORDER BY year');
for await (const [year, kilos] of totals) console.log(`${year}: ${kilos} kg`);
// 2023: 29.7 kg
// 2024: 45.4 kg

await context.close();
await rm(folder, { recursive: true });
