import { basename } from 'node:path';
import { parsePartitionFolder } from '../catalog/partition-path.js';
import { SkepError } from '../types/errors.js';
import { pacer } from './fs.js';
import { list } from './listing.js';

export interface FoundPartition {
  readonly values: readonly (string | null)[];
  readonly location: string;
}

function partitionFolders(folders: readonly string[]): { location: string; column: string; value: string | null }[] {
  return folders.flatMap((location) => {
    const parsed = parsePartitionFolder(basename(location));
    return parsed ? [{ location, ...parsed }] : [];
  });
}

/** The folders under `root` that are partitions by `columns`. */
export async function findPartitions(
  root: string,
  columns: readonly string[],
  signal: AbortSignal,
): Promise<FoundPartition[]> {
  const pace = pacer(signal);
  let level: FoundPartition[] = [{ values: [], location: root }];
  for (const name of columns) {
    const next: FoundPartition[] = [];
    for (const parent of level) {
      for (const { location, column, value } of partitionFolders(list(parent.location).folders)) {
        if (column.toLowerCase() === name.toLowerCase()) {
          next.push({ values: [...parent.values, value], location });
        }
      }
      await pace();
    }
    level = next;
  }
  return level;
}

/** The partition columns that the folders under `root` spell out; every folder with data must agree. */
export async function findPartitionColumns(root: string, signal: AbortSignal): Promise<readonly string[]> {
  const pace = pacer(signal);
  let found: { columns: readonly string[]; folder: string } | undefined;
  const visit = async (folder: string, columns: readonly string[]): Promise<void> => {
    const { files, folders } = list(folder);
    const children = partitionFolders(folders);
    if (children.length === 0 && files.length > 0) {
      found ??= { columns, folder };
      if (found.columns.join('/').toLowerCase() !== columns.join('/').toLowerCase()) {
        throw new SkepError(
          'CONFLICTING_PARTITION_COLUMN_NAMES',
          `The folders ${found.folder} and ${folder} are partitioned by different columns.`,
        );
      }
    }
    await pace();
    for (const child of children) await visit(child.location, [...columns, child.column]);
  };
  await visit(root, []);
  return found?.columns ?? [];
}
