import { duration, flag, oneOf, type Setting, setting } from '../setting.js';

const sessionFlag = (key: string, initial: boolean, doc: string): Setting<boolean> =>
  setting({ key, type: flag, default: String(initial), doc, scope: 'session' });

export const mapKeyDedupPolicy = setting({
  key: 'spark.sql.mapKeyDedupPolicy',
  type: oneOf('EXCEPTION', 'LAST_WIN'),
  default: 'EXCEPTION',
  doc: 'Whether building a map with a repeated key is an error or keeps the last value.',
  scope: 'session',
});

export const patternTimeout = setting({
  key: 'skep.pattern.timeout',
  type: duration('ms'),
  default: '1s',
  doc: 'How long XPath, or a regular expression that needs backtracking, may work on one batch of 2,048 rows before its statement fails; as long again for each further million characters in the batch. Other sessions wait meanwhile. 0 is no limit.',
  scope: 'server',
});

export const sizeOfNull = sessionFlag(
  'spark.sql.legacy.sizeOfNull',
  true,
  'Outside ANSI mode, `size(NULL)` is -1 instead of NULL.',
);

export const concatBinaryAsString = sessionFlag(
  'spark.sql.function.concatBinaryAsString',
  false,
  '`concat` gives a string even when all its arguments are binary.',
);

export const eltOutputAsString = sessionFlag(
  'spark.sql.function.eltOutputAsString',
  false,
  '`elt` gives a string even when all its choices are binary.',
);

export const chunkBase64 = sessionFlag(
  'spark.sql.chunkBase64String.enabled',
  true,
  '`base64` breaks its result into lines of 76 characters.',
);

export const legacyCharsets = sessionFlag(
  'spark.sql.legacy.javaCharsets',
  false,
  '`encode` and `decode` take more character sets than the seven standard ones.',
);

export const legacyCodingErrors = sessionFlag(
  'spark.sql.legacy.codingErrorAction',
  false,
  '`encode` and `decode` replace what the character set cannot hold instead of failing.',
);

export const legacyNegativeInsert = sessionFlag(
  'spark.sql.legacy.negativeIndexInArrayInsert',
  false,
  'Position -1 of `array_insert` is before the last element instead of after it.',
);

export const emptyCollectionOfStrings = sessionFlag(
  'spark.sql.legacy.createEmptyCollectionUsingStringType',
  false,
  '`array()` and `map()` hold strings instead of the NULL type.',
);

export const hashMaps = sessionFlag(
  'spark.sql.legacy.allowHashOnMapType',
  false,
  '`hash` and `xxhash64` take maps, whose hash then depends on the order of their entries.',
);
