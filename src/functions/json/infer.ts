import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  type DataType,
  DOUBLE,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  VOID,
} from '../../types/data-type.js';
import { fitsLong } from '../../types/datetime.js';
import { decimalTypeOf, mergeTypes, sortedStruct } from '../document/infer.js';
import { scalarReader } from '../document/read.js';
import type { JsonOptions } from './options.js';
import type { Json, JsonNumber } from './parser.js';

function numberType({ kind, source }: JsonNumber, options: JsonOptions): DataType {
  if (kind === 'integer' && (source.length < 19 || fitsLong(BigInt(source)))) return BIGINT;
  return (kind === 'integer' || options.prefersDecimal ? decimalTypeOf(source) : undefined) ?? DOUBLE;
}

/** The type of each value. Fold them with `mergeTypes`, then call `settleType`. */
export function jsonTyper(options: JsonOptions): (node: Json) => DataType {
  const times = options.inferTimestamp ? [...(options.prefersNtz ? [TIMESTAMP_NTZ] : []), TIMESTAMP] : [];
  const readers = times.map((type) => scalarReader(type, options));
  const stringType = (text: string): DataType =>
    (options.prefersDecimal ? decimalTypeOf(text.replaceAll(',', '')) : undefined) ??
    times[readers.findIndex((read) => read(text) !== undefined)] ??
    STRING;
  const typeOf = (node: Json): DataType => {
    if (node === null || node === '') return VOID;
    if (typeof node === 'string') return stringType(node);
    if (typeof node === 'boolean') return options.primitivesAsString ? STRING : BOOLEAN;
    if (node.kind === 'array')
      return arrayOf(node.items.reduce<DataType>((type, item) => mergeTypes(type, typeOf(item)), VOID));
    if (node.kind === 'object')
      return sortedStruct(
        node.entries.map(([name, child]) => ({ name, type: typeOf(child) })),
        mergeTypes,
      );
    return options.primitivesAsString ? STRING : numberType(node, options);
  };
  return typeOf;
}
