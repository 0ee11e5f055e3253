// The options that JSON, CSV and XML share, in functions and in files.
import { corruptColumn, jsonIgnoreNullFields } from '../../config/settings/formats.js';
import { timestampType } from '../../config/settings/sql.js';
import { timeParserPolicy } from '../../config/settings/time.js';
import type { Settings } from '../../config/settings.js';
import { SkepError, UnsupportedError } from '../../types/errors.js';
import { zoneOf } from '../../types/zone.js';
import type { Policy } from '../datetime/pattern.js';

/** As the user wrote them. Keys match in any case. */
export type RawOptions = Readonly<Record<string, string>>;

export interface OptionReader {
  text(key: string): string | undefined;
  flag(key: string, fallback: boolean): boolean;
  /** One character, or none. */
  character(key: string, fallback: string): string;
}

export function readOptions(raw: RawOptions): OptionReader {
  const options = new Map(Object.entries(raw).map(([key, value]) => [key.toLowerCase(), value]));
  const text = (key: string): string | undefined => options.get(key.toLowerCase());
  return {
    text,
    flag(key: string, fallback: boolean): boolean {
      const value = text(key) ?? String(fallback);
      if (/^(true|false)$/i.test(value)) return value.toLowerCase() === 'true';
      throw new SkepError(
        'INVALID_PARAMETER_VALUE.BOOLEAN',
        `The option \`${key}\` must be true or false, not '${value}'.`,
      );
    },
    character(key: string, fallback: string): string {
      const value = text(key) ?? fallback;
      if (value.length <= 1) return value === '\0' ? '' : value;
      throw new SkepError(
        'OPTION_VALUE_EXCEEDS_ONE_CHARACTER',
        `The option \`${key}\` must be one character, not '${value}'.`,
      );
    },
  };
}

export interface DocumentOptions {
  readonly zone: string;
  readonly mode: 'PERMISSIVE' | 'DROPMALFORMED' | 'FAILFAST';
  /** The field that takes the text of a malformed record, if the schema has it. */
  readonly corruptColumn: string;
  readonly dateFormat?: string;
  readonly timestampFormat?: string;
  readonly timestampNtzFormat?: string;
  /** A date or timestamp that its pattern does not match is read as a cast would read it. */
  readonly timeFallback: boolean;
  /** How those patterns are read. The default is CORRECTED. */
  readonly timePolicy?: Policy;
  readonly prefersDecimal: boolean;
  /** Inference gives TIMESTAMP_NTZ for times with no zone. */
  readonly prefersNtz: boolean;
}

const FALLBACK = 'enableDateTimeParsingFallback';

export function documentOptions(options: OptionReader, sessionZone: string, prefersNtz: boolean): DocumentOptions {
  const locale = options.text('locale');
  if (locale !== undefined && !/^en(-US)?$/i.test(locale)) throw new UnsupportedError(`the locale ${locale}`);
  const zone = options.text('timeZone') ?? sessionZone;
  zoneOf(zone);
  const mode = options.text('mode')?.toUpperCase();
  return {
    zone,
    // Spark takes a mode that it does not know for the default.
    mode: mode === 'FAILFAST' || mode === 'DROPMALFORMED' ? mode : 'PERMISSIVE',
    corruptColumn: options.text('columnNameOfCorruptRecord') ?? '_corrupt_record',
    dateFormat: options.text('dateFormat') ?? (options.flag(FALLBACK, true) ? undefined : 'yyyy-MM-dd'),
    timestampFormat: options.text('timestampFormat'),
    timestampNtzFormat: options.text('timestampNTZFormat'),
    timeFallback: options.flag(FALLBACK, false),
    prefersDecimal: options.flag('prefersDecimal', false),
    prefersNtz,
  };
}

/** A format's options, with the defaults that the session's settings give. Of two keys that differ by case, the later counts. */
export function sessionOptions<T extends DocumentOptions>(
  read: (raw: RawOptions, zone: string, prefersNtz: boolean) => T,
  raw: RawOptions,
  settings: Settings,
  zone: string,
): T {
  const timePolicy = settings.get(timeParserPolicy);
  const defaults = {
    ...(timePolicy === 'LEGACY' && { ENABLEDATETIMEPARSINGFALLBACK: 'true' }),
    COLUMNNAMEOFCORRUPTRECORD: settings.get(corruptColumn),
    IGNORENULLFIELDS: String(settings.get(jsonIgnoreNullFields)),
  };
  const options = read({ ...defaults, ...raw }, zone, settings.get(timestampType) === 'TIMESTAMP_NTZ');
  return { ...options, timePolicy };
}
