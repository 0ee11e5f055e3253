import {
  BIGINT,
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  INT,
  MAX_PRECISION,
  STRING,
  TIMESTAMP,
  VOID,
} from '../types/data-type.js';

const INTEGER = /^[+-]?\d+$/;
const NUMBER = /^[+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|NaN|Infinity)$/;

const fits = (text: string, bits: number): boolean =>
  INTEGER.test(text) && BigInt.asIntN(bits, BigInt(text)) === BigInt(text);

const digitsOf = (text: string): number => text.replace(/^[+-]?0*/, '').length;

/** The round trip rules out a day that its month lacks. */
const isDate = (text: string): boolean =>
  /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text) === true;

const isDatetime = (text: string): boolean =>
  isDate(text.slice(0, 10)) && /^( ([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d)?)?$/.test(text.slice(10));

/** The type that Spark gives a partition column with these folder values: the first that loses none of them. */
export function inferPartitionType(values: readonly (string | null)[]): DataType {
  const texts = values.filter((text) => text !== null);
  if (texts.length === 0) return VOID;
  if (texts.every((text) => fits(text, 32))) return INT;
  if (texts.every((text) => fits(text, 64))) return BIGINT;
  if (texts.every((text) => INTEGER.test(text) && digitsOf(text) <= MAX_PRECISION)) {
    return decimalOf(
      texts.reduce((most, text) => Math.max(most, fits(text, 64) && !fits(text, 32) ? 20 : digitsOf(text)), 0),
      0,
    );
  }
  if (texts.every((text) => (INTEGER.test(text) ? fits(text, 32) : NUMBER.test(text)))) return DOUBLE;
  if (texts.every(isDate)) return DATE;
  return texts.every(isDatetime) ? TIMESTAMP : STRING;
}
