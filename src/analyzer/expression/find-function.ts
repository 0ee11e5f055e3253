import { REFUSED_FUNCTIONS } from '../../functions/misc/refused.js';
import { findBuiltin } from '../../functions/registry.js';
import type { Name } from '../../sql/ast/expression.js';
import { at, SkepError, UnsupportedError } from '../../types/errors.js';
import { quoteParts } from '../../types/type-names.js';
import type { Context } from '../context.js';
import type { UserFunction } from '../host.js';
import { CATALOG, storedName } from '../names.js';

/** `label` is the name Spark prints: plain for built-in and temporary functions, qualified for stored ones. */
export type FoundFunction = UserFunction & { readonly label: string };

const readsData = (fn: UserFunction): boolean | undefined => fn.kind === 'sql' && fn.readsData;

export function findFunction(name: Name, context: Context, errorClass = 'UNRESOLVED_ROUTINE'): FoundFunction {
  const { host, lookups, dependencies } = context.analysis;
  const direct = context.expanding.length === 0;
  const word = at(name, name.length - 1).toLowerCase();
  const space = name
    .slice(0, -1)
    .join('.')
    .toLowerCase()
    .replace(/^system\./, '');

  if (space === '' || space === 'builtin') {
    const declaration = findBuiltin(word);
    if (declaration) return { kind: 'declared', declaration, label: word };
  }
  const temporary = (space === '' || space === 'session') && !context.stored ? host.temporaryFunction(word) : undefined;
  if (temporary) {
    dependencies.push({ kind: 'temporaryFunction', name: word, direct, readsData: readsData(temporary) });
    return { ...temporary, label: word };
  }
  const target = storedName(name, context.env.database);
  const stored = target && lookups.storedFunction(target.database, target.name);
  if (stored) {
    dependencies.push({ kind: 'function', ...target, direct, readsData: readsData(stored) });
    return { ...stored, label: `${CATALOG}.${target.database}.${target.name}` };
  }
  if (!target && space !== 'builtin' && space !== 'session') {
    const detail = `${quoteParts(name)} names no function of ${CATALOG}, the only catalog.`;
    throw new SkepError('REQUIRES_SINGLE_PART_NAMESPACE', detail);
  }
  const refused = space === '' && REFUSED_FUNCTIONS.get(word);
  if (refused) throw new UnsupportedError(`the function ${word} (${refused})`);
  throw new SkepError(
    errorClass,
    `No function is named ${quoteParts(name)}, built in or in the database \`${target?.database ?? space}\`.`,
  );
}
