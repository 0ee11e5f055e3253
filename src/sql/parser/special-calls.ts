// Functions with a syntax of their own, and the escapes of JDBC and ODBC.
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimalOf,
  FLOAT,
  INT,
  SMALLINT,
  STRING,
  TIMESTAMP,
  TINYINT,
} from '../../types/data-type.js';
import type { Expression } from '../ast/expression.js';
import { functionCall } from './call.js';
import { callOf, selectItems } from './items.js';
import { atName, atOperand, words } from './keywords.js';
import { atString, stringLiteral, textLiteral, typedLiteral } from './literals.js';
import { plainIdentifier } from './names.js';
import type { Parser } from './parser.js';
import { dataType } from './types.js';

/** Starts after the `(`. `operand` reads an expression that stops before IN. */
type SpecialCall = (p: Parser, name: string, at: number, operand: (p: Parser) => Expression) => Expression;

function closed(p: Parser, expression: Expression): Expression {
  p.expect(')');
  return expression;
}

/** How often a key comes in the rest of this call, outside inner parentheses. */
function countAhead(p: Parser, key: string): number {
  let count = 0;
  for (let i = 0; p.key(i) !== ')' && !p.atEnd(i); i = p.key(i) === '(' ? p.pastParentheses(i) : i + 1) {
    if (p.key(i) === key) count++;
  }
  return count;
}

const cast: SpecialCall = (p, name, at) => {
  const value = p.expression();
  p.expect('AS');
  return closed(p, { kind: 'cast', value, type: dataType(p), try: name.length > 'cast'.length, at });
};

const struct: SpecialCall = (p, _name, at) =>
  closed(p, { kind: 'row', items: p.at(')') ? [] : selectItems(p), keyword: true, at });

const extract: SpecialCall = (p, name, at) => {
  if (!atName(p) || p.key(1) !== 'FROM') return functionCall(p, [name], at);
  const field = textLiteral(plainIdentifier(p), at);
  p.next();
  return closed(p, callOf('extract', at, field, p.expression()));
};

const position: SpecialCall = (p, name, at, operand) => {
  const first = operand(p);
  return p.accept('IN') ? closed(p, callOf('locate', at, first, operand(p))) : functionCall(p, [name], at, first);
};

const substring: SpecialCall = (p, name, at) => {
  const text = p.expression();
  if (!(p.at('FROM') || (p.at(',') && countAhead(p, 'FOR') > 0))) return functionCall(p, [name], at, text);
  p.next();
  const start = p.expression();
  const length = p.acceptAny('FOR', ',') ? [p.expression()] : [];
  return closed(p, callOf('substring', at, text, start, ...length));
};

const overlay: SpecialCall = (p, name, at) => {
  const text = p.expression();
  if (!p.accept('PLACING')) return functionCall(p, [name], at, text);
  const replacement = p.expression();
  p.expect('FROM');
  const start = p.expression();
  const length = p.accept('FOR') ? [p.expression()] : [];
  return closed(p, callOf('overlay', at, text, replacement, start, ...length));
};

const TRIM_SIDES = { BOTH: 'trim', LEADING: 'ltrim', TRAILING: 'rtrim' } as const;

const trim: SpecialCall = (p, name, at) => {
  const side = p.key(1) === 'FROM' || atOperand(p, 1) ? p.acceptAny('BOTH', 'LEADING', 'TRAILING') : undefined;
  const characters = p.at('FROM') && atOperand(p, 1) ? [] : [p.expression()];
  if (!side && !p.at('FROM')) return functionCall(p, [name], at, characters[0]);
  p.expect('FROM');
  return closed(p, callOf(TRIM_SIDES[side ?? 'BOTH'], at, ...characters, p.expression()));
};

const TIME_UNITS = words('YEAR QUARTER MONTH WEEK DAY DAYOFYEAR HOUR MINUTE SECOND MILLISECOND MICROSECOND');

/** With three arguments the first is a unit; with two these are the functions on days. */
const withUnit: SpecialCall = (p, name, at) => {
  const unit = p.key().replace(/^SQL_TSI_/, '');
  if (p.key(1) !== ',' || !(TIME_UNITS.has(unit) || atString(p)) || countAhead(p, ',') < 2) {
    if (/^time/i.test(name)) {
      p.fail('UNRESOLVED_ROUTINE', `${name} takes a unit (${[...TIME_UNITS].join(', ')}) and two values`, at);
    }
    return functionCall(p, [name], at);
  }
  if (atString(p)) {
    p.fail(
      'INVALID_PARAMETER_VALUE.DATETIME_UNIT',
      `The unit of ${name} is a bare word: ${[...TIME_UNITS].join(', ')}`,
    );
  }
  const written = p.next().text.slice(-unit.length);
  return functionCall(p, [/add$/i.test(name) ? 'timestampadd' : 'timestampdiff'], at, textLiteral(written, at));
};

export const SPECIAL_CALLS: ReadonlyMap<string, SpecialCall> = new Map(
  Object.entries({
    CAST: cast,
    TRY_CAST: cast,
    STRUCT: struct,
    EXTRACT: extract,
    POSITION: position,
    SUBSTR: substring,
    SUBSTRING: substring,
    OVERLAY: overlay,
    TRIM: trim,
    TIMESTAMPADD: withUnit,
    DATEADD: withUnit,
    DATE_ADD: withUnit,
    TIMESTAMPDIFF: withUnit,
    DATEDIFF: withUnit,
    DATE_DIFF: withUnit,
    TIMEDIFF: withUnit,
  }),
);

const ODBC_TYPES = new Map<string, DataType>([
  ...['CHAR', 'VARCHAR', 'LONGVARCHAR', 'WCHAR', 'WVARCHAR', 'WLONGVARCHAR'].map((name) => [name, STRING] as const),
  ...['BINARY', 'VARBINARY', 'LONGVARBINARY'].map((name) => [name, BINARY] as const),
  ...Object.entries({ BIT: BOOLEAN, BOOLEAN, TINYINT, SMALLINT, INTEGER: INT, BIGINT, DATE, TIMESTAMP }),
  ...Object.entries({ REAL: FLOAT, FLOAT: DOUBLE, DOUBLE, DECIMAL: decimalOf(38, 18), NUMERIC: decimalOf(38, 18) }),
]);

/** The escape functions whose name is not Spark's. */
const ODBC_FUNCTIONS = new Map(
  Object.entries({ CURDATE: 'current_date', DATABASE: 'current_database', WEEK: 'weekofyear' }),
);

function functionEscape(p: Parser, at: number): Expression {
  if (p.accept('CONVERT', '(')) {
    const value = p.expression();
    p.expect(',');
    const type = ODBC_TYPES.get(p.key().replace(/^SQL_(TYPE_)?/, '')) ?? p.unexpected('an ODBC type');
    p.next();
    return closed(p, { kind: 'cast', value, type, try: false, at });
  }
  const renamed = ODBC_FUNCTIONS.get(p.key());
  return renamed && p.accept(p.key(), '(') ? functionCall(p, [renamed], at) : p.expression();
}

const LITERAL_ESCAPES = { D: 'DATE', T: 'TIME', TS: 'TIMESTAMP' } as const;

/** `{fn …}`, `{d '…'}` and `{ts '…'}`. */
export function driverEscape(p: Parser): Expression {
  const at = p.next().start;
  const kind = p.expectAny('FN', 'D', 'T', 'TS');
  const value = kind === 'FN' ? functionEscape(p, at) : typedLiteral(p, LITERAL_ESCAPES[kind], stringLiteral(p), at);
  p.expect('}');
  return value;
}
