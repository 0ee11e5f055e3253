// The steps of a commit. Each can be undone any number of times, whether or not it was ever applied, which is all
// that recovery needs. None needs a transaction in the metastore.
import { mkdirSync, renameSync, rmdirSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import type { Catalog, Database, Partition, StoredFunction, Table, View } from '../catalog/catalog.js';
import { codeOf, SkepError } from '../types/errors.js';
import { exists, isMissing } from './fs.js';
import { STAGING_PREFIX } from './owner.js';

export type Step =
  | { readonly kind: 'move'; readonly from: string; readonly to: string }
  /** `prune` removes the folder if it is empty. */
  | { readonly kind: 'mkdir' | 'prune'; readonly path: string }
  /** With no `before` it creates; with no `after` it drops. */
  | { readonly kind: 'table'; readonly before?: Table | View; readonly after?: Table }
  | { readonly kind: 'dropFunction'; readonly before: StoredFunction }
  | { readonly kind: 'database'; readonly before?: Database; readonly after?: Database }
  | {
      readonly kind: 'partitions';
      readonly table: Table;
      readonly before: readonly Partition[];
      readonly after: readonly Partition[];
    };

export async function applyStep(step: Step, catalog: Catalog): Promise<void> {
  switch (step.kind) {
    case 'move':
      if (exists(step.to)) throw new SkepError('PATH_ALREADY_EXISTS', `The path ${step.to} already exists.`);
      return renameSync(step.from, step.to);
    case 'mkdir':
      return void mkdirSync(step.path, { recursive: true });
    case 'prune':
      return removeIfEmpty(step.path);
    case 'table':
      if (step.before) return step.after ? catalog.alterTable(step.before, step.after) : catalog.dropTable(step.before);
      return step.after && catalog.createTable(step.after);
    case 'dropFunction':
      return catalog.dropFunction(step.before);
    case 'database':
      if (step.before) return catalog.dropDatabase(step.before.name);
      return step.after && catalog.createDatabase(step.after);
    case 'partitions':
      return replacePartitions(catalog, step.table, step.before, step.after);
  }
}

export async function undoStep(step: Step, catalog: Catalog): Promise<void> {
  switch (step.kind) {
    case 'move':
      if (exists(step.to) && !exists(step.from) && !isFromClearedStaging(step.from)) {
        mkdirSync(dirname(step.from), { recursive: true });
        renameSync(step.to, step.from);
      }
      return;
    case 'mkdir':
      return removeIfEmpty(step.path);
    case 'prune':
      return void mkdirSync(step.path, { recursive: true });
    case 'table':
      return undoTable(catalog, step.before, step.after);
    case 'dropFunction':
      return catalog.putFunction(step.before);
    case 'database':
      return undoDatabase(catalog, step.before, step.after);
    case 'partitions':
      if (!isRecordOf(await catalog.getTable(step.table), step.table)) return;
      return replacePartitions(catalog, step.table, step.after, step.before);
  }
}

/** The folders whose entries a step changes. */
export function foldersOf(step: Step): string[] {
  if (step.kind === 'move') return [dirname(step.from), dirname(step.to)];
  return 'path' in step ? [dirname(step.path)] : [];
}

/**
 * Staging outlives every unfinished commit. If it is gone, the intent comes from a restored copy of the data folder,
 * and the commit went on to its end in a folder outside: its files are all that the table has.
 */
const isFromClearedStaging = (path: string): boolean =>
  basename(dirname(path)).startsWith(STAGING_PREFIX) && !exists(dirname(path));

function removeIfEmpty(path: string): void {
  try {
    rmdirSync(path);
  } catch (error) {
    if (!isMissing(error) && codeOf(error) !== 'ENOTEMPTY' && codeOf(error) !== 'EEXIST') throw error;
  }
}

/** Tells a table from another that took its name meanwhile. */
const isRecordOf = (found: Table | View | undefined, table: Table): boolean =>
  found !== undefined && found.kind !== 'view' && found.location === table.location;

async function undoTable(catalog: Catalog, before?: Table | View, after?: Table): Promise<void> {
  if (after && isRecordOf(await catalog.getTable(after), after)) {
    await (before ? catalog.alterTable(after, before) : catalog.dropTable(after));
  } else if (before && !after && !(await catalog.getTable(before))) {
    await catalog.createTable(before);
  }
}

async function undoDatabase(catalog: Catalog, before?: Database, after?: Database): Promise<void> {
  if (before && !(await catalog.getDatabase(before.name))) await catalog.createDatabase(before);
  if (after && (await catalog.getDatabase(after.name)) && (await catalog.listTables(after.name)).length === 0) {
    await catalog.dropDatabase(after.name);
  }
}

async function replacePartitions(
  catalog: Catalog,
  table: Table,
  old: readonly Partition[],
  fresh: readonly Partition[],
): Promise<void> {
  const kept = new Set(fresh.map(({ values }) => JSON.stringify(values)));
  const dropped = old.map(({ values }) => values).filter((values) => !kept.has(JSON.stringify(values)));
  if (dropped.length) await catalog.dropPartitions(table, dropped);
  if (fresh.length) await catalog.putPartitions(table, fresh);
}
