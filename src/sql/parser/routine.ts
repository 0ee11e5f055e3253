import { UnsupportedError } from '../../types/errors.js';
import type { Name } from '../ast/expression.js';
import type { ColumnDefinition, CreateSqlFunction, Resource, Statement } from '../ast/statement.js';
import { after, ifExists, ifNotExists, unorderedClauses } from './clauses.js';
import { atConstraint, columnOptions } from './columns.js';
import { atQuery } from './keywords.js';
import { stringLiteral } from './literals.js';
import { declaredName, plainIdentifier, qualifiedName } from './names.js';
import type { Parser } from './parser.js';
import { dataType, field, optionalComment } from './types.js';
import { temporaryName } from './view.js';

type Head = Pick<CreateSqlFunction, 'name' | 'temporary' | 'ifExists'>;

function parameter(p: Parser): ColumnDefinition {
  const definition = { name: declaredName(p), type: dataType(p), ...columnOptions(p) };
  if (p.at('GENERATED')) {
    p.fail('INVALID_SQL_SYNTAX.CREATE_FUNC_WITH_GENERATED_COLUMNS_AS_PARAMETERS', 'A parameter cannot be generated');
  }
  if (atConstraint(p))
    p.fail('INVALID_SQL_SYNTAX.CREATE_FUNC_WITH_COLUMN_CONSTRAINTS', 'A parameter takes no constraint');
  return definition;
}

const parameters = (p: Parser): ColumnDefinition[] => p.parenthesized(() => (p.at(')') ? [] : p.list(parameter)));

function returnType(p: Parser): CreateSqlFunction['returns'] {
  if (p.at('RETURNS', 'NULL') || !p.accept('RETURNS')) return undefined;
  if (!p.accept('TABLE')) return { kind: 'scalar', type: dataType(p) };
  return { kind: 'table', columns: p.at('(') ? p.parenthesizedList(field) : undefined };
}

function language(p: Parser): true {
  const name = plainIdentifier(p).toUpperCase();
  if (name !== 'SQL') throw new UnsupportedError(`functions in the language ${name}`);
  return true;
}

function refuseCharacteristic(p: Parser): void {
  if (['SPECIFIC', 'NO', 'MODIFIES', 'RETURNS', 'SQL'].includes(p.key())) {
    throw new UnsupportedError(`this characteristic of a function (${p.key()} ${p.key(1)})`);
  }
}

function sqlFunction(p: Parser, head: Head): Statement {
  const start = p.offset;
  const params = parameters(p);
  const returns = returnType(p);
  const { comment, deterministic, dataAccess } = unorderedClauses(p, {
    language: after('LANGUAGE', language),
    comment: optionalComment,
    nulls: after('CALLED ON NULL INPUT', () => true),
    deterministic: () => (p.accept('NOT', 'DETERMINISTIC') ? false : p.accept('DETERMINISTIC') || undefined),
    dataAccess: () => (['CONTAINS SQL', 'READS SQL DATA'] as const).find((words) => p.accept(...words.split(' '))),
  });
  refuseCharacteristic(p);
  p.expect('RETURN');
  const bodyIsQuery = atQuery(p);
  const body = bodyIsQuery ? p.sourced(() => p.query()) : p.sourced(() => p.expression());
  const traits = { comment, deterministic, dataAccess, definition: p.textSince(start) };
  return { kind: 'createSqlFunction', ...head, macro: false, params, returns, body, bodyIsQuery, ...traits };
}

const resourceKind = (p: Parser): Resource['kind'] =>
  p
    .expectAny('JAR', 'JARS', 'FILE', 'FILES', 'ARCHIVE', 'ARCHIVES')
    .replace(/S$/, '')
    .toLowerCase() as Resource['kind'];

function functionName(p: Parser, temporary: boolean): Name {
  const at = p.offset;
  const name = qualifiedName(p);
  return temporary ? [temporaryName(p, name, at)] : name;
}

export function createFunction(p: Parser, temporary: boolean, replace: boolean): Statement {
  const ignore = ifNotExists(p);
  if (ignore && replace) {
    const detail = 'A function takes OR REPLACE or IF NOT EXISTS, not both';
    p.fail('INVALID_SQL_SYNTAX.CREATE_ROUTINE_WITH_IF_NOT_EXISTS_AND_REPLACE', detail);
  }
  if (ignore && temporary) {
    p.fail('INVALID_SQL_SYNTAX.CREATE_TEMP_FUNC_WITH_IF_NOT_EXISTS', 'A temporary function takes no IF NOT EXISTS');
  }
  const name = functionName(p, temporary);
  const head: Head = { name, temporary, ifExists: replace ? 'replace' : ignore ? 'ignore' : 'error' };
  if (!p.accept('AS')) return sqlFunction(p, head);
  const className = stringLiteral(p);
  const resources = p.accept('USING') ? p.list(() => ({ kind: resourceKind(p), uri: stringLiteral(p) })) : [];
  return { kind: 'createClassFunction', ...head, className, resources };
}

export function createMacro(p: Parser): Statement {
  const head: Head = { name: functionName(p, true), temporary: true, ifExists: 'replace' };
  const start = p.offset;
  const params = parameters(p);
  const body = p.sourced(() => p.expression());
  const definition = p.textSince(start);
  return { kind: 'createSqlFunction', ...head, macro: true, params, body, bodyIsQuery: false, definition };
}

export const dropFunction = (p: Parser, temporary: boolean): Statement => ({
  kind: 'dropFunction',
  temporary,
  ifExists: ifExists(p),
  name: functionName(p, temporary),
});

/** ADD and LIST, whose paths need no quotes. */
export function resources(p: Parser, kind: 'addResources' | 'listResources'): Statement {
  const type = resourceKind(p);
  const paths = [...p.remainder().matchAll(/"([^"]*)"|'([^']*)'|\S+/g)].map(
    ([bare, double, single]) => double ?? single ?? bare,
  );
  if (kind === 'addResources' && paths.length === 0) p.unexpected('a path');
  return { kind, type, paths };
}
