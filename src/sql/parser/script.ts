// BEGIN … END and its control flow.
import { UnsupportedError } from '../../types/errors.js';
import type { Block, Choice, Handler, Jump, Step } from '../ast/script.js';
import type { Statement } from '../ast/statement.js';
import { atName, words } from './keywords.js';
import { declaredName } from './names.js';
import type { Parser } from './parser.js';
import { atCondition, atHandler, conditionDeclaration, handlerConditions } from './script-conditions.js';
import { setVariables } from './session.js';

/** What surrounds a step. */
interface Place {
  readonly statement: (p: Parser) => Statement;
  /** The labels that a jump may name, and whether each is a loop's. */
  readonly labels: ReadonlyMap<string, boolean>;
  /** The labels and the names of FOR rows, which all qualify variables. */
  readonly qualifiers: readonly string[];
  readonly conditions: ReadonlySet<string>;
}

const BODY_ENDS = words('END ELSE ELSEIF WHEN UNTIL');

const expressionText = (p: Parser): string => p.sourced(() => p.expression()).text;

function qualifier(p: Parser, place: Place): string {
  const at = p.offset;
  const name = declaredName(p).toLowerCase();
  if (p.at('.')) p.fail('INVALID_LABEL_USAGE.QUALIFIED_LABEL_NAME', 'A label has a single part', at);
  if (/^(builtin|session|sys.*)$/.test(name)) {
    p.fail('LABEL_OR_FOR_VARIABLE_NAME_FORBIDDEN', `The name ${name} is reserved`, at);
  }
  if (place.qualifiers.includes(name)) {
    p.fail('LABEL_OR_FOR_VARIABLE_ALREADY_EXISTS', `An enclosing block or loop is already called ${name}`, at);
  }
  return name;
}

function endLabel(p: Parser, label: string | undefined): void {
  if (!atName(p)) return;
  const at = p.offset;
  const name = declaredName(p).toLowerCase();
  if (label === undefined) p.fail('END_LABEL_WITHOUT_BEGIN_LABEL', `Nothing began with the label ${name}`, at);
  if (name !== label) p.fail('LABELS_MISMATCH', `What began as ${label} cannot end as ${name}`, at);
}

function terminated<T>(p: Parser, item: T): T {
  p.expect(';');
  return item;
}

/** The body of a branch or a loop, which has at least one step and declares nothing. */
function steps(p: Parser, place: Place): Step[] {
  const found: Step[] = [];
  do found.push(terminated(p, step(p, place, 'NOT_ALLOWED_IN_SCOPE')));
  while (!BODY_ENDS.has(p.key()) || p.key(1) === ':');
  return found;
}

function simple(p: Parser, place: Place): Step {
  // In a script, SET assigns variables.
  if (p.accept('SET')) return { kind: 'statement', text: `SET VAR ${p.sourced(setVariables).text}` };
  const { node, text } = p.sourced(place.statement);
  if (node.kind === 'dropVariable') {
    const detail = 'A script can only drop a variable through EXECUTE IMMEDIATE';
    p.fail('UNSUPPORTED_FEATURE.SQL_SCRIPTING_DROP_TEMPORARY_VARIABLE', detail);
  }
  return { kind: 'statement', text };
}

function handler(p: Parser, place: Place, earlier: readonly Handler[]): Handler {
  const conditions = handlerConditions(p, place.conditions, earlier);
  // A handler cannot jump out of itself.
  const inside = { ...place, labels: new Map() };
  return {
    conditions,
    body: p.at('BEGIN') || p.key(1) === ':' ? step(p, inside, 'ONLY_AT_BEGINNING') : simple(p, inside),
  };
}

function block(p: Parser, outside: Place, label: string | undefined): Block {
  if (p.at('ATOMIC')) throw new UnsupportedError('transactions (BEGIN ATOMIC)');
  p.accept('NOT', 'ATOMIC');
  const [declarations, handlers, body]: [Step[], Handler[], Step[]] = [[], [], []];
  const own = new Set<string>();
  while (p.at('DECLARE') && !atHandler(p)) {
    if (atCondition(p)) own.add(conditionDeclaration(p, own));
    else declarations.push(simple(p, outside));
    p.expect(';');
  }
  const place = { ...outside, conditions: new Set([...outside.conditions, ...own]) };
  while (atHandler(p)) handlers.push(terminated(p, handler(p, place, handlers)));
  while (!p.accept('END')) body.push(terminated(p, step(p, place, 'ONLY_AT_BEGINNING')));
  return { kind: 'block', label, declarations, handlers, body };
}

function choice(p: Parser, place: Place, keyword: 'IF' | 'CASE'): Choice {
  const subject = keyword === 'CASE' && !p.at('WHEN') ? expressionText(p) : undefined;
  if (keyword === 'CASE') p.expect('WHEN');
  const branches: Choice['branches'][number][] = [];
  do {
    const when = expressionText(p);
    p.expect('THEN');
    branches.push({ when, body: steps(p, place) });
  } while (p.accept(keyword === 'IF' ? 'ELSEIF' : 'WHEN'));
  const otherwise = p.accept('ELSE') ? steps(p, place) : [];
  p.expect('END', keyword);
  return { kind: 'choice', subject, branches, otherwise };
}

function loop(p: Parser, place: Place, keyword: string, label: string | undefined): Step {
  if (keyword === 'FOR') {
    const name = p.key(1) === 'AS' ? qualifier(p, place) : undefined;
    if (name !== undefined) p.next();
    const query = p.until('DO', () => p.sourced(() => p.query()).text);
    p.expect('DO');
    const inside = name === undefined ? place : { ...place, qualifiers: [...place.qualifiers, name] };
    return { kind: 'for', label, name, query, body: steps(p, inside) };
  }
  const condition = keyword === 'WHILE' ? expressionText(p) : undefined;
  if (keyword === 'WHILE') p.expect('DO');
  const body = steps(p, place);
  if (keyword !== 'REPEAT') return { kind: 'loop', label, while: condition, body };
  p.expect('UNTIL');
  return { kind: 'loop', label, until: expressionText(p), body };
}

function labelled(p: Parser, outside: Place, label: string | undefined): Step {
  const keyword = p.expectAny('BEGIN', 'WHILE', 'REPEAT', 'LOOP', 'FOR');
  const place =
    label === undefined
      ? outside
      : {
          ...outside,
          labels: new Map(outside.labels).set(label, keyword !== 'BEGIN'),
          qualifiers: [...outside.qualifiers, label],
        };
  const result = keyword === 'BEGIN' ? block(p, place, label) : loop(p, place, keyword, label);
  if (keyword !== 'BEGIN') p.expect('END', keyword);
  endLabel(p, label);
  return result;
}

function jump(p: Parser, { labels }: Place, kind: Jump['kind']): Jump {
  const at = p.offset;
  const label = declaredName(p).toLowerCase();
  if (!labels.has(label)) p.fail('INVALID_LABEL_USAGE.DOES_NOT_EXIST', `Nothing around here is called ${label}`, at);
  if (kind === 'iterate' && !labels.get(label)) {
    p.fail('INVALID_LABEL_USAGE.ITERATE_IN_COMPOUND', `${label} is a block, and ITERATE needs a loop`, at);
  }
  return { kind, label };
}

const LABELLED = words('BEGIN WHILE REPEAT LOOP FOR');

/** `misplaced` is the sub-class of the error for a declaration, since none belongs among the steps. */
function step(p: Parser, place: Place, misplaced: 'ONLY_AT_BEGINNING' | 'NOT_ALLOWED_IN_SCOPE'): Step {
  return p.nested(() => {
    if (atName(p) && (p.key(1) === ':' || (p.key(1) === '.' && p.key(3) === ':')) && !p.at('SELECT')) {
      const label = qualifier(p, place);
      p.expect(':');
      return labelled(p, place, label);
    }
    if (LABELLED.has(p.key())) return labelled(p, place, undefined);
    if (p.at('DECLARE')) {
      const errorClass = atHandler(p)
        ? 'INVALID_HANDLER_DECLARATION.WRONG_PLACE_OF_DECLARATION'
        : `${atCondition(p) ? 'INVALID_ERROR_CONDITION_DECLARATION' : 'INVALID_VARIABLE_DECLARATION'}.${misplaced}`;
      p.fail(errorClass, 'A block starts with its variables and conditions, and then its handlers');
    }
    const keyword = p.acceptAny('IF', 'CASE', 'LEAVE', 'ITERATE');
    if (keyword === 'IF' || keyword === 'CASE') return choice(p, place, keyword);
    return keyword ? jump(p, place, keyword === 'LEAVE' ? 'leave' : 'iterate') : simple(p, place);
  });
}

/** What follows the first BEGIN. */
export function script(p: Parser, statement: Place['statement']): Statement {
  if (p.atEnd() || p.at('TRANSACTION')) throw new UnsupportedError('transactions (BEGIN)');
  p.inScript = true;
  return {
    kind: 'script',
    block: block(p, { statement, labels: new Map(), qualifiers: [], conditions: new Set() }, undefined),
  };
}
