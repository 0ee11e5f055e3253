// Finding JavaScript modules and learning what they export.
import { stat } from 'node:fs/promises';
import { messageOf, SkepError } from '../../../types/errors.js';
import type { ExportInfo } from './protocol.js';
import { type RunnerOptions, withRunner } from './runner.js';

export const isModulePath = (path: string): boolean => /\.[cm]?js$/.test(path);

/** The parts of a SerDe name such as `logs.mjs#accessLog`; undefined for a Java class. */
export function parseSerdeName(name: string): { module: string; export: string } | undefined {
  const [, module, exported = 'default'] = /^(.*\.[cm]?js)(?:#([\w$]+))?$/s.exec(name) ?? [];
  return module === undefined ? undefined : { module, export: exported };
}

const described = new Map<string, { readonly version: string; readonly exports: readonly ExportInfo[] }>();

/** Loading a module runs it, so that happens in a worker, and again only when its file changes. */
export async function describeModule(module: string, options: RunnerOptions): Promise<readonly ExportInfo[]> {
  const { ino, size, ctimeMs } = await stat(module).catch((error: unknown) => {
    throw new SkepError('PATH_NOT_FOUND', `Cannot read the module ${module}: ${messageOf(error)}.`);
  });
  const version = `${ino} ${size} ${ctimeMs}`;
  const known = described.get(module);
  if (known?.version === version) return known.exports;
  const exports = await withRunner(options, (runner) =>
    runner.ask({ kind: 'describe', module }, () => `Loading ${module}`),
  );
  described.set(module, { version, exports });
  return exports;
}
