// The facts about a table or a partition, under the labels that tools look for.
import { CATALOG } from '../../analyzer/names.js';
import type { Partition, Properties, StorageFormat, Table, View } from '../../catalog/catalog.js';
import { DEFAULT_PARTITION } from '../../catalog/partition-path.js';
import { SPARK_VERSION } from '../../config/install.js';
import { redacted } from '../../config/secrets.js';
import { storedAs } from '../../storage/formats/kinds.js';
import { quoteIfNeeded, quoteName } from '../../types/type-names.js';

export type Fact = string | number | Date | readonly string[] | ReadonlyMap<string, string> | Statistics;

/** A label and its value; a fact with no value is left out. */
export type Facts = readonly (readonly [label: string, value: Fact | undefined])[];

export interface Statistics {
  readonly bytes: string;
  readonly rows?: string;
}

export const STATISTICS = 'spark.sql.statistics.';

/** Sorted, with secrets hidden, and without the keys that Spark keeps for itself. */
export function visibleProperties(properties: Properties): Map<string, string> {
  return new Map(
    Object.entries(properties)
      .filter(([key]) => !key.startsWith('spark.sql.') && !key.startsWith('view.'))
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([key, value]) => [key, redacted(key, value)]),
  );
}

export const locationUri = (location: string): string => (location.startsWith('/') ? `file:${location}` : location);

/** As Java prints a date: `Mon Mar 02 10:00:00 UTC 2026`. */
export function javaDateText(date: Date): string {
  const [weekday = '', day, month, year, time] = date.toUTCString().split(' ');
  return `${weekday.slice(0, 3)} ${month} ${day} ${time} UTC ${year}`;
}

function statisticsOf(properties: Properties): Statistics | undefined {
  const bytes = properties[`${STATISTICS}totalSize`];
  return bytes === undefined ? undefined : { bytes, rows: properties[`${STATISTICS}numRows`] };
}

function unlessEmpty(properties: Properties): ReadonlyMap<string, string> | undefined {
  const visible = visibleProperties(properties);
  return visible.size > 0 ? visible : undefined;
}

function storageFacts(location: string, format: StorageFormat): Facts {
  const classes = format.provider === 'parquet' || format.provider === 'orc' ? storedAs(format.provider) : format;
  return [
    ['Location', locationUri(location)],
    ['Serde Library', classes.serde],
    ['InputFormat', classes.inputFormat],
    ['OutputFormat', classes.outputFormat],
    ['Storage Properties', unlessEmpty(format.options)],
  ];
}

const bucketFacts = ({ bucketing }: Table): Facts => [
  ['Num Buckets', bucketing?.count],
  ['Bucket Columns', bucketing?.columns],
  ['Sort Columns', bucketing?.sortColumns],
];

const viewFacts = ({ definition }: View): Facts => [
  ['View Text', definition.text],
  ['View Original Text', definition.text],
  ['View Schema Mode', definition.schemaMode.toUpperCase()],
  ['View Catalog and Namespace', `${CATALOG}.${quoteIfNeeded(definition.currentDatabase)}`],
  ['View Query Output Columns', definition.queryColumns],
];

export const tableStorageFacts = (table: Table): Facts => [
  ...bucketFacts(table),
  ...storageFacts(table.location, table.format),
];

export function tableFacts(entry: Table | View): Facts {
  const table = entry.kind === 'view' ? undefined : entry;
  const isTracked = table && (table.partitionColumns.length > 0 || table.format.provider === 'hive');
  return [
    ['Owner', entry.owner || undefined],
    ['Created Time', new Date(entry.createdAt)],
    ['Last Access', 'UNKNOWN'],
    ['Created By', `Spark ${SPARK_VERSION}`],
    ['Type', entry.kind.toUpperCase()],
    ['Provider', table?.format.spelling ?? table?.format.provider],
    ...(table ? bucketFacts(table) : []),
    ['Comment', entry.comment],
    ...(entry.kind === 'view' ? viewFacts(entry) : []),
    ['Table Properties', unlessEmpty(entry.properties)],
    ['Statistics', statisticsOf(entry.properties)],
    ...(table ? storageFacts(table.location, table.format) : []),
    ['Partition Provider', isTracked ? 'Catalog' : undefined],
  ];
}

export const nameFacts = ({ database, name }: Table | View): Facts => [
  ['Catalog', CATALOG],
  ['Database', database],
  ['Table', name],
];

export const partitionFacts = (table: Table, partition: Partition): Facts => [
  [
    'Partition Values',
    new Map(table.partitionColumns.map((name, i) => [name, partition.values[i] ?? DEFAULT_PARTITION])),
  ],
  ...storageFacts(partition.location, partition.format ?? table.format),
  ['Partition Parameters', unlessEmpty(partition.properties)],
  ['Created Time', new Date(partition.createdAt)],
  ['Last Access', 'UNKNOWN'],
  ['Partition Statistics', statisticsOf(partition.properties)],
];

function factText(fact: Fact): string {
  if (typeof fact !== 'object') return String(fact);
  if (fact instanceof Date) return javaDateText(fact);
  if ('bytes' in fact) return `${fact.bytes} bytes${fact.rows === undefined ? '' : `, ${fact.rows} rows`}`;
  const items = 'size' in fact ? [...fact].map(([key, value]) => `${key}=${value}`) : fact.map(quoteName);
  return `[${items.join(', ')}]`;
}

export const factLines = (facts: Facts): [label: string, text: string][] =>
  facts.flatMap(([label, fact]) => (fact === undefined ? [] : [[label, factText(fact)]]));
