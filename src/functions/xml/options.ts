import { UnsupportedError } from '../../types/errors.js';
import { type DocumentOptions, documentOptions, type RawOptions, readOptions } from '../document/options.js';

export interface XmlOptions extends DocumentOptions {
  readonly rowTag: string;
  /** A field whose name has this prefix is an attribute, and the one named `valueTag` is the element's own text. */
  readonly attributePrefix: string;
  readonly valueTag: string;
  readonly arrayElementName: string;
  readonly nullValue?: string;
  readonly indent: string;
  readonly excludeAttribute: boolean;
  readonly ignoreSurroundingSpaces: boolean;
  readonly ignoreNamespace: boolean;
  readonly inferSchema: boolean;
  readonly preferDate: boolean;
  readonly validateName: boolean;
}

export function xmlOptions(raw: RawOptions, zone: string, prefersNtz: boolean): XmlOptions {
  const options = readOptions(raw);
  const { text, flag } = options;
  for (const key of ['rowValidationXSDPath', 'wildcardColName']) {
    if (text(key) !== undefined) throw new UnsupportedError(`the option ${key}`);
  }
  return {
    ...documentOptions(options, zone, prefersNtz),
    rowTag: text('rowTag') ?? 'ROW',
    attributePrefix: text('attributePrefix') ?? '_',
    valueTag: text('valueTag') ?? '_VALUE',
    arrayElementName: text('arrayElementName') ?? 'item',
    nullValue: text('nullValue'),
    indent: text('indent') ?? '    ',
    excludeAttribute: flag('excludeAttribute', false),
    ignoreSurroundingSpaces: flag('ignoreSurroundingSpaces', true),
    ignoreNamespace: flag('ignoreNamespace', false),
    inferSchema: flag('inferSchema', true),
    preferDate: flag('preferDate', true),
    validateName: flag('validateName', true),
  };
}
