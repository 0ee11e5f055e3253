// TRANSFORM. The script reads one file and writes another, so any row format that tables have serves here too.
import { mkdtemp, rm, stat, writeFile as writeBytes } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Stage } from '../../../plan/plan.js';
import { readFiles, writeFile } from '../formats/index.js';
import { type StageIo, type StageOutput, stageTable } from './io.js';
import { runScriptProcess } from './script-process.js';
import { scriptInput, scriptOutput } from './script-rows.js';

type Script = Extract<Stage['work'], { kind: 'script' }>;

export async function runScript(stage: Stage, script: Script, inputSql: string, io: StageIo): Promise<StageOutput> {
  const input = scriptInput(stage.input.output, script.inputFormat, io);
  const output = scriptOutput(stage.output, script.outputFormat, io);
  const table = stageTable();
  const tempDir = await mkdtemp(join(io.tempDir ?? tmpdir(), 'script-'));
  const paths = { input: join(tempDir, 'input'), output: join(tempDir, 'output'), folder: join(tempDir, 'work') };
  try {
    const request = { ...input.file, sql: input.select(inputSql), path: paths.input };
    const rows = await writeFile(request, { ...io, env: input.env, tempDir });
    // As in Spark, a script with no input is not run.
    await (rows > 0 ? runScriptProcess(script.command, paths, io) : writeBytes(paths.output, ''));
    const { size, mtimeMs } = await stat(paths.output);
    const files = [{ path: paths.output, size, modifiedAt: mtimeMs }];
    const wanted = output.file.schema.map((_, index) => index);
    const scan = await readFiles(
      { ...output.file, files, wanted, fileName: false },
      { ...io, env: output.env, tempDir },
    );
    await io.duck.run(`CREATE TABLE ${table} AS ${output.select(scan.sql)}`, io).finally(() => scan.release?.());
  } finally {
    await rm(tempDir, { recursive: true, force: true });
  }
  const label = `ScriptTransformation ${script.command}`;
  return { sql: `SELECT * FROM ${table}`, label, release: () => io.duck.dropTable(table) };
}
