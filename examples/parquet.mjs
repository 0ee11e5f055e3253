// Writes Parquet files and reads them back, with their schema. Run: node examples/parquet.mjs
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SQLContext } from 'skep';

const context = new SQLContext();
const folder = await mkdtemp(join(tmpdir(), 'jars-'));

const jars = [
  { batch: 9007199254740993n, honey: 'heather', price: '8.40' },
  { batch: 9007199254740994n, honey: 'clover', price: '5.25' },
];
const frame = context.applySchema(jars, 'batch BIGINT, honey STRING, price DECIMAL(6, 2)');
await frame.saveAsParquetFile(join(folder, 'jars'));

await context.parquetFile(join(folder, 'jars')).registerAsTable('jars');
console.log(await context.sql('SELECT * FROM jars WHERE price > 6').first());
// Row { batch: 9007199254740993n, honey: 'heather', price: '8.40' }

await rm(folder, { recursive: true });
