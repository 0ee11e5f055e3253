import { BASIC_AGGREGATES } from './aggregate/basic.js';
import { SUMS } from './aggregate/sums.js';
import type { Declaration } from './declaration.js';
import { WINDOW_FUNCTIONS } from './window/functions.js';

/** Aggregate, window and datetime functions. */
export const TIME: Declaration[] = [...BASIC_AGGREGATES, ...SUMS, ...WINDOW_FUNCTIONS];
