// Functions that run in a worker. Only their arguments leave the engine; the results rejoin the rows by position.
import { columnSql, type Stage } from '../../../plan/plan.js';
import { at } from '../../../types/errors.js';
import type { Row, Value } from '../../../types/value.js';
import { type StageIo, type StageOutput, stageTable } from './io.js';
import { type Runner, withRunner } from './runner.js';

type Calls = Extract<Stage['work'], { kind: 'calls' }>['calls'];

async function* results(stage: Stage, calls: Calls, input: string, runner: Runner, io: StageIo): AsyncIterable<Row[]> {
  const args = [...new Map(calls.flatMap((call) => call.args).map((arg) => [arg.id, arg])).values()];
  const outputs = stage.output.slice(-calls.length);
  const sql = `SELECT ${[...args.map(columnSql), 'true'].join(', ')} FROM ${input}`;
  const types = args.map(({ type }) => type);
  for await (const chunk of io.duck.rowChunks(sql, types, io)) {
    const columns: (readonly Value[])[] = [];
    for (const [index, { routine, args: own }] of calls.entries()) {
      const positions = own.map(({ id }) => args.findIndex((arg) => arg.id === id));
      const rows = chunk.map((row) => positions.map((position) => at(row, position)));
      const signature = { params: own.map(({ type }) => type), returns: at(outputs, index).type };
      columns.push(
        await runner.ask({ kind: 'call', routine, ...signature, rows }, () => `The function ${routine.name}`),
      );
    }
    yield chunk.map((_, row) => columns.map((column) => at(column, row)));
  }
}

export async function runCalls(stage: Stage, calls: Calls, inputSql: string, io: StageIo): Promise<StageOutput> {
  const { duck, env, signal } = io;
  const [input, output] = [stageTable(), stageTable()];
  const release = async (): Promise<void> => {
    await Promise.all([duck.dropTable(input), duck.dropTable(output)]);
  };
  const added = stage.output.slice(-calls.length);
  try {
    await withRunner({ settings: env.settings, signal }, async (runner) => {
      await duck.run(`CREATE TABLE ${input} AS ${inputSql}`, io);
      const types = added.map(({ type }) => type);
      await duck.append(output, types, results(stage, calls, input, runner, io), io);
    });
  } catch (error) {
    await release();
    throw error;
  }
  const columns = [
    ...stage.output.slice(0, -calls.length).map((column) => `i.${columnSql(column)}`),
    ...added.map((column, index) => `o.c${index} AS ${columnSql(column)}`),
  ];
  return {
    sql: `SELECT ${columns.join(', ')} FROM ${input} i POSITIONAL JOIN ${output} o`,
    label: `BatchEval ${calls.map(({ routine }) => routine.name).join(', ')}`,
    release,
  };
}
