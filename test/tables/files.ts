import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

/** Every file under a folder, hidden ones too, by its relative path. */
export const filesUnder = (folder) =>
  existsSync(folder)
    ? readdirSync(folder, { recursive: true, withFileTypes: true })
        .filter((entry) => !entry.isDirectory())
        .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
        .sort()
    : [];

/** The staging folders left under a folder. */
export const stagingUnder = (folder) =>
  readdirSync(folder, { recursive: true }).filter((path) => path.includes('.skep-staging-'));

export const tableFolder = (skep, name) => join(skep.runtime.warehouse, name);

/** Writes a file beside the data folder, and returns its path. */
export function put(skep, name, content) {
  const path = join(skep.folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export async function runAll(skep, ...statements) {
  for (const sql of statements) await skep.run(sql);
}
