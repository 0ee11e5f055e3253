import type { Expression, Name } from '../ast/expression.js';
import { type Token, tokenize } from '../lexer.js';
import { atName, RESERVED_WORDS } from './keywords.js';
import type { Parser } from './parser.js';

function unquote({ kind, text }: Token): string {
  const quote = text.charAt(0);
  return kind === 'quoted' ? text.slice(1, -1).replaceAll(quote + quote, quote) : text;
}

/** A word or a quoted name, whatever the word: for the places where keywords are names too. */
export function plainIdentifier(p: Parser): string {
  if (!atName(p)) p.unexpected('a name');
  const token = p.next();
  if (token.kind === 'word' && /\W/.test(token.text)) {
    p.fail('INVALID_IDENTIFIER', `The name ${token.text} must be written in back-quotes`, token.start);
  }
  return unquote(token);
}

/** The value of string literals joined with `||` or `concat`. */
function constantText(value: Expression): string | undefined {
  if (value.kind === 'literal') return typeof value.value === 'string' ? value.value : undefined;
  if ((value.kind !== 'operator' && value.kind !== 'call') || String(value.name).toLowerCase() !== 'concat') {
    return undefined;
  }
  const parts = value.args.map(constantText);
  return parts.includes(undefined) ? undefined : parts.join('');
}

export const atIdentifierClause = (p: Parser): boolean => p.at('IDENTIFIER', '(') && p.key(2) !== ')';

function identifierClause(p: Parser): Name {
  const start = p.next().start;
  const argument = p.parenthesized(() => p.expression());
  if (p.inScript) return ['pending'];
  const text =
    constantText(argument) ??
    p.options.identifier?.(argument) ??
    p.fail('NOT_A_CONSTANT_STRING.NOT_CONSTANT', 'IDENTIFIER needs a constant string here', start);
  const tokens = tokenize(text, p.options.doubleQuotedIdentifiers).slice(0, -1);
  if (tokens.length === 0) p.fail('PARSE_EMPTY_STATEMENT', 'Syntax error: IDENTIFIER was given no name', start);
  const isPart = ({ kind }: Token): boolean => kind === 'word' || kind === 'quoted';
  if (tokens.length % 2 === 0 || !tokens.every((token, i) => (i % 2 ? token.key === '.' : isPart(token)))) {
    p.fail('PARSE_SYNTAX_ERROR', `Syntax error: '${text}' is not a name`, start);
  }
  return tokens.filter(isPart).map(unquote);
}

/** One part of a name; several when it is `IDENTIFIER('a.b')`. */
export function nameParts(p: Parser): Name {
  if (atIdentifierClause(p)) return identifierClause(p);
  if (p.options.enforceReservedKeywords && RESERVED_WORDS.has(p.key())) p.unexpected('a name that is not reserved');
  return [plainIdentifier(p)];
}

export function identifier(p: Parser): string {
  const start = p.offset;
  const [first = '', ...rest] = nameParts(p);
  if (rest.length > 0) p.fail('IDENTIFIER_TOO_MANY_NAME_PARTS', 'This name must have a single part', start);
  return first;
}

/** `my-table` is a common slip, which deserves better than a syntax error. */
function refuseHyphen(p: Parser, start: number): void {
  if (!p.at('-') || !atName(p, 1)) return;
  while (p.at('-') && atName(p, 1)) {
    p.next();
    p.next();
  }
  p.fail('INVALID_IDENTIFIER', `The name ${p.textSince(start)} must be written in back-quotes`, start);
}

/** An identifier where no expression could stand. */
export function declaredName(p: Parser): string {
  const start = p.offset;
  const name = identifier(p);
  refuseHyphen(p, start);
  return name;
}

export function qualifiedName(p: Parser): Name {
  const start = p.offset;
  const parts = [...nameParts(p)];
  while (p.accept('.')) parts.push(...nameParts(p));
  refuseHyphen(p, start);
  return parts;
}

export const identifierList = (p: Parser): string[] => p.parenthesizedList(declaredName);

/** The first name that comes twice, ignoring case. */
export function repeatedName(names: readonly string[]): string | undefined {
  const seen = new Set<string>();
  return names.find((name) => seen.size === seen.add(name.toLowerCase()).size);
}
