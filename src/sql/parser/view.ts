import { collationName } from '../../types/collation.js';
import { UnsupportedError } from '../../types/errors.js';
import type { Name } from '../ast/expression.js';
import type { AlterView, CreateView, SchemaMode, Statement } from '../ast/statement.js';
import { unsetProperties } from './alter-table.js';
import { after, ifNotExists, properties, unorderedClauses } from './clauses.js';
import { provider } from './create-table.js';
import { atName } from './keywords.js';
import { declaredName, qualifiedName } from './names.js';
import type { Parser } from './parser.js';
import { field, optionalComment, writtenCollation } from './types.js';

/** The name of a temporary object, which may only be qualified by `session` or `system.session`. */
export function temporaryName(p: Parser, name: Name, at: number): string {
  if (!/^((system\.)?session)?$/i.test(name.slice(0, -1).join('.'))) {
    p.fail(
      'INVALID_TEMP_OBJ_QUALIFIER',
      `A temporary object belongs to no database, so ${name.join('.')} is wrong`,
      at,
    );
  }
  return name.at(-1) ?? '';
}

const schemaMode = after('WITH SCHEMA', (p): SchemaMode => {
  if (p.accept('TYPE', 'EVOLUTION')) return 'type evolution';
  return p.expectAny('BINDING', 'COMPENSATION', 'EVOLUTION').toLowerCase() as SchemaMode;
});

/** What follows `CREATE TEMPORARY VIEW name`, when the rows come from files. */
export function createFileView(p: Parser, head: { name: string; global: boolean; replace: boolean }): Statement {
  const columns = p.at('(') ? p.parenthesizedList(field) : [];
  const source = provider(p) ?? p.unexpected('USING');
  return {
    kind: 'createFileView',
    ...head,
    columns,
    provider: source,
    options: p.accept('OPTIONS') ? properties(p) : {},
  };
}

export function createView(p: Parser, scope: CreateView['scope'], replace: boolean): Statement {
  const at = p.offset;
  const ignore = ifNotExists(p);
  const written = qualifiedName(p);
  const temporary = scope === 'permanent' ? undefined : temporaryName(p, written, at);
  if (ignore && replace) {
    p.fail('CREATE_VIEW_WITH_IF_NOT_EXISTS_AND_REPLACE', 'A view takes OR REPLACE or IF NOT EXISTS, not both', at);
  }
  if (ignore && temporary !== undefined) p.invalid('A temporary view takes no IF NOT EXISTS', at);
  if (temporary !== undefined && p.key(p.at('(') ? p.pastParentheses(0) : 0) === 'USING') {
    return createFileView(p, { name: temporary, global: scope === 'global', replace });
  }
  const columns = p.at('(') ? p.parenthesizedList(() => ({ name: declaredName(p), comment: optionalComment(p) })) : [];
  const clauses = unorderedClauses(p, {
    comment: optionalComment,
    schemaMode,
    properties: after('TBLPROPERTIES', properties),
    collation: after('DEFAULT COLLATION', () => collationName(writtenCollation(p))),
  });
  if (p.at('PARTITIONED')) throw new UnsupportedError('partitioned views');
  if (p.at('WITH', 'METRICS')) throw new UnsupportedError('metric views');
  if (temporary !== undefined && clauses.properties) p.invalid('A temporary view takes no TBLPROPERTIES', at);
  if (temporary !== undefined && clauses.schemaMode) {
    p.fail('UNSUPPORTED_FEATURE.TEMPORARY_VIEW_WITH_SCHEMA_BINDING_MODE', 'A temporary view takes no WITH SCHEMA', at);
  }
  p.expect('AS');
  return {
    kind: 'createView',
    name: temporary === undefined ? written : [temporary],
    scope,
    ifExists: replace ? 'replace' : ignore ? 'ignore' : 'error',
    columns,
    comment: clauses.comment,
    schemaMode: clauses.schemaMode,
    collation: clauses.collation,
    properties: clauses.properties ?? {},
    query: p.sourced(() => p.query()),
  };
}

function viewAlteration(p: Parser): AlterView['action'] {
  if (p.accept('RENAME', 'TO')) return { kind: 'rename', to: qualifiedName(p) };
  if (p.accept('SET', 'TBLPROPERTIES')) return { kind: 'setProperties', properties: properties(p) };
  if (p.accept('UNSET')) return unsetProperties(p);
  if ((p.at('ADD') || p.at('DROP')) && atName(p, 1)) throw new UnsupportedError('partitioned views');
  const mode = schemaMode(p);
  if (mode) return { kind: 'setSchemaMode', mode };
  p.accept('AS');
  return { kind: 'setQuery', query: p.sourced(() => p.query()) };
}

export const alterView = (p: Parser): Statement => ({
  kind: 'alterView',
  name: qualifiedName(p),
  action: viewAlteration(p),
});
