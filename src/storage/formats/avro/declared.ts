// Where a table's properties put its Avro schema.
import { UnsupportedError } from '../../../types/errors.js';
import type { Options } from '../options.js';

const given = (value: string | undefined): string | undefined => (value && value !== 'none' ? value : undefined);

export const schemaLiteral = (options: Options): string | undefined =>
  given(options.text('avro.schema.literal', 'avroSchema'));

/** The local file that holds the schema, unless the properties spell it out. */
export function schemaFile(options: Options): string | undefined {
  if (schemaLiteral(options)) return undefined;
  const path = given(options.text('avro.schema.url', 'avroSchemaUrl'))?.replace(/^file:(\/\/)?/, '');
  if (!path || !/^\w+:/.test(path)) return path;
  throw new UnsupportedError(`an Avro schema at ${path}`, 'Give it in avro.schema.literal.');
}
