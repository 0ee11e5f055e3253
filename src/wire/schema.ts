/** The tables that drive the codec. The generated modules are made of them. */
export type WireType =
  | ScalarType
  | { readonly kind: 'list' | 'set'; readonly element: WireType }
  | { readonly kind: 'map'; readonly key: WireType; readonly value: WireType }
  | StructSchema<unknown>;

export type ScalarType = 'bool' | 'i8' | 'i16' | 'i32' | 'i64' | 'double' | 'string' | 'binary';

export type FieldSchema = readonly [id: number, name: string, type: WireType, required?: boolean];

export interface StructSchema<T> {
  readonly kind: 'struct';
  readonly name: string;
  readonly fields: readonly FieldSchema[];
  /** Never set: it ties the schema to its TypeScript type. */
  readonly shape?: T;
}

export interface Method<Args, Success> {
  readonly name: string;
  readonly args: StructSchema<Args>;
  /** Field 0 is the return value; the others are the declared exceptions. */
  readonly result: StructSchema<{ readonly success?: Success }>;
}

export const struct = <T>(name: string, fields: readonly FieldSchema[]): StructSchema<T> => ({
  kind: 'struct',
  name,
  fields,
});

export const method = <Args, Success>(
  name: string,
  args: readonly FieldSchema[],
  outcomes: readonly FieldSchema[],
): Method<Args, Success> => ({ name, args: struct(`${name}_args`, args), result: struct(`${name}_result`, outcomes) });
