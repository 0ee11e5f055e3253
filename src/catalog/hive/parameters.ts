// The text maps of a metastore record, in which Spark also keeps lists, long texts and statistics.
import type { Properties } from '../catalog.js';

export type Parameters = Record<string, string>;

const SIZE = 'spark.sql.statistics.totalSize';
const ROWS = 'spark.sql.statistics.numRows';
/** With this, Hive answers `count(*)` from the statistics without reading a file. */
const ACCURATE = 'COLUMN_STATS_ACCURATE';
const HIVE_STATISTICS = [ACCURATE, 'numFiles', 'numFilesErasureCoded', 'numRows', 'rawDataSize', 'totalSize'];

export const parametersOf = (map: ReadonlyMap<string, string> | undefined): Parameters => Object.fromEntries(map ?? []);

export const toMap = (parameters: Properties): Map<string, string> => new Map(Object.entries(parameters));

export const pick = (parameters: Properties, keep: (key: string) => boolean): Parameters =>
  Object.fromEntries(Object.entries(parameters).filter(([key]) => keep(key)));

/** The keys of a list: one for its length, and a prefix for its numbered items. */
export type ListKeys = readonly [count: string, prefix: string];

export const readList = (parameters: Properties, [count, prefix]: ListKeys): string[] =>
  Array.from({ length: Number(parameters[count] ?? 0) }, (_, i) => parameters[`${prefix}.${i}`] ?? '');

export const writeList = (items: readonly string[], [count, prefix]: ListKeys): Parameters =>
  items.length === 0
    ? {}
    : { [count]: String(items.length), ...Object.fromEntries(items.map((item, i) => [`${prefix}.${i}`, item])) };

/** Pieces that fit a column of the metastore's database. No character is cut in two. */
export const piecesOf = (text: string, size: number): string[] => text.match(new RegExp(`[^]{1,${size}}`, 'gu')) ?? [];

const isStatistic = (key: string): boolean => key.startsWith('spark.sql.statistics.') || HIVE_STATISTICS.includes(key);

/** Hive's own statistics go under Spark's keys, unless Spark has left its own. */
export function readStatistics(parameters: Properties): Parameters {
  const { totalSize, numRows = '-1' } = parameters;
  const others = pick(parameters, (key) => !HIVE_STATISTICS.includes(key));
  if (SIZE in others || totalSize === undefined || !(Number(totalSize) > 0 || ACCURATE in parameters)) return others;
  return { ...others, [SIZE]: totalSize, ...(Number(numRows) > 0 && { [ROWS]: numRows }) };
}

/** Hive's statistics stay only while the ones that were read from `stored` do, since a write clears those. */
export function writeStatistics(properties: Properties, stored: Properties): Parameters {
  const read = readStatistics(stored);
  const isSame = Object.keys({ ...read, ...properties }).every(
    (key) => !isStatistic(key) || read[key] === properties[key],
  );
  return isSame ? { ...pick(properties, (key) => !isStatistic(key)), ...pick(stored, isStatistic) } : { ...properties };
}

export const locationOf = (uri: string | undefined): string =>
  (uri ?? '').replace(/^file:(\/\/(localhost)?(?=\/))?/i, '').replace(/(?<=[^/])\/+$/, '');

/** Without a scheme, the metastore would take a path to be on its own default file system. */
export const uriOf = (location: string): string => (location.startsWith('/') ? `file:${location}` : location);
