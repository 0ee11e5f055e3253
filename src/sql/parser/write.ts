// INSERT, LOAD DATA, UPDATE, DELETE and MERGE.
import { UnsupportedError } from '../../types/errors.js';
import type { Expression, Name } from '../ast/expression.js';
import type { Query } from '../ast/query.js';
import type { Assignment, Insert, InsertTarget, MergeClause, Statement } from '../ast/statement.js';
import { ifNotExists, optionalPartition, optionalStaticPartition, properties, rowFormat, storedAs } from './clauses.js';
import { checkFormat, provider } from './create-table.js';
import { expressionList } from './items.js';
import { atName, atQuery } from './keywords.js';
import { atString, stringLiteral } from './literals.js';
import { identifierList, qualifiedName } from './names.js';
import type { Parser } from './parser.js';
import { organization, queryAfterFrom, queryBody, under, type WithClause, withClause } from './query.js';
import { fromClause, relationPrimary, tableAlias } from './relation.js';
import { querySpecification } from './select.js';

function directoryTarget(p: Parser, local: boolean): InsertTarget {
  const at = p.offset;
  const written = atString(p) ? stringLiteral(p) : undefined;
  const format = { provider: provider(p), rowFormat: rowFormat(p), storedAs: storedAs(p) };
  checkFormat(p, format, at);
  const entries = Object.entries(p.accept('OPTIONS') ? properties(p) : {});
  const option = entries.find(([key]) => key.toLowerCase() === 'path');
  const path = written ?? option?.[1];
  if (path === undefined || (written !== undefined && option)) {
    p.invalid("Give the directory once: after DIRECTORY, or as the option 'path'", at);
  }
  const options = Object.fromEntries(entries.filter((entry) => entry !== option));
  return { kind: 'directory', path, local, ...format, options };
}

function insertTarget(p: Parser): InsertTarget {
  p.expect('INSERT');
  const overwrite = p.expectAny('INTO', 'OVERWRITE') === 'OVERWRITE';
  if (overwrite && p.accept('LOCAL', 'DIRECTORY')) return directoryTarget(p, true);
  if (overwrite && p.at('DIRECTORY') && (atString(p, 1) || p.key(1) === 'USING') && p.accept('DIRECTORY')) {
    return directoryTarget(p, false);
  }
  if (atName(p, 1)) p.accept('TABLE');
  const name = qualifiedName(p);
  if (p.at('WITH', '(')) throw new UnsupportedError('options on the table of an INSERT');
  const partition = optionalPartition(p) ?? [];
  const at = p.offset;
  const ignore = ifNotExists(p);
  if (ignore && (!overwrite || partition.length === 0 || partition.some(({ value }) => value === undefined))) {
    p.invalid('IF NOT EXISTS needs INSERT OVERWRITE and a value for every partition column', at);
  }
  const byName = p.accept('BY', 'NAME');
  const columns = !byName && p.at('(') && !atQuery(p, 1) ? identifierList(p) : undefined;
  if (p.at('REPLACE')) throw new UnsupportedError('INSERT INTO … REPLACE', 'Use INSERT OVERWRITE, or MERGE INTO.');
  return { kind: 'table', name, overwrite, partition, ifNotExists: ignore, columns, byName };
}

function multiInsert(p: Parser, from: Query, ctes: WithClause | undefined): Insert {
  const writes: { target: InsertTarget; query: Query }[] = [];
  while (p.at('INSERT')) {
    writes.push({ target: insertTarget(p), query: under(ctes, organization(p, querySpecification(p, from))) });
  }
  return { kind: 'insert', writes };
}

function changedTable(p: Parser): { name: Name; alias?: string } {
  const name = qualifiedName(p);
  const at = p.offset;
  const alias = p.at('SET') ? undefined : tableAlias(p);
  if (alias?.columns.length)
    p.fail('COLUMN_ALIASES_NOT_ALLOWED', 'The table that changes cannot rename its columns', at);
  return { name, alias: alias?.name };
}

function assignments(p: Parser): Assignment[] {
  return p.list(() => {
    const column = qualifiedName(p);
    p.expect('=');
    return { column, value: p.expression() };
  });
}

function insertedValues(p: Parser): Assignment[] {
  const at = p.offset;
  const columns = p.parenthesizedList(qualifiedName);
  p.expect('VALUES');
  const values = p.parenthesized(expressionList);
  if (values.length !== columns.length) p.invalid(`${columns.length} columns are given ${values.length} values`, at);
  return values.map((value, i) => ({ column: columns[i] ?? [], value }));
}

function mergeClause(p: Parser): MergeClause {
  const missing = p.accept('NOT');
  p.expect('MATCHED');
  const bySource = missing && p.accept('BY') && p.expectAny('SOURCE', 'TARGET') === 'SOURCE';
  const when = bySource ? 'notMatchedBySource' : missing ? 'notMatched' : 'matched';
  const condition = p.accept('AND') ? p.expression() : undefined;
  p.expect('THEN');
  if (when === 'notMatched') {
    p.expect('INSERT');
    return { when, condition, action: 'insert', assignments: p.accept('*') ? undefined : insertedValues(p) };
  }
  if (p.expectAny('UPDATE', 'DELETE') === 'DELETE') return { when, condition, action: 'delete' };
  p.expect('SET');
  return { when, condition, action: 'update', assignments: !bySource && p.accept('*') ? undefined : assignments(p) };
}

const MERGE_CASES = {
  matched: 'MATCHED',
  notMatched: 'NOT_MATCHED_BY_TARGET',
  notMatchedBySource: 'NOT_MATCHED_BY_SOURCE',
};

function merge(p: Parser, ctes: WithClause | undefined): Statement {
  if (p.at('WITH', 'SCHEMA')) throw new UnsupportedError('MERGE WITH SCHEMA EVOLUTION');
  p.expect('INTO');
  const target = changedTable(p);
  p.expect('USING');
  const source = relationPrimary(p);
  p.expect('ON');
  const on = p.expression();
  const clauses: MergeClause[] = [];
  const covered = new Set<string>();
  while (p.at('WHEN')) {
    const at = p.next().start;
    const clause = mergeClause(p);
    if (covered.has(clause.when)) {
      const detail = 'This clause can never apply, since an earlier one of its kind has no condition';
      p.fail(`NON_LAST_${MERGE_CASES[clause.when]}_CLAUSE_OMIT_CONDITION`, detail, at);
    }
    if (!clause.condition) covered.add(clause.when);
    clauses.push(clause);
  }
  if (clauses.length === 0) p.fail('MERGE_WITHOUT_WHEN', 'MERGE needs at least one WHEN clause');
  return { kind: 'merge', ...target, source, on, clauses, with: ctes };
}

/** The statements that may follow a WITH clause, which can only be told apart after it. */
export function queryOrWrite(p: Parser): Statement {
  const ctes = withClause(p);
  const where = (): Expression | undefined => (p.accept('WHERE') ? p.expression() : undefined);
  if (p.at('INSERT')) return { kind: 'insert', writes: [{ target: insertTarget(p), query: under(ctes, p.query()) }] };
  if (p.accept('MERGE')) return merge(p, ctes);
  if (p.accept('DELETE')) {
    p.expect('FROM');
    return { kind: 'delete', ...changedTable(p), where: where(), with: ctes };
  }
  if (p.accept('UPDATE')) {
    const target = changedTable(p);
    p.expect('SET');
    return { kind: 'update', ...target, assignments: assignments(p), where: where(), with: ctes };
  }
  if (!p.at('FROM')) return { kind: 'query', query: under(ctes, queryBody(p)) };
  const from = fromClause(p);
  return p.at('INSERT') ? multiInsert(p, from, ctes) : { kind: 'query', query: under(ctes, queryAfterFrom(p, from)) };
}

export function loadData(p: Parser): Statement {
  p.expect('DATA');
  const local = p.accept('LOCAL');
  p.expect('INPATH');
  const path = stringLiteral(p);
  const overwrite = p.accept('OVERWRITE');
  p.expect('INTO', 'TABLE');
  return { kind: 'loadData', path, local, overwrite, name: qualifiedName(p), partition: optionalStaticPartition(p) };
}
