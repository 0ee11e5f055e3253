// Hive's names for partition folders: `day=2024-01-31/city=S%2FP`.
import type { Partition } from './catalog.js';

export const DEFAULT_PARTITION = '__HIVE_DEFAULT_PARTITION__';

// biome-ignore lint/suspicious/noControlCharactersInRegex: Hive escapes the control characters.
const ESCAPED = /[\x00-\x1f"#%'*/:=?\\\x7f{[\]^]/g;

export const escapePathName = (text: string): string =>
  text.replace(ESCAPED, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`);

export const unescapePathName = (name: string): string =>
  name.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));

/** The empty string has no folder of its own: like NULL, it goes to the default partition. */
export const partitionValue = (text: string | null): string | null =>
  text === '' || text === DEFAULT_PARTITION ? null : text;

/** Each folder holds a `=` and no `/`, so no value can lead out of the table. */
export const partitionPath = (columns: readonly string[], values: Partition['values']): string =>
  columns.map((column, i) => `${escapePathName(column)}=${escapePathName(values[i] || DEFAULT_PARTITION)}`).join('/');

export function parsePartitionFolder(name: string): { column: string; value: string | null } | undefined {
  const split = name.indexOf('=');
  if (split < 1) return undefined;
  return {
    column: unescapePathName(name.slice(0, split)),
    value: partitionValue(unescapePathName(name.slice(split + 1))),
  };
}

export const partitionKey = (values: Partition['values']): string => JSON.stringify(values);
