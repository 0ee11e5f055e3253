import type { DataType } from './data-type.js';

/** The spelling of DESCRIBE, `typeof` and the metastore: `array<struct<a:int>>`. */
export function typeName(type: DataType): string {
  switch (type.kind) {
    case 'string':
      if (type.collation) return `string collate ${type.collation}`;
      return type.bound ? `${type.bound.flavor}(${type.bound.length})` : 'string';
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'calendarInterval':
      return 'interval';
    case 'yearMonth':
    case 'dayTime':
      return type.start === type.end ? `interval ${type.start}` : `interval ${type.start} to ${type.end}`;
    case 'array':
      return `array<${typeName(type.element)}>`;
    case 'map':
      return `map<${typeName(type.key)},${typeName(type.value)}>`;
    case 'struct':
      return `struct<${type.fields.map((field) => `${field.name}:${typeName(field.type)}`).join(',')}>`;
    case 'union':
      return `uniontype<${type.alternatives.map(typeName).join(',')}>`;
    default:
      return type.kind;
  }
}

/** The spelling of error messages, casts and DDL: `ARRAY<STRUCT<a: INT>>`. It parses back to the same type. */
export function typeSql(type: DataType): string {
  switch (type.kind) {
    case 'array':
      return `ARRAY<${typeSql(type.element)}>`;
    case 'map':
      return `MAP<${typeSql(type.key)}, ${typeSql(type.value)}>`;
    case 'struct':
      return `STRUCT<${type.fields.map((field) => `${quoteIfNeeded(field.name)}: ${typeSql(field.type)}`).join(', ')}>`;
    case 'union':
      return `UNIONTYPE<${type.alternatives.map(typeSql).join(', ')}>`;
    default:
      return typeName(type).toUpperCase();
  }
}

/** A name in Spark's back-quotes. */
export const quoteName = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

export const quoteIfNeeded = (name: string): string => (/^[A-Za-z_]\w*$/.test(name) ? name : quoteName(name));

export const quoteParts = (parts: readonly string[]): string => parts.map(quoteName).join('.');
