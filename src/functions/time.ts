import { BASIC_AGGREGATES } from './aggregate/basic.js';
import { BITMAPS } from './aggregate/bitmaps.js';
import { COLLECTORS } from './aggregate/collect.js';
import { ESTIMATES } from './aggregate/estimates.js';
import { PERCENTILES } from './aggregate/percentiles.js';
import { STATISTICS } from './aggregate/statistics.js';
import { SUMS } from './aggregate/sums.js';
import { VECTOR_AGGREGATES } from './aggregate/vectors.js';
import { CALENDAR_FUNCTIONS } from './datetime/calendar.js';
import { DATETIME_CONSTRUCTORS } from './datetime/constructors.js';
import { CONVERSIONS } from './datetime/conversion.js';
import { FIELD_FUNCTIONS } from './datetime/fields.js';
import { INSTANT_FUNCTIONS } from './datetime/instants.js';
import { TIME_WINDOWS } from './datetime/time-windows.js';
import { TRUNCATIONS } from './datetime/truncation.js';
import type { Declaration } from './declaration.js';
import { WINDOW_FUNCTIONS } from './window/functions.js';

/** Aggregate, window and datetime functions. */
export const TIME: Declaration[] = [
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
];
