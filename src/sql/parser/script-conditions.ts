// The declarations of a script's conditions and handlers.
import { UnsupportedError } from '../../types/errors.js';
import { isSparkErrorClass } from '../../types/sql-states.js';
import type { Handler } from '../ast/script.js';
import { stringLiteral } from './literals.js';
import { qualifiedName } from './names.js';
import type { Parser } from './parser.js';

export const atHandler = (p: Parser): boolean => p.at('DECLARE') && p.key(2) === 'HANDLER';

export const atCondition = (p: Parser): boolean => p.at('DECLARE') && p.key(p.key(2) === '.' ? 4 : 2) === 'CONDITION';

/** What follows the word SQLSTATE. */
function sqlState(p: Parser): string {
  p.accept('VALUE');
  const at = p.offset;
  const state = stringLiteral(p).toUpperCase();
  if (/^(?!00|01|XX)[A-Z\d]{5}$/.test(state)) return state;
  return p.fail('INVALID_SQLSTATE', 'A SQLSTATE has five letters or digits, and does not start with 00, 01 or XX', at);
}

/** Gives the condition's name. As in Spark, its SQLSTATE does not make a handler for it catch other errors. */
export function conditionDeclaration(p: Parser, declared: ReadonlySet<string>): string {
  const at = p.next().start;
  const name = qualifiedName(p).join('.').toUpperCase();
  if (!/^\w+$/.test(name)) {
    const fault = name.includes('.') ? 'QUALIFIED_CONDITION_NAME' : 'SPECIAL_CHARACTER_FOUND';
    p.fail(
      `INVALID_ERROR_CONDITION_DECLARATION.${fault}`,
      'A condition is named by letters, digits and underscores',
      at,
    );
  }
  if (declared.has(name)) p.fail('DUPLICATE_CONDITION_IN_SCOPE', `The condition ${name} is declared twice`, at);
  p.expect('CONDITION');
  if (p.accept('FOR', 'SQLSTATE')) sqlState(p);
  return name;
}

function condition(p: Parser, declared: ReadonlySet<string>): string {
  if (p.accept('NOT', 'FOUND')) return 'NOT FOUND';
  if (p.accept('SQLEXCEPTION')) return 'SQLEXCEPTION';
  if (p.accept('SQLSTATE')) return sqlState(p);
  const at = p.offset;
  const name = qualifiedName(p).join('.').toUpperCase();
  if (declared.has(name) || isSparkErrorClass(name)) return name;
  return p.fail('INVALID_HANDLER_DECLARATION.CONDITION_NOT_FOUND', `No condition or error class is called ${name}`, at);
}

const isGeneral = (name: string): boolean => name === 'SQLEXCEPTION' || name === 'NOT FOUND';

/** From DECLARE up to the handler's body. `earlier` are the other handlers of its block. */
export function handlerConditions(p: Parser, declared: ReadonlySet<string>, earlier: readonly Handler[]): string[] {
  const at = p.next().start;
  if (p.at('CONTINUE')) throw new UnsupportedError('CONTINUE handlers', 'Use an EXIT handler in an inner block.');
  p.expect('EXIT', 'HANDLER', 'FOR');
  const conditions = p.list(() => condition(p, declared));
  if (new Set(conditions).size < conditions.length) {
    p.fail('INVALID_HANDLER_DECLARATION.DUPLICATE_CONDITION_IN_HANDLER_DECLARATION', 'A condition is listed twice', at);
  }
  if (conditions.some(isGeneral) && !conditions.every(isGeneral)) {
    const detail = 'SQLEXCEPTION and NOT FOUND cannot be listed with other conditions';
    p.fail('INVALID_HANDLER_DECLARATION.INVALID_CONDITION_COMBINATION', detail, at);
  }
  const taken = conditions.find((name) => earlier.some((handler) => handler.conditions.includes(name)));
  if (taken !== undefined) p.fail('DUPLICATE_EXCEPTION_HANDLER.CONDITION', `This block already handles ${taken}`, at);
  return conditions;
}
