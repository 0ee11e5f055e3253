// Clauses that several statements share.

import { UnsupportedError } from '../../types/errors.js';
import { intervalLiteralText } from '../../types/interval-text.js';
import type { RowFormat } from '../ast/query.js';
import type { FileFormat, PartitionSpec, Properties } from '../ast/statement.js';
import { atString, singleString, stringLiteral } from './literals.js';
import { identifier, qualifiedName, repeatedName } from './names.js';
import type { Parser } from './parser.js';

export const ifExists = (p: Parser): boolean => p.accept('IF', 'EXISTS');

export const ifNotExists = (p: Parser): boolean => p.accept('IF', 'NOT', 'EXISTS');

export const propertyKey = (p: Parser): string => (atString(p) ? singleString(p) : qualifiedName(p).join('.'));

/** A literal as the text that a property or a partition keeps. */
function constantText(p: Parser): string | null {
  if (atString(p)) return stringLiteral(p);
  const { node, text } = p.sourced(() => p.expression());
  if (node.kind === 'datetime') return node.text;
  if (node.kind !== 'literal') return p.fail('PARSE_SYNTAX_ERROR', 'Syntax error: expected a literal', node.at);
  const { value, type } = node;
  if (value === null) return null;
  if (typeof value === 'boolean' || typeof value === 'string') return String(value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString();
  return 'start' in type ? intervalLiteralText(value, type) : text.replace(/\s|(?:BD|[LSYDF])$/gi, '');
}

export function properties(p: Parser): Properties {
  const at = p.offset;
  const entries = new Map<string, string>();
  p.parenthesizedList(() => {
    const key = propertyKey(p);
    const value = p.accept('=') || !(p.at(',') || p.at(')')) ? constantText(p) : null;
    if (value === null) p.invalid(`The key '${key}' needs a value`, at);
    if (entries.has(key)) p.fail('DUPLICATE_KEY', `The key '${key}' is given twice`, at);
    entries.set(key, value);
  });
  return Object.fromEntries(entries);
}

export function partitionSpec(p: Parser): PartitionSpec {
  const at = p.offset;
  p.expect('PARTITION');
  const spec = p.parenthesizedList(() => {
    const column = identifier(p);
    if (!p.acceptAny('=', '==')) return { column };
    if (p.at('DEFAULT')) p.fail('REF_DEFAULT_VALUE_IS_NOT_ALLOWED_IN_PARTITION', 'A partition value cannot be DEFAULT');
    return { column, value: constantText(p) };
  });
  const repeated = repeatedName(spec.map(({ column }) => column));
  if (repeated !== undefined) p.fail('DUPLICATE_KEY', `The partition column ${repeated} is given twice`, at);
  return spec;
}

export const optionalPartition = (p: Parser): PartitionSpec | undefined =>
  p.at('PARTITION', '(') ? partitionSpec(p) : undefined;

/** A partition in which every column that is named has a value. */
export function staticPartition(p: Parser): PartitionSpec {
  const at = p.offset;
  const spec = partitionSpec(p);
  const open = spec.find(({ value }) => value === undefined);
  if (open) p.fail('INVALID_SQL_SYNTAX.EMPTY_PARTITION_VALUE', `The partition column ${open.column} needs a value`, at);
  return spec;
}

export const optionalStaticPartition = (p: Parser): PartitionSpec | undefined =>
  p.at('PARTITION', '(') ? staticPartition(p) : undefined;

/** In the order they must come. `colelction` is how Hive spells it. */
const DELIMITERS = [
  { clause: ['FIELDS', 'TERMINATED', 'BY'], keys: ['field.delim', 'serialization.format'] },
  { clause: ['ESCAPED', 'BY'], keys: ['escape.delim'] },
  { clause: ['COLLECTION', 'ITEMS', 'TERMINATED', 'BY'], keys: ['colelction.delim'] },
  { clause: ['MAP', 'KEYS', 'TERMINATED', 'BY'], keys: ['mapkey.delim'] },
  { clause: ['LINES', 'TERMINATED', 'BY'], keys: ['line.delim'] },
  { clause: ['NULL', 'DEFINED', 'AS'], keys: ['serialization.null.format'] },
];

export function rowFormat(p: Parser): RowFormat | undefined {
  const at = p.offset;
  if (!p.accept('ROW', 'FORMAT')) return undefined;
  if (p.expectAny('DELIMITED', 'SERDE') === 'SERDE') {
    return { serde: stringLiteral(p), properties: p.accept('WITH', 'SERDEPROPERTIES') ? properties(p) : {} };
  }
  const found: Record<string, string> = {};
  for (const { clause, keys } of DELIMITERS) {
    if (!p.accept(...clause)) continue;
    const value = stringLiteral(p);
    for (const key of keys) found[key] = value;
  }
  if ((found['line.delim'] ?? '\n') !== '\n') {
    p.fail('INVALID_SQL_SYNTAX.UNSUPPORTED_ROW_FORMAT_LINES_TERMINATED_BY', "Lines can only end with '\\n'", at);
  }
  return { properties: found };
}

export function fileFormat(p: Parser): FileFormat {
  if (!p.accept('INPUTFORMAT')) return { kind: 'named', name: identifier(p) };
  const inputFormat = stringLiteral(p);
  p.expect('OUTPUTFORMAT');
  return { kind: 'classes', inputFormat, outputFormat: stringLiteral(p) };
}

export function storedAs(p: Parser): FileFormat | undefined {
  if (p.at('STORED', 'BY')) throw new UnsupportedError("Hive's storage handlers (STORED BY)");
  return p.accept('STORED', 'AS') ? fileFormat(p) : undefined;
}

/** Clauses that come in any order, each at most once. A rule returns undefined when its clause is not next. */
export function unorderedClauses<T extends object>(
  p: Parser,
  rules: { readonly [K in keyof T]: (p: Parser) => T[K] | undefined },
  duplicateClass = 'DUPLICATE_CLAUSES',
): Partial<T> {
  const found: Partial<T> = {};
  const takeOne = (name: keyof T): boolean => {
    const { start, key } = p.peek();
    const value = rules[name](p);
    if (value === undefined) return false;
    if (name in found) p.fail(duplicateClass, `This ${key} clause repeats an earlier one`, start);
    found[name] = value;
    return true;
  };
  const names = Object.keys(rules) as (keyof T)[];
  while (names.some(takeOne));
  return found;
}

/** The rule for a clause that starts with these words. */
export const after =
  <T>(keywords: string, rule: (p: Parser) => T) =>
  (p: Parser): T | undefined =>
    p.accept(...keywords.split(' ')) ? rule(p) : undefined;
