import { type Field, STRING } from '../../types/data-type.js';
import { UnsupportedError } from '../../types/errors.js';
import type { Expression } from '../ast/expression.js';
import type { GroupBy, GroupElement, Query, Select, Transform } from '../ast/query.js';
import { quantifier } from './call.js';
import { rowFormat } from './clauses.js';
import { expressionList, selectItems } from './items.js';
import { atClause, atName, atOperand, atQuery } from './keywords.js';
import { stringLiteral } from './literals.js';
import { declaredName, plainIdentifier } from './names.js';
import type { Parser } from './parser.js';
import { fromClause } from './relation.js';
import { lateralView } from './reshape.js';
import { dataType } from './types.js';
import { windowClause } from './window.js';

function hints(p: Parser): Select['hints'] {
  const found: { name: string; args: Expression[] }[] = [];
  while (p.accept('/*+')) {
    do {
      const name = plainIdentifier(p);
      found.push({ name, args: p.at('(') ? p.parenthesized(() => (p.at(')') ? [] : expressionList(p))) : [] });
      p.accept(',');
    } while (!p.accept('*/'));
  }
  return found.length > 0 ? found : undefined;
}

export function selectClause(p: Parser): Select {
  p.expect('SELECT');
  return { kind: 'select', hints: hints(p), distinct: quantifier(p) === 'DISTINCT', items: selectItems(p) };
}

export const atGroupingAnalytics = (p: Parser): boolean =>
  p.at('ROLLUP', '(') || p.at('CUBE', '(') || p.at('GROUPING', 'SETS', '(');

/** `(a, b)`, `()` or one expression, which may itself start with a parenthesis. */
function groupingSet(p: Parser): GroupElement {
  const after = p.key(p.pastParentheses(0));
  const isSet = p.at('(') && !atQuery(p, 1) && (after === ',' || after === ')');
  return { kind: 'keys', keys: isSet ? p.parenthesized(() => (p.at(')') ? [] : expressionList(p))) : [p.expression()] };
}

function groupingAnalytics(p: Parser): GroupElement {
  const at = p.offset;
  if (p.accept('GROUPING', 'SETS')) {
    const element = (): GroupElement => (atGroupingAnalytics(p) ? p.nested(groupingAnalytics) : groupingSet(p));
    return { kind: 'sets', elements: p.parenthesizedList(element) };
  }
  const { key } = p.next();
  const elements = p.parenthesizedList(groupingSet);
  if (elements.some((set) => set.kind === 'keys' && set.keys.length === 0)) p.invalid(`${key} takes no empty set`, at);
  return { kind: key === 'CUBE' ? 'cube' : 'rollup', elements };
}

export function groupByClause(p: Parser): GroupBy | undefined {
  if (!p.accept('GROUP', 'BY')) return undefined;
  const elements = p.list<GroupElement>(() =>
    atGroupingAnalytics(p) ? groupingAnalytics(p) : { kind: 'keys', keys: [p.expression()] },
  );
  if (elements.some(({ kind }) => kind !== 'keys')) return { elements };
  if (p.accept('WITH', 'ROLLUP')) return { elements: [{ kind: 'rollup', elements }] };
  if (p.accept('WITH', 'CUBE')) return { elements: [{ kind: 'cube', elements }] };
  if (!p.at('GROUPING', 'SETS')) return { elements };
  const listed = elements.flatMap((element) => (element.kind === 'keys' ? element.keys : []));
  return { elements: [groupingAnalytics(p)], listed };
}

function scriptColumns(p: Parser): Field[] {
  const column = (): Field => ({
    name: declaredName(p),
    type: atName(p) && !atClause(p) && !p.at('ROW', 'FORMAT') && !p.at('RECORDREADER') ? dataType(p) : STRING,
  });
  return p.at('(') ? p.parenthesizedList(column) : p.list(column);
}

/** `SELECT transform(…)` alone is the function on arrays. */
function atScript(p: Parser): boolean {
  if (p.at('MAP') || p.at('REDUCE')) return true;
  return p.at('SELECT', 'TRANSFORM', '(') && ['USING', 'ROW', 'RECORDWRITER'].includes(p.key(p.pastParentheses(2)));
}

function scriptArguments(p: Parser): Expression[] {
  if (quantifier(p)) p.fail('UNSUPPORTED_FEATURE.TRANSFORM_DISTINCT_ALL', 'TRANSFORM takes neither DISTINCT nor ALL');
  return expressionList(p);
}

function refuseRecordClass(p: Parser): void {
  if (p.at('RECORDWRITER') || p.at('RECORDREADER')) throw new UnsupportedError(`${p.key()} classes`);
}

function scriptClause(p: Parser): Transform {
  const inParentheses = p.accept('SELECT');
  p.next();
  const args = inParentheses ? p.parenthesized(scriptArguments) : scriptArguments(p);
  const inputFormat = rowFormat(p);
  refuseRecordClass(p);
  p.expect('USING');
  const script = stringLiteral(p);
  const columns = p.accept('AS') ? scriptColumns(p) : undefined;
  const outputFormat = rowFormat(p);
  refuseRecordClass(p);
  const input: Select = { kind: 'select', items: args.map((value) => ({ value, aliases: [] })) };
  return { kind: 'transform', input, script, columns, inputFormat, outputFormat };
}

/** `SELECT a, FROM t` reads as the column `FROM` with the alias `t`. */
function refuseTrailingComma(p: Parser, { items }: Select): void {
  const last = items.at(-1);
  if (last?.value.kind !== 'column' || last.value.backquoted || last.aliases.length === 0 || items.length < 2) return;
  if (last.value.name.join().toUpperCase() === 'FROM') {
    p.fail('TRAILING_COMMA_IN_SELECT', 'There is a comma too many before FROM', last.value.at);
  }
}

export const atSelect = (p: Parser): boolean => p.at('SELECT') || ((p.at('MAP') || p.at('REDUCE')) && atOperand(p, 1));

/** A SELECT or a TRANSFORM up to ORDER BY. `source` is a FROM clause that came first. */
export function querySpecification(p: Parser, source?: Query): Query {
  const at = p.offset;
  const head = atScript(p) ? scriptClause(p) : selectClause(p);
  const projection = head.kind === 'select' ? head : head.input;
  let from = source ?? (p.at('FROM') ? fromClause(p) : undefined);
  if (!from) refuseTrailingComma(p, projection);
  while (p.at('LATERAL', 'VIEW')) from = lateralView(p, from);
  const select = {
    ...projection,
    from,
    where: p.accept('WHERE') ? p.expression() : undefined,
    groupBy: groupByClause(p),
    having: p.accept('HAVING') ? p.expression() : undefined,
    windows: windowClause(p),
    qualify: p.accept('QUALIFY') ? p.expression() : undefined,
    at,
  };
  return head.kind === 'select' ? select : { ...head, input: select, at };
}
