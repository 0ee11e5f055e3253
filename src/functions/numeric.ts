import { CASTS } from './cast/functions.js';
import { CONDITIONAL } from './conditional/branches.js';
import type { Declaration } from './declaration.js';
import { ELEMENTARY } from './math/elementary.js';
import { FORMATTING } from './math/formatting.js';
import { RADIX } from './math/radix.js';
import { RANDOM } from './math/random.js';
import { ROUNDING } from './math/rounding.js';
import { ARITHMETIC } from './operators/arithmetic.js';
import { BITS } from './operators/bits.js';
import { COMPARISON } from './operators/comparison.js';
import { LOGIC } from './operators/logic.js';

export const NUMERIC: readonly Declaration[] = [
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
];
