import { SkepError, UnsupportedError } from '../../types/errors.js';
import { type DocumentOptions, documentOptions, type RawOptions, readOptions } from '../document/options.js';

export interface CsvOptions extends DocumentOptions {
  readonly separator: string;
  /** Each of these is one character, or empty for none. */
  readonly quote: string;
  readonly escape: string;
  readonly comment: string;
  readonly nullValue: string;
  readonly nanValue: string;
  readonly positiveInf: string;
  readonly negativeInf: string;
  readonly preferDate: boolean;
  readonly quoteAll: boolean;
  readonly escapeQuotes: boolean;
  /** The defaults of these differ between reading and writing. */
  readonly reading: Spacing;
  readonly writing: Spacing;
}

export interface Spacing {
  readonly trimsStart: boolean;
  readonly trimsEnd: boolean;
  readonly emptyValue: string;
}

const ESCAPES: Readonly<Record<string, string>> = {
  t: '\t',
  r: '\r',
  b: '\b',
  f: '\f',
  '"': '"',
  "'": "'",
  '\\': '\\',
  u0000: '\0',
};

function separatorOf(text: string): string {
  if (text === '') throw new SkepError('INVALID_DELIMITER_VALUE.EMPTY_STRING', 'The separator cannot be empty.');
  return text.replace(/\\(u0000|.?)/gs, (_, mark: string) => {
    const character = ESCAPES[mark];
    if (character !== undefined) return character;
    const subclass = mark ? 'UNSUPPORTED_SPECIAL_CHARACTER' : 'SINGLE_BACKSLASH';
    throw new SkepError(
      `INVALID_DELIMITER_VALUE.${subclass}`,
      `The separator '${text}' has a backslash that escapes nothing known.`,
    );
  });
}

export function csvOptions(raw: RawOptions, zone: string, prefersNtz = false): CsvOptions {
  const options = readOptions(raw);
  const { text, flag, character } = options;
  const escapeMark = character('escape', '\\');
  const handling = text('unescapedQuoteHandling')?.toUpperCase() ?? 'STOP_AT_DELIMITER';
  if (handling !== 'STOP_AT_DELIMITER') throw new UnsupportedError(`unescapedQuoteHandling ${handling}`);
  if (character('charToEscapeQuoteEscaping', escapeMark) !== escapeMark) {
    throw new UnsupportedError('a charToEscapeQuoteEscaping other than the escape');
  }
  const spacing = (trims: boolean, emptyValue: string): Spacing => ({
    trimsStart: flag('ignoreLeadingWhiteSpace', trims),
    trimsEnd: flag('ignoreTrailingWhiteSpace', trims),
    emptyValue: text('emptyValue') ?? emptyValue,
  });
  return {
    ...documentOptions(options, zone, prefersNtz),
    separator: separatorOf(text('sep') ?? text('delimiter') ?? ','),
    quote: character('quote', '"'),
    escape: escapeMark,
    comment: character('comment', ''),
    nullValue: text('nullValue') ?? '',
    nanValue: text('nanValue') ?? 'NaN',
    positiveInf: text('positiveInf') ?? 'Inf',
    negativeInf: text('negativeInf') ?? '-Inf',
    preferDate: flag('preferDate', true),
    quoteAll: flag('quoteAll', false),
    escapeQuotes: flag('escapeQuotes', true),
    reading: spacing(false, ''),
    writing: spacing(true, '""'),
  };
}
