import { ACCESSORS } from './collection/access.js';
import { ARRAYS } from './collection/array.js';
import { CONSTRUCTORS } from './collection/construct.js';
import { HIGHER_ORDER } from './collection/higher-order.js';
import { MAPS } from './collection/map.js';
import { SEQUENCE } from './collection/sequence.js';
import { SETS } from './collection/sets.js';
import { VECTORS } from './collection/vector.js';
import { CSV_FUNCTIONS } from './csv/functions.js';
import type { Declaration } from './declaration.js';
import { GENERATORS } from './generator/generators.js';
import { HASHES } from './hash/hashes.js';
import { JSON_FUNCTIONS } from './json/functions.js';
import { AES } from './misc/aes.js';
import { GENERATED } from './misc/generated.js';
import { SESSION_FUNCTIONS } from './misc/session.js';
import { REGEX_FUNCTIONS } from './regex/functions.js';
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
import { XML_FUNCTIONS } from './xml/functions.js';
import { XPATH_FUNCTIONS } from './xml/xpath.js';

/** The functions on strings, collections and documents, and those on the session. */
export const TEXT: Declaration[] = [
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
];
