import { literal } from '../../plan/build.js';
import type { Expr } from '../../plan/expr.js';
import { stringText } from '../../sql/literal-text.js';
import type { DataType } from '../../types/data-type.js';
import { scientificText } from '../../types/decimal.js';
import { floatText } from '../../types/float-text.js';
import { intervalLiteralText } from '../../types/interval-text.js';
import type { Value } from '../../types/value.js';

/** A literal, printed as Spark prints it in a column's name. */
export const writtenLiteral = (value: Value, type: DataType): Expr => literal(value, type, textOf(value, type));

function textOf(value: Value, type: DataType): string {
  if (value === null) return 'NULL';
  switch (type.kind) {
    case 'decimal':
      return scientificText(value as bigint, type.scale);
    case 'double':
    case 'float':
      return floatText(value as number, type.kind);
    case 'string':
      return type.collation ? `${stringText(value as string)} collate ${type.collation}` : String(value);
    case 'binary':
      return `X'${Buffer.from(value as Uint8Array)
        .toString('hex')
        .toUpperCase()}'`;
    case 'yearMonth':
    case 'dayTime':
    case 'calendarInterval':
      return intervalLiteralText(value, type);
    default:
      return String(value);
  }
}
