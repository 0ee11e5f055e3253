import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  STRING,
  structOf,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  VOID,
} from '../../types/data-type.js';
import { decimalTypeOf, mergeTypes, sortedStruct } from '../document/infer.js';
import { scalarReader } from '../document/read.js';
import { membersOf, scalarText, type XmlElement } from './element.js';
import type { XmlOptions } from './options.js';

function scalarType(text: string | null, options: XmlOptions): DataType {
  if (!text) return VOID;
  if (!options.inferSchema) return STRING;
  const fits = (type: DataType): boolean => scalarReader(type, options)(text) !== undefined;
  if (fits(BIGINT)) return BIGINT;
  const decimal = options.prefersDecimal ? decimalTypeOf(text) : undefined;
  const mayBeDate = options.preferDate && (options.dateFormat !== undefined || /^\d{4}-\d\d-\d\d$/.test(text));
  const candidates = [
    ...(/[\d.]$/.test(text) ? [DOUBLE] : []),
    BOOLEAN,
    ...(mayBeDate ? [DATE] : []),
    ...(options.prefersNtz ? [TIMESTAMP_NTZ] : []),
    TIMESTAMP,
  ];
  return decimal ?? candidates.find(fits) ?? STRING;
}

/** A name that is repeated is an array, and text fits a struct that has a place for it. */
export function recordType(root: XmlElement, options: XmlOptions): DataType {
  const holdsText = (type: DataType): boolean =>
    type.kind === 'struct' && type.fields.some(({ name }) => name === options.valueTag);
  const elementOf = (type: DataType): DataType => (type.kind === 'array' ? type.element : type);
  const merge = (a: DataType, b: DataType): DataType =>
    mergeTypes(a, b, (left, right) => {
      if (left.kind === 'array' || right.kind === 'array') return arrayOf(merge(elementOf(left), elementOf(right)));
      const [struct, text] = left.kind === 'struct' ? [left, right] : [right, left];
      return holdsText(struct) ? merge(struct, structOf([{ name: options.valueTag, type: text }])) : STRING;
    });
  const structType = (element: XmlElement): DataType =>
    sortedStruct(
      membersOf(element, options).map(([name, content]) => ({ name, type: typeOf(content) })),
      (a, b) => arrayOf(merge(elementOf(a), b)),
    );
  const typeOf = (content: XmlElement | string): DataType =>
    typeof content === 'string' || membersOf(content, options).every(([name]) => name === options.valueTag)
      ? scalarType(scalarText(content, options), options)
      : structType(content);
  return structType(root);
}
