// The options of Hive's delimited text (LazySimpleSerDe).
import { at, UnsupportedError } from '../../../types/errors.js';
import { badOption, type Options } from '../options.js';

/** Delimiters are single bytes, held here as characters up to U+00FF. */
export interface TextLayout {
  /** One per level of nesting; the first parts the columns. */
  readonly separators: readonly string[];
  readonly escape?: string;
  readonly nullText: string;
  readonly lastColumnTakesRest: boolean;
  /** T, F, 1 and 0 are booleans too. */
  readonly shortBooleans: boolean;
  readonly base64: boolean;
}

const DEEPER_SEPARATORS = [4, 5, 6, 7, 8, 11, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 28, 29, 30, 31];

/** Hive reads a delimiter as the number of a byte if it can, and else takes its first character. */
function delimiter(text: string | undefined, initial: string): string {
  if (!text) return initial;
  const isNumber = /^[+-]?\d+$/.test(text) && +text >= -128 && +text <= 127;
  return String.fromCharCode((isNumber ? +text : text.charCodeAt(0)) & 255);
}

export function textLayout(options: Options): TextLayout {
  const lineEnd = options.text('line.delim') ?? '\n';
  if (lineEnd !== '\n' && lineEnd !== '10') throw badOption('line.delim', lineEnd, 'a newline');
  const escapeText = options.text('escape.delim');
  return {
    separators: [
      delimiter(options.text('field.delim', 'serialization.format'), '\x01'),
      // Hive misspelt this key until version 3.
      delimiter(options.text('colelction.delim', 'collection.delim'), '\x02'),
      delimiter(options.text('mapkey.delim'), '\x03'),
      ...DEEPER_SEPARATORS.map((code) => String.fromCharCode(code)),
    ],
    escape: escapeText === undefined ? undefined : delimiter(escapeText, '\\'),
    nullText: options.text('serialization.null.format') ?? '\\N',
    lastColumnTakesRest: options.flag('serialization.last.column.takes.rest'),
    shortBooleans: options.flag('hive.lazysimple.extended_boolean_literal'),
    base64: options.flag('hive.serialization.decode.binary.as.base64', true),
  };
}

export function separatorAt({ separators }: TextLayout, level: number): string {
  if (level >= separators.length)
    throw new UnsupportedError(`types nested over ${separators.length} deep in Hive text`);
  return at(separators, level);
}
