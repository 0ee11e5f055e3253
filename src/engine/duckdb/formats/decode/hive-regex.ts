// Hive's RegexSerDe: a column for each group. A line that does not match is a row of NULLs.
import { compileRegex } from '../../../../functions/regex/matcher.js';
import { type FieldReader, scalarReader } from '../../../../storage/formats/hive/scalars.js';
import { type DataType, isIntegral } from '../../../../types/data-type.js';
import { at, SkepError } from '../../../../types/errors.js';
import { zoneOf } from '../../../../types/zone.js';
import { lineDecoder } from './hive.js';
import { type Decoder, machineZone } from './job.js';

/** This SerDe uses Java's own parsers, which cut no fraction off an integer and take any other word for false. */
function groupReader(type: DataType): FieldReader {
  const read = scalarReader(type, zoneOf(machineZone()));
  if (type.kind === 'boolean') return (text) => text.toLowerCase() === 'true';
  return isIntegral(type) ? (text) => (text.includes('.') ? null : read(text)) : read;
}

export const regex: Decoder = lineDecoder(({ schema, wanted }, options) => {
  const source = options.text('input.regex');
  if (source === undefined) throw new SkepError('INVALID_OPTIONS', 'RegexSerDe needs the property input.regex.');
  const pattern = compileRegex(options.flag('input.regex.case.insensitive') ? `(?si)${source}` : `(?s)${source}`);
  if (pattern.groupCount !== schema.length) {
    const detail = `The property input.regex has ${pattern.groupCount} groups, but the table has ${schema.length} columns.`;
    throw new SkepError('INVALID_OPTIONS', detail);
  }
  const readers = wanted.map((position) => groupReader(at(schema, position).type));
  return (line) => {
    const groups = pattern.matchWhole(line);
    return readers.map((read, i) => {
      const text = groups?.[at(wanted, i) + 1];
      return text === undefined ? null : read(text);
    });
  };
});
