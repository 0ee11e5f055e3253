import {
  BIGINT,
  BINARY,
  type DataType,
  DOUBLE,
  decimalOf,
  FLOAT,
  INT,
  MAX_PRECISION,
  SMALLINT,
  STRING,
  TINYINT,
} from '../../types/data-type.js';
import { UnsupportedError } from '../../types/errors.js';
import { intervalOfText } from '../../types/interval-text.js';
import type { Value } from '../../types/value.js';
import type { Expression } from '../ast/expression.js';
import type { Parser } from './parser.js';

export const literal = (value: Value, type: DataType, at?: number): Expression => ({
  kind: 'literal',
  value,
  type,
  at,
});

export const textLiteral = (text: string, at?: number): Expression => literal(text, STRING, at);

/** `\%` and `\_` keep their backslash, for LIKE. */
const ESCAPES: Readonly<Record<string, string>> = {
  '0': '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};

const ESCAPE = /\\(u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[01][0-7]{2}|[\s\S])|''|""/g;

function unquoteString(text: string, keepBackslashes: boolean): string {
  const quote = text.charAt(0);
  if (quote !== "'" && quote !== '"') return text.slice(2, -1);
  return text.slice(1, -1).replace(ESCAPE, (whole, code?: string) => {
    if (code === undefined) return whole.startsWith(quote) ? quote : whole;
    if (keepBackslashes) return whole;
    if (code.length === 1) return ESCAPES[code] ?? code;
    return String.fromCodePoint(code.length === 3 ? Number.parseInt(code, 8) : Number.parseInt(code.slice(1), 16));
  });
}

export const atString = (p: Parser, ahead = 0): boolean => p.peek(ahead).kind === 'string';

export function singleString(p: Parser): string {
  if (!atString(p)) p.unexpected('a string');
  return unquoteString(p.next().text, p.options.escapedStringLiterals ?? false);
}

/** Adjacent strings are one. */
export function stringLiteral(p: Parser): string {
  let text = singleString(p);
  while (atString(p)) text += singleString(p);
  return text;
}

export function integerLiteral(p: Parser): number {
  const { text } = p.peek();
  if (!/^\d+$/.test(text) || Number(text) >= 2 ** 31) p.unexpected('a whole number');
  return Number(p.next().text);
}

const INTEGER_SUFFIXES = new Map([
  ['Y', { type: TINYINT, bits: 8 }],
  ['S', { type: SMALLINT, bits: 16 }],
  ['L', { type: BIGINT, bits: 64 }],
]);

function decimalLiteral(p: Parser, number: string, at: number): Expression {
  const [mantissa = '', exponent = '0'] = number.split('E');
  const [whole = '', fraction = ''] = mantissa.split('.');
  const digits = `${whole}${fraction}`.replace(/^-?0*/, '') || '0';
  const scale = fraction.length - Number(exponent);
  const precision = Math.max(digits.length + Math.max(-scale, 0), scale);
  if (precision > MAX_PRECISION) {
    const detail = `This number needs ${precision} digits, and a DECIMAL holds at most ${MAX_PRECISION}`;
    p.fail('DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION', detail, at);
  }
  const unscaled = BigInt(digits) * 10n ** BigInt(Math.max(-scale, 0));
  return literal(number.startsWith('-') ? -unscaled : unscaled, decimalOf(precision, Math.max(scale, 0)), at);
}

/** The sign belongs to the literal, so that the least value of each type can be written. */
export function numberLiteral(p: Parser): Expression {
  const at = p.offset;
  const text = `${p.accept('-') ? '-' : ''}${p.next().text.toUpperCase()}`;
  const number = text.replace(/(BD|[LSYDF])$/, '');
  const suffix = text.slice(number.length);
  const outOfRange = (type: DataType): never =>
    p.fail('INVALID_NUMERIC_LITERAL_RANGE', `The number ${number} is outside the range of ${type.kind}`, at);

  if (suffix === 'F' || suffix === 'D' || (!suffix && number.includes('E') && !p.options.exponentLiteralAsDecimal)) {
    const [type, value] = suffix === 'F' ? [FLOAT, Math.fround(Number(number))] : [DOUBLE, Number(number)];
    return Number.isFinite(value) ? literal(value, type, at) : outOfRange(type);
  }
  if (suffix === 'BD' || /[.E]/.test(number)) return decimalLiteral(p, number, at);

  // Only a bounded number of digits is converted: BigInt takes more than linear time.
  const value = Math.abs(Number(number)) < 1e20 ? BigInt(number) : 1n << 64n;
  const fits = (bits: number): boolean => BigInt.asIntN(bits, value) === value;
  const sized = INTEGER_SUFFIXES.get(suffix);
  if (sized)
    return fits(sized.bits) ? literal(sized.bits < 64 ? Number(value) : value, sized.type, at) : outOfRange(sized.type);
  if (fits(32)) return literal(Number(value), INT, at);
  return fits(64) ? literal(value, BIGINT, at) : decimalLiteral(p, number, at);
}

const TIME_OF_DAY =
  /^T?(?:(?:[01]?\d|2[0-3])(?::[0-5]?\d){1,2}(?:\.\d*)?|(?:0?[1-9]|1[0-2])(?::[0-5]?\d){1,2}(?:\.\d*)? *[AP]M)$/i;

/** `DATE '…'` and its like. */
export function typedLiteral(p: Parser, type: string, text: string, at: number): Expression {
  switch (type) {
    case 'DATE':
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ':
    case 'TIMESTAMP_NTZ':
      return { kind: 'datetime', type: type.toLowerCase() as Lowercase<typeof type>, text, at };
    case 'INTERVAL':
      return { kind: 'literal', ...intervalOfText(text), at };
    case 'X':
      if (/[^\da-f]/i.test(text)) p.fail('INVALID_TYPED_LITERAL', `'${text}' is not hexadecimal`, at);
      return literal(Uint8Array.from(Buffer.from(text.length % 2 ? `0${text}` : text, 'hex')), BINARY, at);
    case 'TIME':
      if (!TIME_OF_DAY.test(text.trim())) p.fail('INVALID_TYPED_LITERAL', `'${text}' is not a time of day`, at);
      throw new UnsupportedError('the TIME type');
    default:
      return p.fail('UNSUPPORTED_TYPED_LITERAL', `There are no literals of the type ${type}`, at);
  }
}
