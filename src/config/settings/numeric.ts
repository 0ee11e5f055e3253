import { flag, oneOf, setting } from '../setting.js';

export const storeAssignmentPolicy = setting({
  key: 'spark.sql.storeAssignmentPolicy',
  type: oneOf('ANSI', 'LEGACY', 'STRICT'),
  default: 'ANSI',
  doc: 'Which conversions INSERT makes: ANSI those within a family of types, failing on overflow; LEGACY any cast, giving NULL for bad values; STRICT only those that lose nothing.',
  scope: 'session',
});

export const allowPrecisionLoss = setting({
  key: 'spark.sql.decimalOperations.allowPrecisionLoss',
  type: flag,
  default: 'true',
  doc: 'A decimal result that needs more than 38 digits gives up fraction digits, down to 6, to keep its whole digits.',
  scope: 'session',
});
