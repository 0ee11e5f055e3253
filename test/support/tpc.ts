// TPC-H and TPC-DS: data and queries from the generators on PyPI, made once per scale in the cache folder.
// The benchmark uses this too, so it does not import vitest.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringText } from '../../src/sql/literal-text.js';
import { cached, mustRun, pythonBin } from './peers.js';

export type SuiteName = 'tpch' | 'tpcds';

export interface Suite {
  /** Each table's folder of Parquet files. */
  readonly tables: ReadonlyMap<string, string>;
  /** Statements that register the folders as tables of the current database. */
  readonly setup: readonly string[];
  /** In Spark's dialect, named `q1`, `q2`… */
  readonly queries: ReadonlyMap<string, string>;
}

const PACKAGES = [
  'tpchgen-cli==4.0.0',
  'duckdb==1.5.5',
  'duckdb-extension-tpch==1.5.5',
  'duckdb-extension-tpcds==1.5.5',
];

const GENERATE = `
import duckdb, glob, json, os, sys
suite, scale = sys.argv[1:]
db = duckdb.connect()
db.load_extension(glob.glob(f"{sys.prefix}/lib/*/site-packages/duckdb_extension_{suite}/extensions/*/*.duckdb_extension")[0])
with open("queries.json", "w") as file:
    json.dump(db.sql(f"FROM {suite}_queries()").fetchall(), file)
if suite == "tpcds":
    db.execute(f"CALL dsdgen(sf={scale})")
    for (table,) in db.sql("SHOW TABLES").fetchall():
        os.makedirs(f"data/{table}")
        db.table(table).write_parquet(f"data/{table}/data.parquet")
`;

/** The texts are DuckDB's, where double quotes make a name. */
const inSparkDialect = (query: string): string => query.replaceAll('"', '`').replace(/;\s*$/, '');

export async function tpcSuite(name: SuiteName, scale: number): Promise<Suite> {
  const folder = await cached(`${name}-${scale}`, [PACKAGES, GENERATE], async (cwd) => {
    const bin = await pythonBin('tpc', PACKAGES);
    await mustRun(join(bin, 'python'), ['-c', GENERATE, name, String(scale)], { cwd });
    if (name !== 'tpch') return;
    await mustRun(join(bin, 'tpchgen-cli'), ['parquet', '-s', String(scale), '--parts=1', '--output-dir=data'], {
      cwd,
    });
  });
  const data = join(folder, 'data');
  const tables = new Map(readdirSync(data).map((table) => [table, join(data, table)]));
  const queries = JSON.parse(readFileSync(join(folder, 'queries.json'), 'utf8')) as [number, string][];
  return {
    tables,
    setup: [...tables].map(([table, path]) => `CREATE TABLE ${table} USING parquet LOCATION ${stringText(path)}`),
    queries: new Map(queries.map(([number, text]) => [`q${number}`, inSparkDialect(text)])),
  };
}
