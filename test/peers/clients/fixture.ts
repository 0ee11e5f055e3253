import { fileURLToPath } from 'node:url';

const COLUMNS = {
  c_boolean: 'true',
  c_tinyint: '1Y',
  c_smallint: '2S',
  c_int: '3',
  c_bigint: '4000000000L',
  c_float: '0.5F',
  c_double: '0.25D',
  c_decimal: '12.34',
  c_string: "'bee'",
  c_binary: "X'4142'",
  c_date: "DATE'2020-01-02'",
  c_timestamp: "TIMESTAMP'2020-01-02 03:04:05.5'",
  c_array: 'array(1, 2)',
  c_map: "map('k', 1)",
  c_struct: "named_struct('a', 1)",
};

export const COLUMN_NAMES = Object.keys(COLUMNS);

/** `zoo.every` has a row with a value of each type, then a row of NULLs. `zoo.some` is a view. */
export async function fillZoo(server) {
  const client = await server.open();
  const cells = Object.entries(COLUMNS).map(([name, sql]) => `if(id = 0, ${sql}, NULL) AS ${name}`);
  await client.query('CREATE DATABASE zoo');
  await client.query(`CREATE TABLE zoo.every AS SELECT ${cells} FROM range(2)`);
  await client.query('CREATE VIEW zoo.some AS SELECT c_int FROM zoo.every');
}

export const clientFile = (name) => fileURLToPath(new URL(name, import.meta.url));
