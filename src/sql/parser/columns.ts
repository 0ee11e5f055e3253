import { UnsupportedError } from '../../types/errors.js';
import type { Expression } from '../ast/expression.js';
import type { ColumnDefinition, ColumnPosition, Sourced } from '../ast/statement.js';
import { after, unorderedClauses } from './clauses.js';
import { words } from './keywords.js';
import { declaredName } from './names.js';
import type { Parser } from './parser.js';
import { dataType, optionalComment } from './types.js';

const CONSTRAINTS = words('CONSTRAINT PRIMARY UNIQUE CHECK REFERENCES FOREIGN');

export const defaultValue = (p: Parser): Sourced<Expression> => p.sourced(() => p.expression());

export function columnPosition(p: Parser): ColumnPosition | undefined {
  if (p.accept('FIRST')) return { kind: 'first' };
  return p.accept('AFTER') ? { kind: 'after', column: declaredName(p) } : undefined;
}

export const atConstraint = (p: Parser): boolean => CONSTRAINTS.has(p.key());

/** `NOT NULL`, `DEFAULT` and `COMMENT`, in any order. */
export function columnOptions(p: Parser): Omit<ColumnDefinition, 'name' | 'type'> {
  return unorderedClauses(
    p,
    { notNull: after('NOT NULL', () => true), default: after('DEFAULT', defaultValue), comment: optionalComment },
    'CREATE_TABLE_COLUMN_DESCRIPTOR_DUPLICATE',
  );
}

export function refuseColumnExtras(p: Parser): void {
  if (p.at('GENERATED')) throw new UnsupportedError('generated and identity columns');
  if (atConstraint(p)) throw new UnsupportedError('constraints on tables');
}

export function columnDefinition(p: Parser): ColumnDefinition {
  if (atConstraint(p) && (p.key(1) === 'KEY' || p.key(1) === '(' || CONSTRAINTS.has(p.key(2)))) refuseColumnExtras(p);
  const column = { name: declaredName(p), type: dataType(p), ...columnOptions(p) };
  refuseColumnExtras(p);
  return column;
}
