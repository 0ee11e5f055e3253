// Runs SQL in this process, on a scratch warehouse, and reads results as a client sees them.
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { execute } from '../../src/commands/execute.js';
import { Runtime } from '../../src/commands/runtime.js';
import { Session } from '../../src/commands/session.js';
import { Settings } from '../../src/config/settings.js';
import { cellsOf } from '../../src/types/batches.js';
import { typeName } from '../../src/types/type-names.js';

export async function runIn(session, sql, signal = new AbortController().signal) {
  const logs = [];
  const { columns, stream, modifiedRows } = await execute(sql, { session, signal, log: (line) => logs.push(line) });
  const rows = [];
  try {
    for (let batch = await stream.next(); batch; batch = await stream.next())
      rows.push(
        ...cellsOf(
          batch,
          columns.map((c) => c.type),
        ),
      );
  } finally {
    await stream.close();
  }
  return { names: columns.map((c) => c.name), types: columns.map((c) => typeName(c.type)), rows, modifiedRows, logs };
}

function cellText(cell, type) {
  if (cell === null) return 'NULL';
  if (cell instanceof Uint8Array) return `0x${Buffer.from(cell).toString('hex')}`;
  if (type !== 'double' && type !== 'float') return String(cell);
  return Object.is(cell, -0) ? '-0.0' : String(cell).replace(/^-?\d+$/, '$&.0');
}

/** Rows joined by `; ` and cells by `, `. A whole double ends in `.0`, and binary is `0x` and hex. */
export const resultText = ({ rows, types }) =>
  rows.map((row) => row.map((cell, i) => cellText(cell, types[i])).join(', ')).join('; ');

/** One runtime and session for the enclosing file or `describe`. */
export function useSkep(settings = {}) {
  const skep = {
    folder: '',
    runtime: undefined,
    session: undefined,
    run: (sql) => runIn(skep.session, sql),
    rows: async (sql) => (await skep.run(sql)).rows,
    text: async (sql) => resultText(await skep.run(sql)),
    async open() {
      const base = new Settings();
      for (const [key, value] of Object.entries(settings)) base.set(key, String(value));
      skep.runtime = await Runtime.open({ settings: base, dataDir: join(skep.folder, 'data') });
      skep.session = new Session(skep.runtime, 'tester');
    },
    async close() {
      await skep.session.close();
      await skep.runtime.close();
    },
    async restart() {
      await skep.close();
      await skep.open();
    },
  };
  beforeAll(async () => {
    skep.folder = realpathSync(mkdtempSync(join(tmpdir(), 'skep-test-')));
    await skep.open();
  });
  afterAll(async () => {
    await skep.close();
    rmSync(skep.folder, { recursive: true, force: true });
  });
  return skep;
}

const STATEMENT = /^(SELECT|WITH|FROM|VALUES|TABLE|SHOW|DESCRIBE|CREATE|INSERT)\s/;

/**
 * Each case is an expression or a query, the text of its result (or `!ERROR_CLASS`), and optionally its types.
 * `setup` statements run first.
 */
export function fixtures(title, cases, { settings = {}, setup = [] } = {}) {
  describe(title, () => {
    const skep = useSkep(settings);
    beforeAll(async () => {
      for (const sql of setup) await skep.run(sql);
    });
    for (const [source, expected, types] of cases) {
      test(source, async () => {
        const running = skep.run(STATEMENT.test(source) ? source : `SELECT ${source}`);
        if (/^![A-Z_]{3}/.test(expected)) return expect(running).rejects.toThrow(`[${expected.slice(1)}`);
        const result = await running;
        expect(resultText(result)).toBe(expected);
        if (types) expect(result.types.join(', ')).toBe(types);
      });
    }
  });
}
