// Formatting and parsing by Java's patterns: DuckDB's strftime and strptime where they agree, otherwise a callback.
import { timeParserPolicy } from '../../config/settings/time.js';
import { stringSql } from '../../sql/duckdb.js';
import { BOOLEAN, type DataType, STRING, TIMESTAMP } from '../../types/data-type.js';
import { daysOfMicros, fitsLong } from '../../types/datetime.js';
import { SkepError } from '../../types/errors.js';
import { toInstant, type Zone, zoneOf } from '../../types/zone.js';
import { callback } from '../callback.js';
import { type CastMode, orFail } from '../cast/mode.js';
import type { Env } from '../declaration.js';
import { formatterOf, zoneField } from './pattern/format.js';
import { formatLegacy, isLegacyPattern, legacyTokens, parseLegacy } from './pattern/legacy.js';
import { parserOf } from './pattern/parse.js';
import { flatten, piecesOf, type Token, tokenize, usesLetter, ZONE_LETTERS } from './pattern/tokens.js';
import { isFixedZone, toInstantSql, toLocalSql, zoneFor } from './zone.js';

export type Policy = 'CORRECTED' | 'LEGACY' | 'EXCEPTION';

const STRFTIME: Readonly<Record<string, string>> = {
  ...{ y: '%Y', yy: '%y', yyy: '%Y', yyyy: '%Y', M: '%-m', MM: '%m', MMM: '%b', MMMM: '%B', d: '%-d', dd: '%d' },
  ...{ D: '%-j', DDD: '%j', E: '%a', EE: '%a', EEE: '%a', EEEE: '%A', a: '%p', H: '%-H', HH: '%H', h: '%-I', hh: '%I' },
  ...{ m: '%-M', mm: '%M', s: '%-S', ss: '%S', SSS: '%g', SSSSSS: '%f', SSSSSSSSS: '%f000' },
};

/** The fields that strptime can read, and the texts for which it reads them as Java does. */
const STRPTIME: Readonly<Record<string, string>> = {
  ...{ yyyy: String.raw`[1-9]\d{3}`, MM: String.raw`\d\d`, dd: String.raw`\d\d`, MMM: '[A-Z][a-z][a-z]' },
  ...{ M: String.raw`\d\d?`, d: String.raw`\d\d?`, H: String.raw`(1?\d|2[0-3])`, HH: String.raw`([01]\d|2[0-3])` },
  ...{ mm: String.raw`[0-5]\d`, ss: String.raw`[0-5]\d`, SSS: String.raw`\d{3}`, SSSSSS: String.raw`\d{6}` },
};

const escapePercent = (text: string): string => text.replaceAll('%', '%%');

function strftimeFormat(tokens: readonly Token[], zone: Zone): string | undefined {
  const parts = flatten(tokens).map((token) => {
    if (token.kind === 'text') return escapePercent(token.text);
    if (ZONE_LETTERS.includes(token.letter)) return zone.fixed === undefined ? undefined : zoneField(token, zone, 0n);
    return STRFTIME[token.letter.repeat(token.count)];
  });
  return parts.includes(undefined) ? undefined : parts.join('');
}

/** A regular expression for the texts that strptime may be given, if the pattern is simple enough. */
function strptimeGuard(tokens: readonly Token[]): string | undefined {
  const shape = tokens.map((token) => {
    if (token.kind === 'field') return token.letter.repeat(token.count);
    return token.kind === 'text' && /^[-/.:,_ TZ]+$/.test(token.text) ? ' ' : '?';
  });
  const letters = shape.filter((run) => run !== ' ').map((run) => run.charAt(0));
  if (!shape.includes('yyyy') || new Set(letters).size < letters.length) return undefined;
  // Fields run together only after the year, and only at fixed widths.
  const touches = (run: string, i: number): boolean =>
    (shape[i - 1] ?? ' ') !== ' ' || (run.length === 1 && (shape[i + 1] ?? ' ') !== ' ');
  if (shape.some((run, i) => /^([MdH]|S+)$/.test(run) && touches(run, i))) return undefined;
  const parts = tokens.map((token, i) =>
    token.kind === 'text' && shape[i] === ' ' ? token.text.replaceAll('.', '\\.') : STRPTIME[shape[i] ?? ''],
  );
  return parts.includes(undefined) ? undefined : parts.join('');
}

/** The pattern itself; or, if it ends in an optional section that a separator opens, with that section and without. */
function plainForms(tokens: readonly Token[]): (readonly Token[])[] {
  const last = tokens.at(-1);
  if (last?.kind !== 'optional' || last.tokens[0]?.kind !== 'text') return [tokens];
  const required = tokens.slice(0, -1);
  return [...plainForms([...required, ...last.tokens]), required];
}

/** Spark reads a TIMESTAMP_NTZ in the new way under every policy. */
const policyOf = (policy: Policy, type: DataType): Policy => (type.kind === 'timestamp_ntz' ? 'CORRECTED' : policy);

const policyFor = (env: Env, type: DataType): Policy => policyOf(env.settings.get(timeParserPolicy), type);

/** The patterns whose strftime and strptime forms hold under the LEGACY policy too. */
const meansTheSame = (pattern: string): boolean =>
  legacyTokens(pattern).every((token) =>
    token.kind === 'text'
      ? !/[[\]{}#]/.test(token.text)
      : /^(yyyy|MM?M?|dd?|HH?|mm|ss|SSS)$/.test(token.letter.repeat(token.count)),
  );

/** Whether the date that a pattern reads can depend on a zone, and so must be read as an instant first. */
export const readsInstant = (env: Env, pattern: string): boolean =>
  mentions(pattern, policyFor(env, TIMESTAMP) === 'LEGACY' ? `HhKk${ZONE_LETTERS}` : ZONE_LETTERS);

/** Whether a pattern has one of these letters. */
export const mentions = (pattern: string, letters: string): boolean =>
  usesLetter(
    piecesOf(pattern).map(({ token }) => token),
    letters,
  );

const formatCallback = callback('format_datetime', {
  params: [TIMESTAMP, STRING, STRING, BOOLEAN],
  returns: STRING,
  run: (instant: bigint, pattern: string, zone: string, legacy: boolean) =>
    legacy ? formatLegacy(instant, pattern, zoneOf(zone)) : formatterOf(pattern)(instant, zoneOf(zone)),
});

/** For a pattern that is SQL. */
export const formatAnySql = (
  env: Env,
  time: string,
  type: DataType,
  pattern: string,
  policy: Policy = policyFor(env, type),
): string => formatCallback(time, pattern, stringSql(zoneFor(env.zone, type)), `${policy === 'LEGACY'}`);

/** An instant if a zone is given, which one in the text overrides; otherwise the wall clock. */
function readMicros(text: string, pattern: string, zone: string | undefined): bigint | undefined {
  const parsed = parserOf(pattern)(text);
  if (!parsed) return undefined;
  return zone === undefined ? parsed.local : toInstant(parsed.zone ?? zoneOf(zone), parsed.local);
}

/** `parseSql` in JavaScript: undefined for text that does not fit. A bad pattern throws at once. */
export function datetimeReader(
  pattern: string,
  type: DataType,
  zone: string,
  given: Policy = 'CORRECTED',
): (text: string) => number | bigint | undefined {
  const policy = policyOf(given, type);
  (policy === 'LEGACY' ? legacyTokens : parserOf)(pattern);
  return (text) => {
    const micros = readByPolicy(policy, text, pattern, type.kind === 'timestamp' ? zone : undefined);
    if (micros === undefined || !fitsLong(micros)) return undefined;
    return type.kind === 'date' ? daysOfMicros(micros) : micros;
  };
}

function readByPolicy(policy: Policy, text: string, pattern: string, zone: string | undefined): bigint | undefined {
  const legacy = (): bigint | undefined => parseLegacy(text, pattern, zoneOf(zone ?? 'UTC'));
  if (policy === 'LEGACY') return legacy();
  const micros = readMicros(text, pattern, zone);
  if (micros !== undefined || policy === 'CORRECTED' || !isLegacyPattern(pattern) || legacy() === undefined)
    return micros;
  throw new SkepError(
    'INCONSISTENT_BEHAVIOR_CROSS_VERSION.PARSE_DATETIME_BY_NEW_PARSER',
    `Only Spark's old parser reads '${text}' by the pattern '${pattern}'. Set ${timeParserPolicy.key} to LEGACY or CORRECTED.`,
  );
}

function parseCallback(policy: Policy, isInstant: boolean, strict: boolean): (...args: string[]) => string {
  return callback(`parse_datetime_${policy}_${isInstant}_${strict}`.toLowerCase(), {
    params: [STRING, STRING, STRING],
    returns: TIMESTAMP,
    run: (text: string, pattern: string, zone: string) => {
      const micros = readByPolicy(policy, text, pattern, isInstant ? zone : undefined);
      if (micros === undefined) {
        if (!strict) return null;
        const detail = `'${text}' does not fit the pattern '${pattern}'. Use \`try_to_timestamp\` to get NULL instead.`;
        throw new SkepError('CANNOT_PARSE_TIMESTAMP', detail);
      }
      if (!fitsLong(micros)) throw new SkepError('DATETIME_OVERFLOW', `'${text}' is beyond the range of timestamps.`);
      return micros;
    },
  });
}

const asType = (sql: string, type: DataType): string => (type.kind === 'date' ? `CAST(${sql} AS DATE)` : sql);

/** For a pattern that is SQL. A date or a TIMESTAMP_NTZ ignores a zone in the text. */
export const parseAnySql = (env: Env, text: string, type: DataType, pattern: string, mode: CastMode): string =>
  asType(
    parseCallback(policyFor(env, type), type.kind === 'timestamp', mode === 'ansi')(text, pattern, stringSql(env.zone)),
    type,
  );

/** A date or timestamp as text. A bad pattern throws at once. */
export function formatSql(env: Env, value: string, type: DataType, pattern: string, given?: Policy): string {
  const policy = given ? policyOf(given, type) : policyFor(env, type);
  const zone = zoneFor(env.zone, type);
  const time = type.kind === 'date' ? `CAST(${value} AS TIMESTAMP)` : value;
  const general = formatAnySql(env, time, type, stringSql(pattern), policy);
  if (policy === 'LEGACY' && !meansTheSame(pattern)) return general;
  const tokens = tokenize(pattern, 'format');
  if (
    type.kind !== 'timestamp' &&
    tokens.some((token) => token.kind === 'optional') &&
    usesLetter(tokens, ZONE_LETTERS)
  ) {
    // A value with no zone leaves out the optional sections that show one.
    const zoneless = pattern.replace(/\[[^[\]']*[VzOXxZ][^[\]']*\]/g, '');
    if (zoneless !== pattern) return formatSql(env, value, type, zoneless, policy);
  }
  const format = strftimeFormat(tokens, zoneOf(zone));
  if (!format || format.includes('\0')) return general;
  const far = `${time} < TIMESTAMP '1000-01-02' OR ${time} > TIMESTAMP '9999-12-31'`;
  return `CASE WHEN ${far} THEN ${general} ELSE strftime(${toLocalSql(zone, time)}, ${stringSql(format)}) END`;
}

/** Text as a date or timestamp. A bad pattern throws at once; bad text fails only in `ansi` mode. */
export function parseSql(env: Env, text: string, type: DataType, pattern: string, mode: CastMode): string {
  const general = parseAnySql(env, text, type, stringSql(pattern), mode);
  const zone = zoneFor(env.zone, type);
  if (policyFor(env, type) === 'LEGACY' && !(meansTheSame(pattern) && isFixedZone(zone))) return general;
  const tokens = tokenize(pattern, type.kind === 'timestamp_ntz' ? 'parseLocal' : 'parse');
  parserOf(pattern);
  const branches = plainForms(tokens).flatMap((form) => {
    const [guard, format] = [strptimeGuard(form), strftimeFormat(form, zoneOf('UTC'))];
    if (!guard || !format) return [];
    return `WHEN regexp_full_match(${text}, ${stringSql(guard)}) THEN try_strptime(${text}, ${stringSql(format)})`;
  });
  if (!branches.length) return general;
  const local = `CASE ${branches.join(' ')} END`;
  return orFail(text, asType(toInstantSql(zone, local), type), general);
}
