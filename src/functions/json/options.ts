import { UnsupportedError } from '../../types/errors.js';
import { type DocumentOptions, documentOptions, type RawOptions, readOptions } from '../document/options.js';
import type { JsonSyntax } from './parser.js';

export interface JsonOptions extends DocumentOptions, JsonSyntax {
  readonly primitivesAsString: boolean;
  readonly dropFieldIfAllNull: boolean;
  readonly inferTimestamp: boolean;
  readonly ignoreNullFields: boolean;
  readonly sortKeys: boolean;
  readonly pretty: boolean;
  /** A number, array or object read as a string keeps its spelling. Spark does so for files alone. */
  readonly keepsSource?: boolean;
}

export function jsonOptions(raw: RawOptions, zone: string, prefersNtz = false): JsonOptions {
  const options = readOptions(raw);
  const { flag } = options;
  if (flag('writeNonAsciiCharacterAsCodePoint', false))
    throw new UnsupportedError('the option writeNonAsciiCharacterAsCodePoint');
  return {
    ...documentOptions(options, zone, prefersNtz),
    comments: flag('allowComments', false),
    unquotedNames: flag('allowUnquotedFieldNames', false),
    singleQuotes: flag('allowSingleQuotes', true),
    leadingZeros: flag('allowNumericLeadingZeros', false),
    nonNumbers: flag('allowNonNumericNumbers', true),
    anyEscape: flag('allowBackslashEscapingAnyCharacter', false),
    controlCharacters: flag('allowUnquotedControlChars', false),
    primitivesAsString: flag('primitivesAsString', false),
    dropFieldIfAllNull: flag('dropFieldIfAllNull', false),
    inferTimestamp: flag('inferTimestamp', false),
    ignoreNullFields: flag('ignoreNullFields', true),
    sortKeys: flag('sortKeys', false),
    pretty: flag('pretty', false),
  };
}
