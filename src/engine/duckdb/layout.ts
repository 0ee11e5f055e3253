// How each Spark type lies in DuckDB's vectors: the C API's side of `physicalType`.
import type { LogicalType } from '@duckdb/node-bindings';
import { fieldName, physicalType } from '../../sql/duckdb.js';
import { BOOLEAN, childTypes, type DataType, structOf, TINYINT } from '../../types/data-type.js';
import { native } from './bindings.js';

export type NumberArray = Int8Array | Int16Array | Int32Array | Float32Array | Float64Array;

interface NumberArrayClass {
  readonly BYTES_PER_ELEMENT: number;
  new (source: ArrayBuffer): NumberArray;
}

/** The array that holds a type whose values fit a JavaScript number. */
export function numberArrayOf(type: DataType): NumberArrayClass | undefined {
  switch (type.kind) {
    case 'void':
    case 'boolean':
    case 'tinyint':
      return Int8Array;
    case 'smallint':
      return Int16Array;
    case 'int':
    case 'date':
    case 'yearMonth':
      return Int32Array;
    case 'float':
      return Float32Array;
    case 'double':
      return Float64Array;
    case 'decimal':
      if (type.precision > 9) return undefined;
      return type.precision > 4 ? Int32Array : Int16Array;
    default:
      return undefined;
  }
}

export const isHuge = (type: DataType): boolean => type.kind === 'decimal' && type.precision > 18;

/** The fields of a struct or a union. */
export const slotTypes = (type: DataType): readonly DataType[] =>
  type.kind === 'union' ? [TINYINT, ...type.alternatives] : childTypes(type);

/** What the list behind an array or a map holds. */
export const itemType = (type: DataType): DataType =>
  type.kind === 'array' ? type.element : structOf(childTypes(type).map((child) => ({ name: '', type: child })));

export function logicalType(type: DataType): LogicalType {
  switch (type.kind) {
    case 'decimal':
      return native.create_decimal_type(type.precision, type.scale);
    case 'array':
      return native.create_list_type(logicalType(type.element));
    case 'map':
      return native.create_map_type(logicalType(type.key), logicalType(type.value));
    case 'struct':
    case 'union': {
      const slots = slotTypes(type).length > 0 ? slotTypes(type) : [BOOLEAN];
      return native.create_struct_type(
        slots.map(logicalType),
        slots.map((_, i) => fieldName(i)),
      );
    }
    default:
      return native.create_logical_type(native.Type[physicalType(type) as keyof typeof native.Type]);
  }
}

/** A DuckDB type, spelled as `physicalType` spells it. */
export function logicalTypeSql(type: LogicalType): string {
  const id = native.get_type_id(type);
  switch (id) {
    case native.Type.DECIMAL:
      return `DECIMAL(${native.decimal_width(type)},${native.decimal_scale(type)})`;
    case native.Type.LIST:
      return `${logicalTypeSql(native.list_type_child_type(type))}[]`;
    case native.Type.MAP:
      return `MAP(${logicalTypeSql(native.map_type_key_type(type))}, ${logicalTypeSql(native.map_type_value_type(type))})`;
    case native.Type.STRUCT: {
      const field = (i: number): string => `${fieldName(i)} ${logicalTypeSql(native.struct_type_child_type(type, i))}`;
      return `STRUCT(${Array.from({ length: native.struct_type_child_count(type) }, (_, i) => field(i)).join(', ')})`;
    }
    default:
      return native.Type[id];
  }
}
