// A survey is one pass over a text file, to prove that DuckDB's own reader and casts would read it by the format's
// rules. Most files pass, and are then scanned at its full speed. Surveys match whole lines with one regular
// expression, several times faster than a loop over their bytes, and look closer only at a line that fails.

export interface Survey {
  readonly gzip: boolean;
  /** DuckDB would cut it into the same rows and fields. */
  readonly regular: boolean;
  /** Some line has too few or too many fields. */
  readonly ragged: boolean;
  /** The columns with a field out of shape. */
  readonly oddColumns: readonly number[];
}

export const IRREGULAR: Survey = { gzip: false, regular: false, ragged: false, oddColumns: [] };

/** DuckDB's readers limit the length of a line. */
export const MAX_LINE = 1 << 19;

/** Beyond this, the expression for a whole line would be too large to compile. */
export const MAX_PATTERN = 30_000;

const LEAP_YEAR = String.raw`\d\d(?:0[48]|[2468][048]|[13579][26])|2000`;
const MONTH_AND_DAY = String.raw`(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31`;
const DATE = String.raw`(?!0000|1582)(?:\d{4}-(?:${MONTH_AND_DAY})|(?:${LEAP_YEAR})-02-29)`;
const TIME = String.raw`(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,9})?`;

/** The spellings on which both sides agree, be it on a value or on NULL. */
export const SHAPES = {
  integer: String.raw`[\d-]+`,
  decimal: String.raw`[\d.-]+`,
  floating: String.raw`[\d.eE-]+`,
  date: DATE,
  timestamp: `${DATE} ${TIME}`,
  isoLocal: `${DATE}[ T]${TIME}`,
  isoInstant: `${DATE}[ T]${TIME}Z?`,
};

export type Shape = keyof typeof SHAPES | 'any';

/** A pattern for the UTF-8 of a text, in text read a character per byte. It may stand in a class too. */
export const bytesPattern = (text: string): string => Buffer.from(text).toString('hex').replace(/../g, '\\x$&');

/** Where a sticky pattern's match at `start` ends, or -1. */
export function matchEnd(pattern: RegExp | undefined, text: string, start: number): number {
  if (!pattern) return -1;
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : -1;
}

/** The survey of a file, from those of its splits. */
export const mergeSurveys = (surveys: readonly Survey[]): Survey => ({
  gzip: surveys.some((survey) => survey.gzip),
  regular: surveys.every((survey) => survey.regular),
  ragged: surveys.some((survey) => survey.ragged),
  oddColumns: [...new Set(surveys.flatMap((survey) => survey.oddColumns))],
});
