// A user's TypeScript, which the install test compiles against the package's declarations and runs.
import { col, HiveContext, type Row, type SchemaRDD, SQLContext, type StructField } from 'skep';

interface Person {
  name: string;
  age: number;
}

const context = new SQLContext();
const people: SchemaRDD<Person> = context.inferSchema<Person>([{ name: 'Ann', age: 15 }]);
await people.registerAsTable('people');
context.registerFunction('older', (age: number) => age + 1, 'int');

const checked: SchemaRDD<Person> = await context.sql<Person>('SELECT name, older(age) AS age FROM people');
const rows: Row<Person>[] = await checked.where(col('age').gte(10)).collect();
const fields: StructField[] = await people.schema();
const copy = context.fromArrow(await context.applySchema(rows, fields).toArrow());
for (const { name, age } of rows) console.log(name.trim(), age.toFixed(), await copy.count());

export function mistakes(hive: HiveContext = new HiveContext()): unknown[] {
  return [
    // @ts-expect-error A person has no such column.
    rows.map((row) => row.wage),
    // @ts-expect-error There is no such join.
    people.join(hive.hql('FROM t SELECT 1'), 'name', 'sideways'),
    // @ts-expect-error Only the Hive contexts have it.
    context.hql,
    // @ts-expect-error The syntax tree is not public.
    col('age').expression,
  ];
}
