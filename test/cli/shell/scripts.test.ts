// Both shells as programs, with no terminal.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { setPassword } from '../../../src/server/auth/password-file.js';
import { promisedOutput, snippets } from '../../support/library.js';
import { ENDLESS } from '../../support/listening.js';
import { freePort, type ScratchServer, startSkep, supervise } from '../../support/server.js';
import { BEELINE, SPARK_SQL, useShells } from '../../support/shells.js';

const { folder, options, beeline, sparkSql, bash } = useShells();
const file = (name, content) => {
  writeFileSync(join(folder, name), content);
  return name;
};
let server: ScratchServer;
const csv = (...args) => ['-u', server.url, '--outputformat=csv2', '--showHeader=false', '--silent=true', ...args];

beforeAll(async () => {
  mkdirSync(join(folder, 'conf'));
  file('conf/spark-defaults.conf', 'flavour heather\n');
  server = await startSkep({ dataDir: folder });
  const setup =
    "CREATE DATABASE shop; CREATE TABLE shop.jars (id INT, honey STRING); INSERT INTO shop.jars VALUES (1, 'lime')";
  expect((await beeline(['-u', server.url, '-e', setup])).stderr).toContain('1 row affected');
});
afterAll(() => server.stop());

describe.concurrent('beeline', () => {
  test('results go to standard output, and the rest to standard error', async () => {
    const { code, stdout, stderr } = await beeline([
      '-u',
      server.url,
      '-n',
      'ann',
      '-e',
      'SELECT current_user() AS me',
    ]);
    expect([code, stdout]).toEqual([0, '+------+\n|  me  |\n+------+\n| ann  |\n+------+\n']);
    expect(stderr).toMatch(/^Connected to: Spark SQL \(version 4.*\)\n1 row selected \(\d+\.\d{3} seconds\)\n$/);
  });

  test('the URL and flags give a database, settings and variables', async () => {
    const url = `jdbc:hive2://localhost:${await freePort()},localhost:${server.port}/shop;auth=noSasl?a=1#b=2`;
    const sql = `SELECT honey, \${hiveconf:a}, \${b}, \${hiveconf:c}, \${hivevar:d} FROM jars`;
    const outcome = await beeline([...csv('-u', url), '--hiveconf', 'c=3', '--hivevar', 'd=4', '-e', sql]);
    expect(outcome).toEqual({ code: 0, stdout: 'lime,1,2,3,4\n', stderr: '' });
  });

  test('scripts may have comments, commands, a BOM, CRLF or UTF-16', async () => {
    file('inner script.sql', Buffer.from("\ufeffSELECT 'é';", 'utf16le'));
    const lines = [
      "\ufeff-- it's; a note",
      '# and this',
      "SELECT 'a;",
      "!b' /* ; */; SELECT 2;",
      '!run inner script.sql',
    ];
    const script = [...lines, '!set outputformat vertical', 'SELECT 3 AS n;', '!quit', 'SELECT 4;'].join('\r\n');
    const outcome = await beeline(csv('-i', file('first.sql', 'SELECT 0'), '-f', file('main.sql', script)));
    expect(outcome).toEqual({ code: 0, stdout: '0\n"a;\n!b"\n2\né\nn  3\n\n', stderr: '' });
  });

  test('a pipe may !connect, and list tables and columns', async () => {
    const input = `!connect ${server.url}\nbao\nsecret\nSELECT current_user();\n!tables shop.%\n!columns jars\n`;
    const { code, stdout } = await beeline(csv().slice(2), input);
    expect(code).toBe(0);
    expect(stdout).toMatch(/^bao\n,shop,jars,TABLE.*\nNULL,shop,jars,id,4,INT.*\nNULL,shop,jars,honey,12,STRING.*\n$/);
  });

  test('HTTP, a password file, a proxy user, an initFile and a new session', async () => {
    const settings = {
      'hive.server2.transport.mode': 'http',
      'hive.server2.authentication': 'FILE',
      'skep.auth.proxyUsers': 'hue:*',
    };
    const dataDir = join(folder, 'guarded');
    await setPassword(join(dataDir, 'passwords'), 'hue', 'p:w');
    const guarded = await startSkep({ dataDir, settings });
    try {
      const url = `${guarded.url};hive.server2.proxy.user=ann;fetchSize=1;initFile=${file('init.sql', 'SELECT 0')}`;
      const input = `SET k=1;\n!reconnect\nSET k;\nsource ${file('me.sql', 'SELECT current_user() FROM range(2)')};`;
      const { stdout } = await beeline(csv('-u', url, '-n', 'hue', '-w', file('password', 'p:w\r\n')), input);
      expect(stdout).toBe('0\nk,1\n0\nk,<undefined>\nann\nann\n');
      expect((await beeline(csv('-u', url, '-n', 'hue', '-p', 'no'))).stderr).toContain('HTTP 401');
    } finally {
      await guarded.stop();
    }
  });

  test('a failure stops a script, unless forced', async () => {
    const args = csv('-f', file('failing.sql', "SELECT 1;\nSELECT raise_error('\\u001b[2J');\nSELECT 3;"));
    const stopped = await beeline(args);
    expect(stopped).toMatchObject({ code: 2, stdout: '1\n' });
    expect(stopped.stderr).toMatch(/^Error at failing.sql:2: \[USER_RAISED_EXCEPTION\] \\x1b\[2J/);
    expect(await beeline([...args, '--force'])).toMatchObject({ code: 2, stdout: '1\n3\n' });
  });

  test.each([
    [() => csv('-e', 'SELECT 1', '-f', 'missing.sql'), 2, 'Cannot read missing.sql: no such file'],
    [() => csv('-f', file('latin.sql', Buffer.from("SELECT 1;\nSELECT 'é';", 'latin1'))), 2, 'neither UTF-8 nor'],
    [() => csv('-f', file('loop.sql', '!run loop.sql')), 2, 'nested over 32 deep'],
    [() => csv('-e', '!nope'), 2, 'no command !nope'],
    [() => csv('-u', `${server.url}/nowhere`), 2, 'SCHEMA_NOT_FOUND'],
    [() => csv('-u', `${server.url}/;transportMode=http`), 2, 'without transportMode=http'],
    [async () => csv('-u', `jdbc:hive2://localhost:${await freePort()}`), 2, 'Could not connect'],
    [() => ['-e', 'SELECT 1'], 2, 'There is no connection'],
    [() => ['--nope'], 1, 'Unknown option --nope. See beeline --help.'],
  ])('a clear error %#', async (args, code, message) => {
    expect(await beeline(await args())).toEqual({ code, stdout: '', stderr: expect.stringContaining(message) });
  });

  test('a failure after the first rows is not a short result', async () => {
    const { code, stderr } = await beeline(csv('-e', 'SELECT 1 DIV (300000 - id) FROM range(400000)'));
    expect([code, stderr]).toEqual([2, expect.stringContaining('DIVIDE_BY_ZERO')]);
  });
});

describe.concurrent('spark-sql', () => {
  test("it shares the running server's metastore and configuration", async () => {
    const sql = `CREATE TABLE made AS SELECT honey, '\${flavour}' AS f, \${a} + \${b} + \${c} AS n FROM jars; SHOW TABLES LIKE 'j*'`;
    const flags = ['--database', 'shop', '-d', 'a=1', '--conf', 'b=2', '--hiveconf', 'c=3', '--master', 'local[1]'];
    const { code, stdout, stderr } = await sparkSql([...flags, '-e', sql]);
    expect([code, stdout]).toEqual([0, 'jars\n']);
    expect(stderr).toMatch(/^Time taken: \S+ seconds\nTime taken: \S+ seconds, Fetched 1 row\(s\)\n$/);
    expect((await sparkSql([server.url, '-S'], 'SELECT * FROM shop.made')).stdout).toBe('lime\theather\t6\n');
  });

  test("values are printed as Spark's shell prints them", async () => {
    const sql = `SELECT NULL, 1e7, 1e10F, 1E-9BD, X'41', TIMESTAMP'2020-01-02 03:04:05', INTERVAL 1 DAY, map('b', 1, 'a', 2);
      DESCRIBE shop.jars; SET x=1; SELECT nope; SELECT 2`;
    const padded = (...cells) => cells.map((cell) => cell.padEnd(20)).join('\t');
    const { code, stdout } = await sparkSql(['-S'], sql);
    expect([code, ...stdout.split('\n')]).toEqual([
      1,
      'NULL\t1.0E7\t1.0E10\t0.000000001\tA\t2020-01-02 03:04:05\t1 00:00:00.000000000\t{"a":2,"b":1}',
      padded('id', 'int', ''),
      padded('honey', 'string', ''),
      'x\t1',
      '',
    ]);
  });

  test('a compound statement is sent whole', async () => {
    const input = 'BEGIN\n  DECLARE n INT DEFAULT 1;\n  IF n = 1 THEN\n    SELECT n + 1;\n  END IF;\nEND;\nSELECT 3;';
    expect(await sparkSql(['-S'], input)).toEqual({ code: 0, stdout: '2\n3\n', stderr: '' });
  });

  test('hive.cli.print.header', async () => {
    const { stdout } = await sparkSql(['--conf', 'spark.hadoop.hive.cli.print.header=true', '-e', 'SELECT 1 a, 2 b']);
    expect(stdout).toBe('a\tb\n1\t2\n');
  });

  test("the docs' commands", async () => {
    const [script] = snippets('shells.md', ['sh']);
    expect(await bash(script)).toEqual({ code: 0, stdout: promisedOutput(script, '#'), stderr: '' });
  });
});

describe.concurrent.each([
  ['beeline', BEELINE, () => csv()],
  ['spark-sql', SPARK_SQL, () => ['-S']],
])('%s', (name, program, args) => {
  test('--help', async () => {
    expect(await bash(`${name} --help`)).toEqual({ code: 0, stdout: expect.stringContaining('--hivevar'), stderr: '' });
  });

  test('rows stream, and a closed pipe ends it quietly', async () => {
    const command = `${name} ${args().join(' ')} -e 'SELECT id FROM range(10000000000000)'`;
    expect(await bash(`${command} | head -2`)).toEqual({ code: 0, stdout: '0\n1\n', stderr: '' });
    expect(await bash(`${command} -e 'SELECT 1' | head -1`)).toEqual({ code: 141, stdout: '0\n', stderr: '' });
  });

  test('SIGINT stops a script, even a forced one', async () => {
    const child = spawn(program, [...args(), '--force', '--verbose', '-e', `${ENDLESS}; ${ENDLESS}`], options);
    supervise(child);
    await once(child.stderr, 'data');
    child.kill('SIGINT');
    expect(await once(child, 'exit')).toEqual([130, null]);
  });
});
