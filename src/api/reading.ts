// A frame's rows, as the engine holds them.
import { analyzeQuery } from '../commands/analysis.js';
import { collectPlan, preparePlan } from '../commands/query.js';
import type { StatementContext } from '../commands/session.js';
import { tryingNarrow } from '../engine/duckdb/narrow-decimals.js';
import type { Plan } from '../plan/plan.js';
import type { Query } from '../sql/ast/query.js';
import { retrying } from '../storage/errors.js';
import { type Field, withoutBounds } from '../types/data-type.js';
import type { Row } from '../types/value.js';

export interface Block {
  readonly fields: readonly Field[];
  readonly rows: readonly Row[];
}

const outputOf = ({ output }: Plan): Field[] => output.map(({ name, type }) => ({ name, type: withoutBounds(type) }));

export const fieldsOf = async (query: Query, context: StatementContext): Promise<Field[]> =>
  outputOf(await analyzeQuery(query, context));

export const readAll = (query: Query, context: StatementContext): Promise<Block> =>
  retrying(async () => {
    const plan = await analyzeQuery(query, context);
    return { fields: outputOf(plan), rows: await tryingNarrow(plan, (each) => collectPlan(each, context)) };
  });

/** There is always a first block, so that the fields are known. */
export async function* readBlocks(query: Query, context: StatementContext): AsyncGenerator<Block> {
  const { fields, sql, release } = await retrying(async () => {
    const plan = await analyzeQuery(query, context);
    return { fields: outputOf(plan), ...(await preparePlan(plan, context)) };
  });
  try {
    yield { fields, rows: [] };
    const types = fields.map(({ type }) => type);
    for await (const rows of context.session.runtime.duck.rowChunks(sql, types)) yield { fields, rows };
  } finally {
    await release();
  }
}
