// DuckDB's error messages as Spark's error classes.
import { originalPaths } from '../../storage/pins.js';
import { messageOf, SkepError, UnsupportedError } from '../../types/errors.js';

const TYPE_NAMES: Readonly<Record<string, string>> = {
  INT8: 'TINYINT',
  INT16: 'SMALLINT',
  INT32: 'INT',
  INT64: 'BIGINT',
};
const sparkType = (name = ''): string => `"${TYPE_NAMES[name] ?? name}"`;

const orNull = (advice: string): string => `Use ${advice} to get NULL instead, or set spark.sql.ansi.enabled to false.`;
const TRY_FUNCTIONS: Readonly<Record<string, string>> = {
  addition: 'try_add',
  subtraction: 'try_subtract',
  multiplication: 'try_multiply',
};

const overflow = ([, operation = '', type, operands]: RegExpExecArray): string =>
  `${operands} overflows ${sparkType(type)}. ${orNull(TRY_FUNCTIONS[operation] ?? 'a try_ function')}`;

const badCast = ([, value, type]: RegExpExecArray): string =>
  `The value ${value} is out of the range of ${sparkType(type)}. ${orNull('try_cast')}`;

type Rule = readonly [pattern: RegExp, errorClass: string, detail: (match: RegExpExecArray) => string];

/** The first rule that matches the message's start decides. */
const RULES: readonly Rule[] = [
  [/^Overflow in (\w+) of (INT8|INT16) \((.*)\)/, 'BINARY_ARITHMETIC_OVERFLOW', overflow],
  [/^Overflow in (\w+) of (INT32|INT64) \((.*)\)/, 'ARITHMETIC_OVERFLOW', overflow],
  [
    /^Overflow in \w+ of DECIMAL/,
    'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION',
    () => `The result does not fit its decimal type. ${orNull('a try_ function')}`,
  ],
  [/^Overflow in (timestamp|date|interval)/i, 'DATETIME_OVERFLOW', ({ input }) => sentence(input)],
  [/^Overflow (in|on) /, 'ARITHMETIC_OVERFLOW', ({ input }) => sentence(input.replace('HUGEINT ', ''))],
  [
    /^Type INT128 with value (\S+) can't be cast .* type INT64/,
    'ARITHMETIC_OVERFLOW',
    ([, value]) => `${value} overflows "BIGINT". ${orNull('a try_ function')}`,
  ],
  [/^Type \w+ with value (\S+) can't be cast because .* destination type (\w+)/, 'CAST_OVERFLOW', badCast],
  [/^Failed to cast decimal value (\S+) to type (\w+)/, 'CAST_OVERFLOW', badCast],
  [
    /^(?:Casting value "?|Could not cast value )([^\s"]+)"? to (?:type )?(DECIMAL\(\d+, ?\d+\))/,
    'NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION',
    badCast,
  ],
  [
    /^(Date out of range|Date and time not in timestamp range|Timestamp out of range|Could not convert Timestamp|Type INT32 with value \S+-\d\d-\d\d.* can't be cast|(date|timestamp) field value out of range)/i,
    'DATETIME_OVERFLOW',
    () => 'The result is beyond the range of dates and timestamps.',
  ],
  [
    /^Interval value .*out of range/,
    'INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION',
    () => 'The interval overflows.',
  ],
  [
    /^Could not convert string ['"](.*)['"] to (\S+)/s,
    'CAST_INVALID_INPUT',
    ([, value, type]) => `The value '${value}' cannot be cast to ${sparkType(type)}. ${orNull('try_cast')}`,
  ],
  [
    /^Map keys must be unique/,
    'DUPLICATED_MAP_KEY',
    () => 'A map was given the same key twice. Set spark.sql.mapKeyDedupPolicy to LAST_WIN to keep the last.',
  ],
  [/^The map key list does not align/, 'MAP_KEY_VALUE_DIFF_SIZES', () => 'A map needs as many values as keys.'],
  [/^Map keys can ?not be NULL/, 'NULL_MAP_KEY', () => 'A map key cannot be NULL.'],
  [
    /^More than one row returned by a subquery/,
    'SCALAR_SUBQUERY_TOO_MANY_ROWS',
    () => 'A subquery used as a value returned more than one row.',
  ],
];

const sentence = (text: string): string => `${text.replace(/[.!;\s]+$/, '')}.`;

const FULL_DISK = /No space left on device|Disk quota exceeded|File too large|max_temp_directory_size/;
const FILE_PROBLEM = /parquet|csv|json|gzip|zstd|snappy|thrift|TProtocol|\bfiles?\b/i;
const NOT_IMPLEMENTED = /not (yet |currently )?(supported|implemented)|unsupported|cannot (contain|be used)/i;

/** The file that a message names. DuckDB quotes it, or lists it among a CSV reader's options. */
const fileIn = (text: string): string | undefined =>
  (/^\s*file = (.*)$/m.exec(text) ?? /"(\/[^"\n]*)"/.exec(text) ?? /'(\/[^\n]*?)'(?!\w)/.exec(text))?.[1];

/** An error that SQL raised with `error('[CLASS] text')`, or that a callback threw. */
function raisedError(text: string): SkepError | undefined {
  const [, errorClass, detail = ''] = /^\[([A-Z_][A-Z0-9_.]*)\] ?(.*)$/s.exec(text) ?? [];
  if (!errorClass) return undefined;
  const [, feature, advice] = /^Skep does not support (.*?)\.(?: (.*))?$/s.exec(detail) ?? [];
  if (errorClass === 'UNSUPPORTED_FEATURE' && feature) return new UnsupportedError(feature, advice);
  return new SkepError(errorClass, detail);
}

function fileError(kind: string, text: string, cause: unknown): SkepError | undefined {
  const file = fileIn(text);
  const reason = sentence(text.split(/\n\n|\nPossible/)[0] ?? text);
  if (/^(Could not|Cannot|Failed to) (write|create|move|rename|fsync)/.test(text))
    return new SkepError('TASK_WRITE_FAILED', reason, { cause });
  if (file && /No files found|No such file/.test(text))
    return new SkepError('FAILED_READ_FILE.FILE_NOT_EXIST', `The file ${file} does not exist.`, { cause });
  if (kind !== 'IO' && !FILE_PROBLEM.test(text)) return undefined;
  const subclass = /magic bytes|too small to be a Parquet|footer/i.test(text) ? 'CANNOT_READ_FILE_FOOTER' : 'NO_HINT';
  return new SkepError(`FAILED_READ_FILE.${subclass}`, `Cannot read ${file ?? 'a data file'}: ${reason}`, { cause });
}

export function translateError(cause: unknown): SkepError {
  if (cause instanceof SkepError) return cause;
  // DuckDB ends a message with an excerpt of the generated SQL, which means nothing to the user.
  const message = originalPaths(messageOf(cause)).replace(/\n+LINE \d+: .*\n *\^\s*$/, '');
  const [, kind = '', text = message] = /^([A-Za-z ]*?) ?Error: (.*)$/s.exec(message) ?? [];
  const raised = raisedError(text);
  if (raised) return raised;
  for (const [pattern, errorClass, detail] of RULES) {
    const match = pattern.exec(text);
    if (match) return new SkepError(errorClass, detail(match), { cause });
  }
  const firstLine = sentence(text.split('\n')[0] ?? text);
  if (FULL_DISK.test(text)) return new SkepError('TASK_WRITE_FAILED', `The disk is full: ${firstLine}`, { cause });
  if (kind === 'Out of Memory') {
    const detail = `The query ran out of memory: ${firstLine} Raise skep.engine.memoryLimit, or ask for less at once.`;
    return new SkepError('UNABLE_TO_ACQUIRE_MEMORY', detail, { cause });
  }
  if (kind === 'Not implemented' || (kind === 'Binder' && NOT_IMPLEMENTED.test(firstLine)))
    return new UnsupportedError('this form of query', `The embedded engine says: ${firstLine}`);
  const isOurFault = ['Binder', 'Parser', 'Catalog', 'INTERNAL', 'FATAL'].includes(kind);
  const internal = `The embedded engine failed: ${message.split('\n\nStack Trace')[0]}`;
  return (!isOurFault && fileError(kind, text, cause)) || new SkepError('INTERNAL_ERROR', internal, { cause });
}
