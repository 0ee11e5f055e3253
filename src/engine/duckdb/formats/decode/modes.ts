// What becomes of a malformed CSV or JSON record: Spark's modes, and its column for the record's text.
import type { DocumentOptions } from '../../../../functions/document/options.js';
import type { Spool } from '../../../../storage/formats/spool/spool.js';
import { SkepError } from '../../../../types/errors.js';
import { quoteName } from '../../../../types/type-names.js';
import type { Row } from '../../../../types/value.js';
import type { Job } from './job.js';

export interface RecordSink {
  /** The positions in the schema of the columns that records hold, and of those among them that are wanted. */
  readonly stored: readonly number[];
  readonly wanted: readonly number[];
  /** `row` has the `wanted` columns. `malformed` is the record's text, if it is. */
  add(spool: Spool, row: Row, malformed: string | undefined): void;
}

export const excerpt = (text: string): string => (text.length > 100 ? `${text.slice(0, 100)}…` : text);

export function recordSink({ schema, wanted }: Job, { corruptColumn, mode }: DocumentOptions): RecordSink {
  const corrupt = schema.findIndex(({ name }) => name === corruptColumn);
  if (corrupt >= 0 && schema[corrupt]?.type.kind !== 'string') {
    throw new SkepError('INVALID_CORRUPT_RECORD_TYPE', `The column ${quoteName(corruptColumn)} must be a STRING.`);
  }
  const slot = wanted.indexOf(corrupt);
  if (slot >= 0 && wanted.length === 1) {
    throw new SkepError(
      'UNSUPPORTED_FEATURE.QUERY_ONLY_CORRUPT_RECORD_COLUMN',
      `A record is judged by the columns that a query reads, so ${quoteName(corruptColumn)} cannot be read alone. ` +
        'Read another column with it, or cache the table.',
    );
  }
  return {
    stored: [...schema.keys()].filter((position) => position !== corrupt),
    wanted: wanted.filter((position) => position !== corrupt),
    add(spool, row, malformed) {
      if (malformed !== undefined && mode === 'FAILFAST') throw malformedRecord(malformed);
      if (malformed !== undefined && mode === 'DROPMALFORMED') return;
      spool.addRow(slot < 0 ? row : row.toSpliced(slot, 0, malformed ?? null));
    },
  };
}

export const malformedRecord = (text: string): SkepError =>
  new SkepError(
    'MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION',
    `The record ${JSON.stringify(excerpt(text))} is malformed. Set the option mode to PERMISSIVE to get NULLs instead.`,
  );
