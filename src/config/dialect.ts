// The settings that decide what a statement means.
import type { Setting } from './setting.js';
import { DECLARED_SETTINGS } from './settings/index.js';
import { ansi, compatibility, shufflePartitions, timeZone } from './settings/sql.js';
import { Settings } from './settings.js';

export const isHiveCompatible = (settings: Settings): boolean => settings.get(compatibility) === 'hive';

/** Hive compatibility turns ANSI mode off, unless it was set by name. */
export const isAnsi = (settings: Settings): boolean =>
  settings.get(ansi) && (settings.text(ansi.key) !== undefined || !isHiveCompatible(settings));

export const defaultText = (declared: Setting<unknown>): string =>
  typeof declared.default === 'string' ? declared.default : declared.default();

function dialectSetting(key: string): Setting<unknown> | undefined {
  const declared = DECLARED_SETTINGS.get(key);
  const isDialect = /^(spark|skep)\.sql\.(?!thriftServer|sources|files)/.test(key) && key !== shufflePartitions.key;
  return isDialect && declared?.scope === 'session' ? declared : undefined;
}

/** What a view or a function keeps, so that its text means the same to every reader. */
export function captureSettings(settings: Settings): Record<string, string> {
  return {
    ...Object.fromEntries([...settings.entries()].filter(([key]) => dialectSetting(key))),
    [ansi.key]: String(isAnsi(settings)),
    [timeZone.key]: settings.get(timeZone),
  };
}

/** The reader's settings with the dialect that was captured: what was not set then has its default. */
export function restoreSettings(captured: Readonly<Record<string, string>>, reader: Settings): Settings {
  const settings = new Settings(reader);
  for (const key of new Set([...reader.entries().keys(), ...Object.keys(captured)])) {
    const declared = dialectSetting(key);
    if (declared && (key !== timeZone.key || key in captured))
      settings.set(key, captured[key] ?? defaultText(declared));
  }
  return settings;
}

/** Spark's settings that change answers, with their defaults. Every other `spark.sql.legacy.*` flag is off. */
const SPARK_DEFAULTS = new Map(
  Object.entries({
    'spark.sql.avro.datetimeRebaseModeInRead': 'corrected',
    'spark.sql.binaryOutputStyle': '',
    'spark.sql.charAsVarchar': 'false',
    'spark.sql.crossJoin.enabled': 'true',
    'spark.sql.csv.parser.columnPruning.enabled': 'true',
    'spark.sql.decimalOperations.allowPrecisionLoss': 'true',
    'spark.sql.defaultColumn.enabled': 'true',
    'spark.sql.files.ignoreCorruptFiles': 'false',
    'spark.sql.files.ignoreMissingFiles': 'false',
    'spark.sql.icu.caseMappings.enabled': 'true',
    'spark.sql.json.enablePartialResults': 'true',
    'spark.sql.jsonGenerator.ignoreNullFields': 'true',
    'spark.sql.lateralColumnAlias.enableImplicitResolution': 'true',
    'spark.sql.legacy.ctePrecedencePolicy': 'corrected',
    'spark.sql.legacy.integerGroupingId': 'false',
    'spark.sql.legacy.literal.pickMinimumPrecision': 'true',
    'spark.sql.legacy.sizeOfNull': 'true',
    'spark.sql.legacy.viewSchemaBindingMode': 'true',
    'spark.sql.parquet.binaryAsString': 'false',
    'spark.sql.parquet.datetimeRebaseModeInRead': 'corrected',
    'spark.sql.parquet.datetimeRebaseModeInWrite': 'corrected',
    'spark.sql.parquet.inferTimestampNTZ.enabled': 'true',
    'spark.sql.parquet.int96RebaseModeInRead': 'corrected',
    'spark.sql.parquet.int96RebaseModeInWrite': 'corrected',
    'spark.sql.parquet.int96TimestampConversion': 'false',
    'spark.sql.parquet.mergeSchema': 'false',
    'spark.sql.parquet.writeLegacyFormat': 'false',
    'spark.sql.preserveCharVarcharTypeInfo': 'false',
    'spark.sql.readSideCharPadding': 'true',
    'spark.sql.session.collation.default': 'utf8_binary',
    'spark.sql.stableDerivedColumnAlias.enabled': 'false',
  }),
);

/** A warning, if this is one of Spark's keys that would change its answers and does not change Skep's. */
export function unhonouredWarning(key: string, value: string): string | undefined {
  const initial = SPARK_DEFAULTS.get(key) ?? (key.startsWith('spark.sql.legacy.') ? 'false' : undefined);
  if (initial === undefined || DECLARED_SETTINGS.has(key) || value.trim().toLowerCase() === initial) return undefined;
  return `Skep does not honour ${key}=${value}: its answers are those of Spark with the default.`;
}
