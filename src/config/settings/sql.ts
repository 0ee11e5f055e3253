import { readlinkSync } from 'node:fs';
import { isValidZone } from '../../types/zone.js';
import { flag, integer, oneOf, type Setting, type SettingType, setting } from '../setting.js';

const sessionFlag = (key: string, initial: boolean, doc: string): Setting<boolean> =>
  setting({ key, type: flag, default: String(initial), doc, scope: 'session' });

const zone: SettingType<string> = {
  expected: 'a region such as Europe/Paris or an offset such as +01:00',
  parse: (value) => (isValidZone(value) ? value : undefined),
};

function linkedZone(): string | undefined {
  try {
    return /\/zoneinfo\/(?:Etc\/(?=UTC$))?(.+)/.exec(readlinkSync('/etc/localtime'))?.[1];
  } catch {
    return undefined;
  }
}

/** TZ may be a path or a POSIX rule. It and the link are only short cuts: loading Intl's zones takes time and 8 MB. */
function machineZone(): string {
  const named = process.env.TZ ?? linkedZone();
  return named && isValidZone(named) ? named : (Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC');
}

export const timeZone = setting({
  key: 'spark.sql.session.timeZone',
  type: zone,
  default: machineZone,
  doc: "The zone in which TIMESTAMP values are read and shown. The default is the machine's.",
  scope: 'session',
});

export const timestampType = setting({
  key: 'spark.sql.timestampType',
  type: oneOf('TIMESTAMP_LTZ', 'TIMESTAMP_NTZ'),
  default: 'TIMESTAMP_LTZ',
  doc: 'What the plain word TIMESTAMP means in types, literals and functions.',
  scope: 'session',
});

export const shufflePartitions = setting({
  key: 'spark.sql.shuffle.partitions',
  type: integer(1),
  default: '200',
  doc: 'The number of hash partitions of DISTRIBUTE BY and CLUSTER BY, and so the most files such a write makes. Joins and aggregates size themselves.',
  scope: 'session',
});

export const ansi = sessionFlag(
  'spark.sql.ansi.enabled',
  true,
  'Overflow, division by zero and bad casts are errors. Turn it off for the NULLs of Spark 3 and Hive.',
);

export const caseSensitive = sessionFlag('spark.sql.caseSensitive', false, 'Column and field names match by case.');

export const compatibility = setting({
  key: 'skep.compatibility',
  type: oneOf('spark', 'hive'),
  default: 'spark',
  doc: "With `hive`, SHOW TABLES has one column, a missing table is reported in Hive's words, ANSI mode is off unless it is set, and a table that names no format is text.",
  scope: 'session',
});
