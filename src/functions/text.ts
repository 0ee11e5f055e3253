import { ACCESSORS } from './collection/access.js';
import { CONSTRUCTORS } from './collection/construct.js';
import type { Declaration } from './declaration.js';
import { GENERATORS } from './generator/generators.js';
import { BASIC_STRINGS } from './string/basic.js';
import { LIKES } from './string/like.js';
import { SEARCHES } from './string/search.js';
import { SLICES } from './string/slice.js';

/** The functions on strings, collections and documents. */
export const TEXT: Declaration[] = [
  ...BASIC_STRINGS,
  ...SLICES,
  ...SEARCHES,
  ...LIKES,
  ...CONSTRUCTORS,
  ...ACCESSORS,
  ...GENERATORS,
];
