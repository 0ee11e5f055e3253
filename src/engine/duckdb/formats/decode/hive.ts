// Hive's SerDes that turn one line into one row.
import { textLayout } from '../../../../storage/formats/hive/layout.js';
import { lazySimpleReader } from '../../../../storage/formats/hive/lazy-simple.js';
import { openCsvOptions, splitOpenCsv } from '../../../../storage/formats/hive/open-csv.js';
import { readRecords, recordOptions } from '../../../../storage/formats/hive/records.js';
import { scalarReader } from '../../../../storage/formats/hive/scalars.js';
import { Options } from '../../../../storage/formats/options.js';
import { at } from '../../../../types/errors.js';
import type { Row } from '../../../../types/value.js';
import { zoneOf } from '../../../../types/zone.js';
import { type Decoder, type Job, machineZone } from './job.js';

/** A decoder from a function that gives a line's wanted columns. */
export function lineDecoder(
  prepare: (job: Job, options: Options) => ((line: string) => Row) | Promise<(line: string) => Row>,
  as: 'utf8' | 'latin1' = 'utf8',
): Decoder {
  return {
    async open(job) {
      const options = new Options(job.format, job.properties);
      const read = await prepare(job, options);
      const records = { ...recordOptions(options), ...(as === 'utf8' && { encodingOption: 'serialization.encoding' }) };
      return async (split, spool) => {
        for await (const lines of readRecords(split, records, as)) for (const line of lines) spool.addRow(read(line));
      };
    },
  };
}

/** Reads the wanted columns from a line's fields, which may be too few. */
function fieldsReader({ schema, wanted }: Job): (fields: readonly (string | undefined)[]) => Row {
  const readers = wanted.map((position) => scalarReader(at(schema, position).type, zoneOf(machineZone())));
  return (fields) =>
    readers.map((read, i) => {
      const text = fields[at(wanted, i)];
      return text === undefined ? null : read(text);
    });
}

export const hiveText: Decoder = lineDecoder(
  (job, options) => lazySimpleReader(job.schema, job.wanted, textLayout(options), zoneOf(machineZone())),
  'latin1',
);

export const openCsv: Decoder = lineDecoder((job, options) => {
  const [csv, read] = [openCsvOptions(options), fieldsReader(job)];
  return (line) => read(splitOpenCsv(line, csv));
});
