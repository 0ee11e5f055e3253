// The three ways to get Skep, each from the project's files alone and with its own node_modules.
import { spawn } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { packageRoot } from '../../src/config/install.js';
import { HiveClient } from '../support/hive-client.js';
import { EXAMPLES, promisedOutput, snippets, withoutBlankLines } from '../support/library.js';
import { lacks, mustRun } from '../support/peers.js';
import { announcedUrl, isolatedEnv, portOf, scratchFolder, supervise } from '../support/server.js';

describe.skipIf(lacks('git') || !existsSync(join(packageRoot, '.git')))('installing', () => {
  let folder = '';
  const at = (...parts) => join(folder, ...parts);
  const options = (cwd) => ({
    cwd,
    env: {
      ...isolatedEnv(at('data')),
      HIVE_SERVER2_THRIFT_PORT: '0',
      npm_config_prefer_offline: 'true',
      npm_config_audit: 'false',
    },
  });

  beforeAll(async () => {
    folder = scratchFolder();
    const files = await mustRun('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
      cwd: packageRoot,
    });
    for (const file of files.split('\0').filter((name) => name && existsSync(join(packageRoot, name))))
      cpSync(join(packageRoot, file), at('clone', file));
    const git = (...args) => mustRun('git', args, options(at('clone')));
    await git('init');
    await git('add', '.');
    await git('-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '--no-gpg-sign', '-m', 'All');
    mkdirSync(at('data', 'conf'), { recursive: true });
    writeFileSync(at('data', 'conf', 'spark-defaults.conf'), 'spark.ui.enabled false\n');
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  /** TRANSFORM loads its code on first use, so a package could lack it and still start. */
  async function expectWorking(url) {
    const client = await HiveClient.open(portOf(url));
    await client.query('DROP TABLE IF EXISTS made');
    await client.query("CREATE TABLE made AS SELECT TRANSFORM(id) USING 'cat' AS (n) FROM range(2)");
    expect(await client.rows('SELECT n FROM made ORDER BY n')).toEqual([['0'], ['1']]);
    client.drop();
  }

  async function expectInstalled(skep) {
    onTestFinished(() => mustRun(skep, ['stop'], options(folder)));
    await expectWorking(/jdbc:\S+/.exec(await mustRun(skep, ['start'], options(folder)))[0]);
  }

  test('npm start sets up a fresh clone and serves', async () => {
    const child = spawn('npm', ['start'], options(at('clone')));
    const stop = supervise(child);
    onTestFinished(() => mustRun(at('clone', 'sbin', 'stop-thriftserver.sh'), [], options(folder)).then(() => stop()));
    await expectWorking(await announcedUrl(child));
    expect(await mustRun('git', ['status', '--porcelain'], options(at('clone')))).toBe('');
  });

  test('a tarball from npm pack installs globally', async () => {
    const packed = await mustRun('npm', ['pack', '--silent', '--pack-destination', folder], options(at('clone')));
    await mustRun('npm', ['install', '--global', '--prefix', at('global'), at(packed.trim())], options(folder));
    await expectInstalled(at('global', 'bin', 'skep'));
  });

  test('a git URL installs into a project', async () => {
    mkdirSync(at('project'));
    writeFileSync(at('project', 'package.json'), '{}');
    await mustRun('npm', ['install', `git+file://${at('clone')}`], options(at('project')));
    await expectInstalled(at('project', 'node_modules', '.bin', 'skep'));
  });

  test("a project that installs the tarball has the shells, the library and the library's types", async () => {
    const app = options(at('app'));
    mkdirSync(at('app'));
    writeFileSync(at('app', 'package.json'), '{"type": "module"}');
    await mustRun('npm', ['install', at(readdirSync(folder).find((name) => name.endsWith('.tgz')))], app);
    const bin = (name) => at('app', 'node_modules', '.bin', name);
    expect(await mustRun(bin('spark-sql'), ['-e', 'SELECT 6 * 7'], app)).toBe('42\n');
    expect(await mustRun(bin('beeline'), ['-u', 'jdbc:hive2://', '-e', "SELECT '蜂'"], app)).toContain('| 蜂  |');
    for (const name of EXAMPLES) {
      const path = at('app', 'node_modules', 'skep', 'examples', `${name}.mjs`);
      const printed = await mustRun('node', [path], app);
      expect(withoutBlankLines(printed)).toBe(promisedOutput(readFileSync(path, 'utf8')));
    }

    cpSync(join(packageRoot, 'test', 'api', 'consumer.mts'), at('app', 'consumer.mts'));
    writeFileSync(at('app', 'snippet.mts'), snippets('library.md', ['ts'])[0]);
    const flags = '--strict --module nodenext --target es2022 consumer.mts snippet.mts';
    await mustRun(join(packageRoot, 'node_modules', '.bin', 'tsc'), flags.split(' '), app);
    expect(await mustRun('node', ['consumer.mjs'], app)).toBe('Ann 16 1\n');
  });
});
