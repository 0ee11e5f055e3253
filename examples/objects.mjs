// Turns lines of text into objects, and queries them with SQL. Run: node examples/objects.mjs
import { SQLContext } from 'skep';

const context = new SQLContext();

const people = context.textFile(new URL('data/people.txt', import.meta.url)).map(({ value }) => {
  const [name, age] = value.split(',');
  return { name, age: Number(age) };
});
await context.inferSchema(people).registerAsTable('people');

const teenagers = context.sql('SELECT name, age FROM people WHERE age BETWEEN ? AND ? ORDER BY name', [13, 19]);
for await (const row of teenagers) console.log(`${row.name} is ${row[1]}`);
// Ann is 15
// Chidi is 19
