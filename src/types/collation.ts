// Collations, by the names Spark gives them. A string type with none compares by its bytes.
import { childTypes, containsType, type DataType, mapLeafTypes, STRING } from './data-type.js';
import { SkepError, UnsupportedError } from './errors.js';

export const BINARY_COLLATION = 'UTF8_BINARY';

/** What columns of two collations give when they are joined. It can be shown, but not compared. */
export const INDETERMINATE = 'null';

export interface Collation {
  /** `UTF8_BINARY`, `UTF8_LCASE`, `UNICODE` or a language. */
  readonly base: string;
  readonly ignoresCase: boolean;
  readonly ignoresAccents: boolean;
  readonly ignoresTrailingSpaces: boolean;
}

export const isIcu = ({ base }: Collation): boolean => !base.startsWith('UTF8_');

export function parseCollation(name: string): Collation {
  const [, base = '', region, suffixes = ''] =
    /^(UTF8_BINARY|UTF8_LCASE|UNICODE|[A-Z]{2,3})((?:_[A-Z]{3,4}){1,2})?((?:_(?:[CA][IS]|RTRIM))*)$/.exec(
      name.toUpperCase(),
    ) ?? [];
  const flags = suffixes.split('_').slice(1);
  const isLanguage = base.length <= 3;
  const isValid =
    base !== '' &&
    new Set(flags.map((flag) => flag[0])).size === flags.length &&
    (isLanguage ? Intl.Collator.supportedLocalesOf(base).length > 0 : region === undefined) &&
    (!base.startsWith('UTF8_') || /^(_RTRIM)?$/.test(suffixes));
  if (!isValid) throw new SkepError('COLLATION_INVALID_NAME', `There is no collation ${name}.`);
  if (region) throw new UnsupportedError(`collations of a country or a script (${name})`);
  return {
    base: isLanguage ? base.toLowerCase() : base,
    ignoresCase: flags.includes('CI'),
    ignoresAccents: flags.includes('AI'),
    ignoresTrailingSpaces: flags.includes('RTRIM'),
  };
}

/** The one spelling of a name: `SR_AI_CI` is `sr_CI_AI`. */
export function collationName(written: string): string {
  const { base, ignoresCase, ignoresAccents, ignoresTrailingSpaces } = parseCollation(written);
  return [base, ignoresCase && 'CI', ignoresAccents && 'AI', ignoresTrailingSpaces && 'RTRIM']
    .filter(Boolean)
    .join('_');
}

export const isCollated = (type: DataType): boolean =>
  containsType(type, (part) => part.kind === 'string' && part.collation !== undefined);

/** That of each string in a type, in order. */
export const collationsOf = (type: DataType): string[] =>
  type.kind === 'string' ? [type.collation ?? BINARY_COLLATION] : childTypes(type).flatMap(collationsOf);

export const withCollation = (type: DataType, collation: string): DataType =>
  mapLeafTypes(type, (leaf) => {
    if (leaf.kind !== 'string') return leaf;
    return collation === BINARY_COLLATION ? STRING : { kind: 'string', collation };
  });

/** Whether values of these types could not meet in one column. */
export const collationsDiffer = (types: readonly DataType[]): boolean =>
  types.some(isCollated) && new Set(types.map((type) => collationsOf(type).join()).filter(Boolean)).size > 1;
