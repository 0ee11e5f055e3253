import { BASIC_AGGREGATES } from './aggregate/basic.js';
import { BITMAPS } from './aggregate/bitmaps.js';
import { COLLECTORS } from './aggregate/collect.js';
import { ESTIMATES } from './aggregate/estimates.js';
import { PERCENTILES } from './aggregate/percentiles.js';
import { STATISTICS } from './aggregate/statistics.js';
import { SUMS } from './aggregate/sums.js';
import { VECTOR_AGGREGATES } from './aggregate/vectors.js';
import { CASTS } from './cast/functions.js';
import { COLLATION_FUNCTIONS } from './collation/index.js';
import { ACCESSORS } from './collection/access.js';
import { ARRAYS } from './collection/array.js';
import { CONSTRUCTORS } from './collection/construct.js';
import { HIGHER_ORDER } from './collection/higher-order.js';
import { MAPS } from './collection/map.js';
import { SEQUENCE } from './collection/sequence.js';
import { SETS } from './collection/sets.js';
import { VECTORS } from './collection/vector.js';
import { CONDITIONAL } from './conditional/branches.js';
import { CSV_FUNCTIONS } from './csv/functions.js';
import { CALENDAR_FUNCTIONS } from './datetime/calendar.js';
import { DATETIME_CONSTRUCTORS } from './datetime/constructors.js';
import { CONVERSIONS } from './datetime/conversion.js';
import { FIELD_FUNCTIONS } from './datetime/fields.js';
import { INSTANT_FUNCTIONS } from './datetime/instants.js';
import { TIME_WINDOWS } from './datetime/time-windows.js';
import { TRUNCATIONS } from './datetime/truncation.js';
import type { Declaration } from './declaration.js';
import { GENERATORS } from './generator/generators.js';
import { HASHES } from './hash/hashes.js';
import { JSON_FUNCTIONS } from './json/functions.js';
import { ELEMENTARY } from './math/elementary.js';
import { FORMATTING } from './math/formatting.js';
import { RADIX } from './math/radix.js';
import { RANDOM } from './math/random.js';
import { ROUNDING } from './math/rounding.js';
import { AES } from './misc/aes.js';
import { GENERATED } from './misc/generated.js';
import { SESSION_FUNCTIONS } from './misc/session.js';
import { ARITHMETIC } from './operators/arithmetic.js';
import { BITS } from './operators/bits.js';
import { COMPARISON } from './operators/comparison.js';
import { LOGIC } from './operators/logic.js';
import { REGEX_FUNCTIONS } from './regex/functions.js';
import { RELATIONAL } from './relational.js';
import { BASIC_STRINGS } from './string/basic.js';
import { ENCODINGS } from './string/encoding.js';
import { LIKES } from './string/like.js';
import { PRINTF } from './string/printf.js';
import { SEARCHES } from './string/search.js';
import { SLICES } from './string/slice.js';
import { WORDS } from './string/words.js';
import { URL_FUNCTIONS } from './url/functions.js';
import { VARIANT_CHANGES } from './variant/changes.js';
import { VARIANT_FUNCTIONS } from './variant/functions.js';
import { WINDOW_FUNCTIONS } from './window/functions.js';
import { XML_FUNCTIONS } from './xml/functions.js';
import { XPATH_FUNCTIONS } from './xml/xpath.js';

export const BUILTINS: readonly Declaration[] = [
  ...ARITHMETIC,
  ...COMPARISON,
  ...LOGIC,
  ...BITS,
  ...CONDITIONAL,
  ...CASTS,
  ...ELEMENTARY,
  ...ROUNDING,
  ...RADIX,
  ...FORMATTING,
  ...RANDOM,
  ...BASIC_AGGREGATES,
  ...SUMS,
  ...COLLECTORS,
  ...STATISTICS,
  ...PERCENTILES,
  ...ESTIMATES,
  ...BITMAPS,
  ...VECTOR_AGGREGATES,
  ...WINDOW_FUNCTIONS,
  ...FIELD_FUNCTIONS,
  ...CALENDAR_FUNCTIONS,
  ...TRUNCATIONS,
  ...TIME_WINDOWS,
  ...CONVERSIONS,
  ...INSTANT_FUNCTIONS,
  ...DATETIME_CONSTRUCTORS,
  ...BASIC_STRINGS,
  ...ENCODINGS,
  ...LIKES,
  ...SEARCHES,
  ...SLICES,
  ...WORDS,
  PRINTF,
  ...REGEX_FUNCTIONS,
  ...HASHES,
  ...ACCESSORS,
  ...ARRAYS,
  ...CONSTRUCTORS,
  ...HIGHER_ORDER,
  ...MAPS,
  SEQUENCE,
  ...SETS,
  ...VECTORS,
  ...GENERATORS,
  ...JSON_FUNCTIONS,
  ...CSV_FUNCTIONS,
  ...VARIANT_CHANGES,
  ...VARIANT_FUNCTIONS,
  ...XML_FUNCTIONS,
  ...XPATH_FUNCTIONS,
  ...URL_FUNCTIONS,
  ...AES,
  ...GENERATED,
  ...SESSION_FUNCTIONS,
  ...RELATIONAL,
  ...COLLATION_FUNCTIONS,
];

const BY_NAME = new Map(
  BUILTINS.flatMap((declaration) =>
    [declaration.name, ...(declaration.aliases ?? [])].map((name) => [name, declaration] as const),
  ),
);

/** By name or alias, in lower case. */
export const findBuiltin = (name: string): Declaration | undefined => BY_NAME.get(name);
