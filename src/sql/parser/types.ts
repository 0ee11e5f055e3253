import { BINARY_COLLATION, collationName, isCollated, withCollation } from '../../types/collation.js';
import * as types from '../../types/data-type.js';
import { DAY_TIME_UNITS, type DataType, type Field, MAX_PRECISION } from '../../types/data-type.js';
import { UnsupportedError } from '../../types/errors.js';
import { atString, integerLiteral, stringLiteral } from './literals.js';
import { declaredName, plainIdentifier, qualifiedName } from './names.js';
import type { Parser } from './parser.js';

const SIMPLE_TYPES = new Map<string, DataType>(
  Object.entries({
    BOOLEAN: types.BOOLEAN,
    TINYINT: types.TINYINT,
    BYTE: types.TINYINT,
    SMALLINT: types.SMALLINT,
    SHORT: types.SMALLINT,
    INT: types.INT,
    INTEGER: types.INT,
    BIGINT: types.BIGINT,
    LONG: types.BIGINT,
    FLOAT: types.FLOAT,
    REAL: types.FLOAT,
    DOUBLE: types.DOUBLE,
    DATE: types.DATE,
    BINARY: types.BINARY,
    VOID: types.VOID,
    VARIANT: types.VARIANT,
  }),
);

/** The name of a collation, as it was typed. */
export function writtenCollation(p: Parser): string {
  const at = p.offset;
  const name = qualifiedName(p);
  if (/^(system\.builtin)?$/i.test(name.slice(0, -1).join('.'))) return name.at(-1) ?? '';
  return p.fail('COLLATION_INVALID_NAME', 'Collations belong to SYSTEM.BUILTIN', at);
}

/** Takes the name of a collation, where only the one that compares bytes is known. */
export function binaryCollation(p: Parser, place: string): void {
  const name = collationName(writtenCollation(p));
  if (name !== BINARY_COLLATION) throw new UnsupportedError(`the collation ${name} ${place}`);
}

/** With COLLATE it is never the shared STRING, by which a view's DEFAULT COLLATION knows to leave it alone. */
const stringType = (p: Parser): DataType =>
  p.accept('COLLATE') ? { ...withCollation(types.STRING, collationName(writtenCollation(p))) } : types.STRING;

function decimalType(p: Parser, at: number): DataType {
  const [precision = 10, scale = 0, extra] = p.at('(') ? p.parenthesizedList(integerLiteral) : [];
  if (extra !== undefined) p.fail('UNSUPPORTED_DATATYPE', 'DECIMAL takes a precision and a scale', at);
  if (precision > MAX_PRECISION) {
    p.fail('DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION', `A DECIMAL holds at most ${MAX_PRECISION} digits`, at);
  }
  if (scale > precision) p.invalid(`The scale ${scale} of a DECIMAL is greater than its precision ${precision}`, at);
  if (precision === 0) throw new UnsupportedError('a DECIMAL of no digits');
  return types.decimalOf(precision, scale);
}

function intervalType(p: Parser, at: number): DataType {
  const units = ['year', 'month', ...DAY_TIME_UNITS] as const;
  const unit = (): (typeof units)[number] | undefined => units.find((each) => p.accept(each.toUpperCase()));
  const start = unit();
  if (!start) return types.CALENDAR_INTERVAL;
  const ranged = p.accept('TO');
  const end = ranged ? (unit() ?? p.unexpected('a unit of time')) : start;
  if (!ranged || units.indexOf(start) < units.indexOf(end)) {
    if (start === 'year' || start === 'month') {
      if (end === 'year' || end === 'month') return { kind: 'yearMonth', start, end };
    } else if (end !== 'year' && end !== 'month') return { kind: 'dayTime', start, end };
  }
  return p.fail(
    'INVALID_INTERVAL_FORMAT.UNSUPPORTED_FROM_TO_EXPRESSION',
    `No interval goes from ${start} to ${end}`,
    at,
  );
}

function timestampType(p: Parser, name: string): DataType {
  if (p.at('(') && p.parenthesized(integerLiteral) !== 6) {
    throw new UnsupportedError('timestamps of any precision but microseconds');
  }
  if (name !== 'TIMESTAMP') return name === 'TIMESTAMP_NTZ' ? types.TIMESTAMP_NTZ : types.TIMESTAMP;
  if (p.accept('WITHOUT', 'TIME', 'ZONE')) return types.TIMESTAMP_NTZ;
  if (p.accept('WITH', 'LOCAL', 'TIME', 'ZONE')) return types.TIMESTAMP;
  return p.options.timestampIsNtz ? types.TIMESTAMP_NTZ : types.TIMESTAMP;
}

function nestedType(p: Parser, name: 'ARRAY' | 'MAP' | 'STRUCT' | 'UNIONTYPE', at: number): DataType {
  if (name === 'STRUCT' && (p.accept('<>') || p.accept('<', '>'))) return types.structOf([]);
  if (!p.accept('<')) p.fail(`INCOMPLETE_TYPE_DEFINITION.${name}`, `${name} needs the types of its parts, in <…>`, at);
  let type: DataType;
  if (name === 'ARRAY') type = types.arrayOf(dataType(p));
  else if (name === 'STRUCT') type = types.structOf(p.list(field));
  else if (name === 'UNIONTYPE') type = { kind: 'union', alternatives: p.list(dataType) };
  else {
    const key = dataType(p);
    if (isCollated(key)) throw new UnsupportedError('collations on the keys of a map');
    p.expect(',');
    type = types.mapOf(key, dataType(p));
  }
  p.expect('>');
  return type;
}

export function dataType(p: Parser): DataType {
  const at = p.offset;
  if (p.peek().kind !== 'word' && p.peek().kind !== 'quoted') p.unexpected('a type');
  const name = plainIdentifier(p).toUpperCase();
  switch (name) {
    case 'ARRAY':
    case 'MAP':
    case 'STRUCT':
    case 'UNIONTYPE':
      return p.nested(() => nestedType(p, name, at));
    case 'DECIMAL':
    case 'DEC':
    case 'NUMERIC':
      return decimalType(p, at);
    case 'STRING':
      return stringType(p);
    case 'CHAR':
    case 'CHARACTER':
    case 'VARCHAR': {
      if (!p.at('(')) p.fail('DATATYPE_MISSING_SIZE', `${name} needs a length, as in ${name}(10)`, at);
      const length = p.parenthesized(integerLiteral);
      if (p.accept('COLLATE')) binaryCollation(p, `on ${name}`);
      return { kind: 'string', bound: { flavor: name === 'VARCHAR' ? 'varchar' : 'char', length } };
    }
    case 'INTERVAL':
      return intervalType(p, at);
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ':
    case 'TIMESTAMP_NTZ':
      return timestampType(p, name);
    case 'TIME':
    case 'GEOMETRY':
    case 'GEOGRAPHY':
      throw new UnsupportedError(`the ${name} type`);
    default: {
      if (name === 'DOUBLE') p.accept('PRECISION');
      const type = p.at('(') ? undefined : SIMPLE_TYPES.get(name);
      if (p.at('(')) p.parenthesizedList(integerLiteral);
      return type ?? p.fail('UNSUPPORTED_DATATYPE', `There is no type ${p.textSince(at).toUpperCase()}`, at);
    }
  }
}

export function optionalComment(p: Parser): string | undefined {
  return p.at('COMMENT') && atString(p, 1) && p.accept('COMMENT') ? stringLiteral(p) : undefined;
}

/** A struct's field or a schema's column: `name[:] type [NOT NULL] [COMMENT '…']`. */
export function field(p: Parser): Field {
  const name = declaredName(p);
  p.accept(':');
  const type = dataType(p);
  const notNull = p.accept('NOT', 'NULL');
  const comment = optionalComment(p);
  return { name, type, ...(notNull && { notNull }), ...(comment !== undefined && { comment }) };
}
