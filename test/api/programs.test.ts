import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { packageRoot } from '../../src/config/install.js';
import { EXAMPLES, linkPackage, promisedOutput, snippets, withoutBlankLines } from '../support/library.js';
import { run } from '../support/peers.js';
import { isolatedEnv, scratchFolder } from '../support/server.js';

/** It must end by itself, and leave no temporary file. */
async function runProgram({ code, path }) {
  const folder = scratchFolder();
  try {
    const TMPDIR = join(folder, 'tmp');
    mkdirSync(TMPDIR);
    linkPackage(folder);
    if (code) writeFileSync(join(folder, 'main.mjs'), transformSync(code, { loader: 'ts' }).code);
    const outcome = await run('node', [path ?? 'main.mjs'], { cwd: folder, env: { ...isolatedEnv(folder), TMPDIR } });
    return { ...outcome, stdout: withoutBlankLines(outcome.stdout), left: readdirSync(TMPDIR) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const prints = (stdout) => ({ code: 0, stdout, stderr: '', left: [] });

describe.concurrent('programs', () => {
  test.each(EXAMPLES)('examples/%s.mjs', async (name) => {
    const path = join(packageRoot, 'examples', `${name}.mjs`);
    expect(await runProgram({ path })).toEqual(prints(promisedOutput(readFileSync(path, 'utf8'))));
  });

  test.each(snippets('library.md', ['js', 'ts']).map((code, i) => [i + 1, code]))('snippet %i', async (_, code) => {
    expect(await runProgram({ code })).toEqual(prints(promisedOutput(code)));
  });

  test('one ends after a stream that it abandoned, and after built-in callbacks', async () => {
    const code = `import { SQLContext } from 'skep';
      const context = new SQLContext();
      const rows = context.sql('SELECT hash(id) FROM range(100000000)')[Symbol.asyncIterator]();
      console.log((await rows.next()).done, await context.sql("SELECT soundex('Ann')").count());`;
    expect(await runProgram({ code })).toEqual(prints('false 1\n'));
  });

  test('a command that fails with nobody waiting ends the program', async () => {
    const { code, stderr, left } = await runProgram({
      code: "import { SQLContext } from 'skep'; new SQLContext().sql('DROP TABLE missing');",
    });
    expect({ code, left }).toEqual({ code: 1, left: [] });
    expect(stderr).toContain('TABLE_OR_VIEW_NOT_FOUND');
  });
});
