// What each contender does. Every figure is in milliseconds, megabytes or queries a second.
import { equal } from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stringText } from '../../src/sql/literal-text.js';
import { HiveClient } from '../../test/support/hive-client.js';
import { jdbc } from '../../test/support/jdbc.js';
import { scratchFolder } from '../../test/support/server.js';
import type { Suite } from '../../test/support/tpc.js';
import { ask, median, megabytes, millisecondsOf, timed } from '../tools.js';
import type { Answer, Contender } from './contenders.js';

export interface Data {
  readonly tpch: Suite;
  readonly tpcds?: Suite;
  /** A folder of Hive text with the columns of TEXT_COLUMNS. */
  readonly text: string;
}

export interface Outcome {
  readonly figures: Record<string, number>;
  /** The time and the answer of each query whose answer is compared. */
  readonly queries: Map<string, { readonly ms: number; readonly answer: Answer }>;
}

export const TEXT_COLUMNS = {
  id: 'BIGINT',
  part: 'INT',
  price: 'DOUBLE',
  shipped: 'DATE',
  mode: 'STRING',
  note: 'STRING',
};

const CLIENTS = 16;
/** For a JVM to finish compiling and collecting in the background. */
const SETTLE_MS = 2000;
const SETTLE_QUERY_MS = 300;
const CROWD_MS = 8000;
const FULL_JIT = '-XX:TieredStopAtLevel=4';
const SIX_COLUMNS = 'SELECT l_orderkey, l_linenumber, l_extendedprice, l_shipdate, l_shipmode, l_comment FROM lineitem';
const TEXT_SCAN =
  'SELECT mode, count(*), sum(id), sum(part), max(price), max(shipped), max(note) FROM notes GROUP BY mode ORDER BY mode';

let literal = 0;

const smallQuery = (): string =>
  `SELECT c_mktsegment, count(*), sum(c_acctbal) FROM customer WHERE c_nationkey = ${++literal % 25} AND c_acctbal > ${literal % 5000} GROUP BY c_mktsegment`;

/** The milliseconds to wait once all have come this far, if not SETTLE_MS. */
type Pause = number | undefined;

/** One contender's turn. `repeats` is how often the long measures run after their warm-up. */
export class Turn implements Outcome {
  readonly figures: Record<string, number> = {};
  readonly queries: Outcome['queries'] = new Map();
  readonly #on: Contender;
  readonly #repeats: number;

  private constructor(on: Contender, repeats: number) {
    this.#on = on;
    this.#repeats = repeats;
  }

  static async launch(launch: () => Promise<Contender>, repeats: number): Promise<Turn> {
    const launches: number[] = [];
    let on: Contender | undefined;
    do {
      await on?.stop();
      const began = performance.now();
      on = await launch();
      await on.query('SELECT 1');
      launches.push(performance.now() - began);
    } while (launches.length < repeats);
    const turn = new Turn(on, repeats);
    await sleep(SETTLE_MS);
    Object.assign(turn.figures, { launch: median(launches), idle: megabytes(on.pid, 'VmRSS') });
    return turn;
  }

  /** Takes each measure, and each query of a suite, of all the turns before the next, since a machine's speed drifts. */
  static async takeAll(turns: readonly Turn[], data: Data): Promise<void> {
    const runs = turns.map((turn) => turn.#measures(data));
    try {
      for (let step: IteratorResult<Pause> | undefined; !step?.done; await sleep(step?.value ?? SETTLE_MS)) {
        for (const run of runs) step = await run.next();
      }
    } finally {
      await Promise.all(turns.map((turn) => turn.#on.stop()));
    }
  }

  async *#measures({ tpch, tpcds, text }: Data): AsyncGenerator<Pause> {
    const [on, figures] = [this.#on, this.figures];
    figures.one = await this.#quick(() => 'SELECT 1');
    await this.#register('tpch', tpch);
    yield;
    figures.tpch = yield* this.#suite('tpch', tpch, true);
    figures.peak = megabytes(on.pid, 'VmHWM');
    yield;
    figures.small = await this.#quick(smallQuery);
    yield;
    figures.serve = await millisecondsOf(this.#repeats, async () =>
      equal(await on.skim(`${SIX_COLUMNS} LIMIT 2000000`), 2_000_000),
    );
    yield;
    if (on.server) figures.crowd = await crowd(on.server.port);
    yield;
    if (on.server) figures.jdbc = await throughJdbc('2.3', on.server.url);
    if (on.server) figures.jdbc3 = await throughJdbc('3.1.3', on.server.url);
    yield;
    figures.ctas = await this.#copy();
    yield;
    figures.cached = await this.#cached(tpch.queries.get('q1') ?? '');
    yield;
    figures.text = await this.#text(text);
    if (!tpcds) return;
    yield;
    await this.#register('tpcds', tpcds);
    // By now Spark's JVM is warm, and a second pass would add many minutes.
    figures.tpcds = yield* this.#suite('tpcds', tpcds, this.#repeats > 1);
  }

  async #quick(sql: () => string): Promise<number> {
    const runs = 100 * this.#repeats;
    await millisecondsOf(runs, () => this.#on.query(sql()));
    return millisecondsOf(runs, () => this.#on.query(sql()));
  }

  async #register(database: string, { setup, tables }: Suite): Promise<void> {
    const views = [...tables].map(
      ([name, folder]) => `CREATE VIEW ${name} AS FROM ${stringText(`${folder}/*.parquet`)}`,
    );
    for (const sql of [`CREATE SCHEMA ${database}`, `USE ${database}`, ...(this.#on.server ? setup : views)])
      await this.#on.query(sql);
  }

  async #compared(name: string, sql: string, warmUp = true): Promise<number> {
    if (warmUp) await this.#on.query(sql);
    const runs = [];
    while (runs.length < this.#repeats) runs.push(await timed(() => this.#on.query(sql)));
    const ms = median(runs.map(([time]) => time));
    this.queries.set(name, { ms, answer: runs[0]?.[1] as Answer });
    return ms;
  }

  async *#suite(label: string, { queries }: Suite, warmUp: boolean): AsyncGenerator<Pause, number> {
    let total = 0;
    for (const [name, sql] of queries) {
      total += await this.#compared(`${label} ${name}`, sql, warmUp);
      yield SETTLE_QUERY_MS;
    }
    return total;
  }

  async #copy(): Promise<number> {
    const folder = scratchFolder();
    let copies = 0;
    const sql = (): string =>
      this.#on.server
        ? `CREATE TABLE copy${copies++} USING parquet AS SELECT * FROM lineitem`
        : `COPY lineitem TO ${stringText(join(folder, 'copy.parquet'))}`;
    return millisecondsOf(this.#repeats, () => this.#on.query(sql())).finally(() =>
      rmSync(folder, { recursive: true }),
    );
  }

  async #cached(query: string): Promise<number> {
    const { server } = this.#on;
    await this.#on.query(server ? 'CACHE TABLE lineitem' : 'CREATE TEMP TABLE lineitem AS FROM lineitem');
    const ms = await this.#compared('cached q1', query);
    await this.#on.query(server ? 'UNCACHE TABLE lineitem' : 'DROP TABLE temp.lineitem');
    return ms;
  }

  async #text(folder: string): Promise<number> {
    const columns = Object.entries(TEXT_COLUMNS);
    await this.#on.query(
      this.#on.server
        ? `CREATE TABLE notes (${columns.map((pair) => pair.join(' '))}) STORED AS TEXTFILE LOCATION ${stringText(folder)}`
        : `CREATE VIEW notes AS FROM read_csv(${stringText(`${folder}/*`)}, delim = chr(1), quote = '', header = false,
            auto_detect = false, columns = {${columns.map(([name, type]) => `${name}: '${type}'`)}})`,
    );
    return this.#compared('text', TEXT_SCAN);
  }
}

/** The second of two reads. */
async function throughJdbc(version: string, url: string): Promise<number> {
  const sql = `${SIX_COLUMNS.replace('lineitem', 'tpch.lineitem')} LIMIT 200000`;
  const { times } = await jdbc(version, ['time', url, sql, '2'], { flags: [FULL_JIT] });
  return JSON.parse(times)[1];
}

async function crowd(port: number): Promise<number> {
  const clients = await Promise.all(Array.from({ length: CLIENTS }, () => HiveClient.open(port)));
  for (const client of clients) await ask(client, 'USE tpch');
  let answered = 0;
  const began = performance.now();
  await Promise.all(
    clients.map(async (client) => {
      for (; performance.now() - began < CROWD_MS; answered++) await ask(client, smallQuery());
      client.drop();
    }),
  );
  return (1000 * answered) / (performance.now() - began);
}
