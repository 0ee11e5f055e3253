// Infers the schema of nested JSON, from a file and from strings. Run: node examples/json.mjs
import { SQLContext } from 'skep';

const context = new SQLContext();

const hives = context.jsonFile(new URL('data/hives.jsonl', import.meta.url));
await hives.select('name', 'site').printSchema();
// root
//  |-- name: string (nullable = true)
//  |-- site: struct (nullable = true)
//  |    |-- metres: long (nullable = true)
//  |    |-- town: string (nullable = true)

await hives.registerAsTable('hives');
await context.jsonRDD(['{"town": "Ely", "keeper": "Bao"}', '{"town": "Reeth"}']).registerAsTable('keepers');
await context.sql('SELECT name, blooms, keeper FROM hives JOIN keepers ON site.town = town ORDER BY name').show();
// +-------+---------------+------+
// |   name|         blooms|keeper|
// +-------+---------------+------+
// | Clover| [clover, lime]|   Bao|
// |Heather|      [heather]|  NULL|
// |Orchard|[apple, clover]|   Bao|
// +-------+---------------+------+
