import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, vi } from 'vitest';
import { SQLContext } from '../../src/api/index.entry.js';
import { scratchFolder } from './server.js';

/** One context and one scratch folder for the enclosing file. */
export function useContext(settings = {}) {
  const folder = scratchFolder();
  const context = new SQLContext({ settings: { 'spark.ui.enabled': false, ...settings } });
  afterAll(() => context.close().finally(() => rmSync(folder, { recursive: true })));
  return { context, at: (...parts) => join(folder, ...parts) };
}

export const listsOf = async (frame) => (await frame.collect()).map((row) => [...row]);

export const typesOf = async (frame) => (await frame.schema()).map((f) => `${f.name} ${f.dataType}`).join(', ');

export async function printed(action) {
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  try {
    await action();
    return log.mock.calls.map((args) => args.at(-1)).join('\n');
  } finally {
    log.mockRestore();
  }
}
