// Settings, variables and EXECUTE IMMEDIATE.
import { SkepError, UnsupportedError } from '../../types/errors.js';
import type { Expression, SelectItem } from '../ast/expression.js';
import type { Statement } from '../ast/statement.js';
import { selectItems } from './items.js';
import { atName } from './keywords.js';
import { textLiteral } from './literals.js';
import { plainIdentifier, qualifiedName, repeatedName } from './names.js';
import type { Parser } from './parser.js';
import { dataType } from './types.js';

const KEY = /^(?:`((?:[^`]|``)+)`|([\w.:\\-]+))\s*/;

/** The key that starts the text, and what follows it. */
function splitKey(text: string): { key?: string; rest: string } {
  const [whole = '', quoted, bare] = KEY.exec(text) ?? [];
  return { key: quoted?.replaceAll('``', '`') ?? bare, rest: text.slice(whole.length) };
}

/** Its errors do not show the statement, which may hold a password. */
function setConfiguration(text: string): Statement {
  if (text === '') return { kind: 'set' };
  if (text === '-v') return { kind: 'listSettings' };
  const { key, rest } = splitKey(text);
  if (key !== undefined && rest === '') return { kind: 'set', key };
  const value = rest.slice(1).trim();
  const quoted = value.length > 1 && value.startsWith('`') && value.endsWith('`');
  if (key === undefined || !rest.startsWith('=') || (!quoted && value.includes(';'))) {
    throw new SkepError(
      'INVALID_SET_SYNTAX',
      'Expected SET, SET key or SET key=value. Put an unusual key, or a value with a semicolon, in back-quotes.',
    );
  }
  return { kind: 'set', key, value: quoted ? value.slice(1, -1).replaceAll('``', '`') : value };
}

export function setVariables(p: Parser): Statement {
  if (p.at('(')) {
    const names = p.parenthesizedList(qualifiedName);
    p.expect('=');
    return { kind: 'setVariables', names, source: { query: p.parenthesized(() => p.query()) } };
  }
  const values: Expression[] = [];
  const names = p.list(() => {
    const name = qualifiedName(p);
    p.expect('=');
    values.push(p.expression());
    return name;
  });
  return { kind: 'setVariables', names, source: { values } };
}

export function set(p: Parser): Statement {
  if (p.accept('TIME', 'ZONE')) return { kind: 'setTimeZone', zone: p.accept('LOCAL') ? undefined : p.expression() };
  if ((atName(p, 1) || (p.key(1) === '(' && atName(p, 2))) && p.acceptAny('VAR', 'VARIABLE')) return setVariables(p);
  if (
    p.at('PATH', '=') &&
    atName(p, 2) &&
    /^(SYSTEM|SPARK_CATALOG|DEFAULT_PATH|SYSTEM_PATH|CURRENT_SCHEMA|PATH)$/.test(p.key(2))
  )
    throw new UnsupportedError('SET PATH');
  if (p.at('ROLE') && atName(p, 1)) throw new UnsupportedError('roles and grants');
  if (p.at('CATALOG') && p.peek(1).kind !== 'symbol' && !p.atEnd(1) && p.accept('CATALOG')) {
    return { kind: 'setCatalog', name: atName(p) && p.atEnd(1) ? textLiteral(plainIdentifier(p)) : p.expression() };
  }
  return setConfiguration(p.remainder());
}

export function reset(p: Parser): Statement {
  const { key, rest } = splitKey(p.remainder());
  if (rest !== '') throw new SkepError('INVALID_RESET_COMMAND_FORMAT', 'Expected RESET or RESET key.');
  return { kind: 'reset', key };
}

export function declare(p: Parser): Statement {
  const replace = p.accept('OR', 'REPLACE');
  if (atName(p, 1)) p.acceptAny('VARIABLE', 'VAR');
  const names = p.list(qualifiedName);
  if (p.at('CURSOR')) throw new UnsupportedError('cursors');
  if (p.at('NOT', 'EXISTS')) p.unexpected();
  const type = atName(p) && !p.at('DEFAULT') ? dataType(p) : undefined;
  const initial = p.acceptAny('DEFAULT', '=') ? p.expression() : undefined;
  if (!type && !initial) {
    p.fail('INVALID_SQL_SYNTAX.VARIABLE_TYPE_OR_DEFAULT_REQUIRED', 'A variable needs a type or a default value');
  }
  return { kind: 'declareVariables', names, replace, type, default: initial };
}

function usingArguments(p: Parser): SelectItem[] {
  return p.at('(') && p.atEnd(p.pastParentheses(0)) && p.key(1) !== 'SELECT'
    ? p.parenthesized(() => selectItems(p))
    : selectItems(p);
}

export function executeImmediate(p: Parser): Statement {
  p.expect('IMMEDIATE');
  const text = p.expression();
  const into = p.accept('INTO') ? p.list(qualifiedName) : [];
  const at = p.offset;
  const items = p.accept('USING') ? usingArguments(p) : [];
  const repeated = repeatedName(items.flatMap(({ aliases }) => aliases));
  if (repeated !== undefined) {
    p.fail('EXEC_IMMEDIATE_DUPLICATE_ARGUMENT_ALIASES', `Two arguments are called ${repeated}`, at);
  }
  const args = items.map(({ value, aliases }) => ({
    value,
    name: aliases[0] ?? (value.kind === 'column' ? value.name.at(-1) : undefined),
  }));
  return { kind: 'executeImmediate', text, into, args };
}
