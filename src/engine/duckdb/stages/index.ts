import type { Stage } from '../../../plan/plan.js';
import { runCalls } from './calls.js';
import type { StageIo, StageOutput } from './io.js';
import { runScript } from './script.js';

export type { StageIo };

/** Runs a stage over the rows of `inputSql`, whose columns are named as the stage's input names them. */
export function runStage(stage: Stage, inputSql: string, io: StageIo): Promise<StageOutput> {
  const { work } = stage;
  return work.kind === 'calls' ? runCalls(stage, work.calls, inputSql, io) : runScript(stage, work, inputSql, io);
}
