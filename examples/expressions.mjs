// Builds a query from column expressions, with no SQL text. Run: node examples/expressions.mjs
import { col, count, desc, SQLContext, sum } from 'skep';

const context = new SQLContext();
const data = (name) => new URL(`data/${name}`, import.meta.url);

const hives = context.jsonFile(data('hives.jsonl'));
const harvests = context.load(data('harvests.txt'), 'csv', {}, 'hive STRING, year INT, kilos DECIMAL(4, 1)');
const jars = context.registerFunction('jars', (kilos) => Math.floor(kilos / 0.45), 'int', ['double']);

await harvests
  .where(col('year').gte(2024))
  .join(hives, col('hive').eq(col('name')))
  .groupBy('site.town')
  .agg(count().as('hives'), sum('kilos').as('kilos'))
  .withColumn('jars', jars('kilos'))
  .orderBy(desc('kilos'))
  .show();
// +-----+-----+-----+----+
// | town|hives|kilos|jars|
// +-----+-----+-----+----+
// |  Ely|    2| 30.6|  68|
// |Reeth|    1| 14.8|  32|
// +-----+-----+-----+----+
