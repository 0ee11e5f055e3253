// A frame's rows, read from the engine.
import { analyzeQuery } from '../commands/analysis.js';
import { envOf } from '../commands/env.js';
import { collectPlan, preparePlan } from '../commands/query.js';
import type { StatementContext } from '../commands/session.js';
import { tryingNarrow } from '../engine/duckdb/lower/narrow-decimals.js';
import { decodeVariant, variantJson } from '../functions/variant/encoding.js';
import type { Plan } from '../plan/plan.js';
import type { Query } from '../sql/ast/query.js';
import { retrying } from '../storage/errors.js';
import { containsType, type DataType, type Field, mapLeafTypes, STRING, withoutBounds } from '../types/data-type.js';
import { at } from '../types/errors.js';
import { unionFields } from '../types/spark-json.js';
import type { Row, Value } from '../types/value.js';
import { type Zone, zoneOf } from '../types/zone.js';

export interface Block {
  readonly fields: readonly Field[];
  readonly rows: readonly Row[];
}

const outputOf = ({ output }: Plan): Field[] => output.map(({ name, type }) => ({ name, type: withoutBounds(type) }));

const isVariant = ({ kind }: DataType): boolean => kind === 'variant';

const rowWithJson = (row: Row, fields: readonly { readonly type: DataType }[], zone: Zone): Row =>
  fields.map(({ type }, i) => withJson(at(row, i), type, zone));

function withJson(value: Value, type: DataType, zone: Zone): Value {
  if (value === null) return null;
  const items = value as Row;
  switch (type.kind) {
    case 'variant':
      return variantJson(decodeVariant(value as string), zone);
    case 'array':
      return items.map((item) => withJson(item, type.element, zone));
    case 'map':
      return items.map((entry) => rowWithJson(entry as Row, [{ type: type.key }, { type: type.value }], zone));
    case 'struct':
      return rowWithJson(items, type.fields, zone);
    case 'union':
      return rowWithJson(items, unionFields(type.alternatives), zone);
    default:
      return value;
  }
}

/** A VARIANT leaves as JSON text, as it does for a client. */
function blockOf(fields: readonly Field[], rows: readonly Row[], context: StatementContext): Block {
  if (!fields.some(({ type }) => containsType(type, isVariant))) return { fields, rows };
  const zone = zoneOf(envOf(context).zone);
  const asText = (leaf: DataType): DataType => (isVariant(leaf) ? STRING : leaf);
  return {
    fields: fields.map(({ name, type }) => ({ name, type: mapLeafTypes(type, asText) })),
    rows: rows.map((row) => rowWithJson(row, fields, zone)),
  };
}

export const fieldsOf = async (query: Query, context: StatementContext): Promise<Field[]> =>
  outputOf(await analyzeQuery(query, context));

export const readAll = (query: Query, context: StatementContext): Promise<Block> =>
  retrying(async () => {
    const plan = await analyzeQuery(query, context);
    const rows = await tryingNarrow(plan, (narrow) => collectPlan(plan, context, narrow));
    return blockOf(outputOf(plan), rows, context);
  });

/** There is always a first block, so that the fields are known. */
export async function* readBlocks(query: Query, context: StatementContext): AsyncGenerator<Block> {
  const { fields, sql, release } = await retrying(async () => {
    const plan = await analyzeQuery(query, context);
    return { fields: outputOf(plan), ...(await preparePlan(plan, context)) };
  });
  try {
    yield blockOf(fields, [], context);
    const types = fields.map(({ type }) => type);
    for await (const rows of context.session.runtime.duck.rowChunks(sql, types)) yield blockOf(fields, rows, context);
  } finally {
    await release();
  }
}
