// What a worker is told about a scan, and the shape of the decoders that it runs.
import { caseSensitive, timeZone } from '../../../../config/settings/sql.js';
import { Settings } from '../../../../config/settings.js';
import { mergeSchemas } from '../../../../storage/formats/columns.js';
import { type DataFile, fileError, type Split } from '../../../../storage/formats/files.js';
import { type Input, withInput } from '../../../../storage/formats/input.js';
import type { Spool } from '../../../../storage/formats/spool/spool.js';
import type { Field } from '../../../../types/data-type.js';
import type { FormatIo, ReadRequest } from '../contract.js';
import type { Session } from '../document-options.js';

/** Plain data, so that it can cross to a worker. */
export interface Job extends Omit<ReadRequest, 'files'> {
  /** The session's `spark.sql.*` settings. */
  readonly settings: readonly (readonly [string, string])[];
  readonly zone: string;
}

export interface Decoder {
  /** Prepares to add the job's wanted columns to a spool, a split at a time. */
  open(job: Job): Promise<(split: Split, spool: Spool) => Promise<void>>;
  /** For formats whose files describe themselves. */
  infer?(job: Job, files: readonly DataFile[]): Promise<Field[]>;
}

export function jobOf({ files: _, ...request }: ReadRequest, { env }: FormatIo): Job {
  const settings = [...env.settings.entries()].filter(([key]) => key.startsWith('spark.sql.'));
  return { ...request, settings, zone: env.zone };
}

export function settingsOf(job: Job): Settings {
  const settings = new Settings();
  for (const [key, value] of job.settings) settings.set(key, value);
  return settings;
}

export const sessionOf = (job: Job): Session => ({ settings: settingsOf(job), zone: job.zone });

const DEFAULTS = new Settings();

/** Hive's formats hold wall-clock times, which Spark reads in the machine's zone whatever the session's is. */
export const machineZone = (): string => DEFAULTS.get(timeZone);

/** The columns of the first file that has any or, with `merge`, of them all. */
export async function inferFromFiles(
  job: Job,
  files: readonly DataFile[],
  merge: boolean,
  columnsOf: (input: Input) => Promise<readonly Field[]>,
): Promise<Field[]> {
  const schemas: (readonly Field[])[] = [];
  for (const file of files) {
    const fields = await withInput(file, columnsOf).catch((error) => Promise.reject(fileError(file.path, error)));
    if (fields.length && !merge) return [...fields];
    schemas.push(fields);
  }
  return mergeSchemas(schemas, settingsOf(job).get(caseSensitive));
}
