import { once } from 'node:events';
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packageRoot } from '../../src/config/install.js';
import { deleteUser, passwordFileCheck, setPassword } from '../../src/server/auth/password-file.js';
import { listening, useServer } from '../support/listening.js';
import { run } from '../support/peers.js';
import { isolatedEnv, scratchFolder } from '../support/server.js';

const as = (user, more = {}) => ({ user, password: `${user}-secret`, ...more });

describe('FILE', () => {
  const server = useServer(async (folder) => {
    for (const user of ['ann', 'bob', 'hue'])
      await setPassword(join(folder, 'data', 'passwords'), user, `${user}-secret`);
    return {
      'hive.server2.authentication': 'FILE',
      'skep.auth.proxyUsers': 'hue:*, bob:cy',
      'skep.access.administrators': 'ann',
      'skep.server.loginTimeout': '2s',
    };
  });

  test.each(['sasl', 'http'])('%s takes the right password and no other', async (transport) => {
    expect(await (await server.open(as('ann', { transport }))).rows('SELECT current_user()')).toEqual([['ann']]);
    for (const wrong of [as('ann', { password: 'bob-secret' }), as('ann', { password: '' }), as('nobody')]) {
      await expect(server.open({ ...wrong, transport })).rejects.toThrow('user name or password is wrong');
    }
    expect(server.logs.join('')).not.toContain('-secret');
  });

  test('no transport gets round it', async () => {
    await expect(server.open(as('ann', { transport: 'nosasl' }))).rejects.toThrow('requires authentication');
    await expect(server.open({ transport: 'http', http: { path: 'cliservice' } })).rejects.toThrow('HTTP 401');
    const sasl = { name: 'ANONYMOUS', respond: async () => ({ response: Buffer.alloc(0), complete: true }) };
    await expect(server.open({ sasl })).rejects.toThrow('Unsupported mechanism type ANONYMOUS');
  });

  test('a connection that never logs in is dropped', async () => {
    expect(await once(connect(server.port, '127.0.0.1').resume(), 'close')).toEqual([false]);
  });

  test("OpenSession's own user name counts for nothing", async () => {
    const client = await server.connect(as('bob'));
    ({ sessionHandle: client.sessionHandle } = await client.call('OpenSession', {
      client_protocol: 9,
      username: 'ann',
    }));
    expect(await client.rows('SELECT current_user()')).toEqual([['bob']]);
  });

  test('handles work for their user on any connection, and for nobody else', async () => {
    const ann = await server.open(as('ann'));
    const operationHandle = await ann.start('SELECT 1');
    for (const transport of ['sasl', 'http']) {
      const bob = await server.connect(as('bob', { transport }));
      await expect(bob.start('SELECT 1', { sessionHandle: ann.sessionHandle })).rejects.toThrow(
        'Invalid SessionHandle',
      );
      await expect(bob.call('CancelOperation', { operationHandle })).rejects.toThrow('Invalid OperationHandle');
    }
    expect((await (await server.connect(as('ann', { transport: 'http' }))).drain(operationHandle)).rows).toEqual([[1]]);
  });

  test.each([
    ['hue', 'bob', true],
    ['bob', 'cy', true],
    ['hue', 'ann', false],
    ['bob', 'hue', false],
  ])('%s acting as %s is allowed: %s', async (caller, user, allowed) => {
    const opening = server.open(as(caller, { configuration: { 'hive.server2.proxy.user': user } }));
    if (allowed) expect(await (await opening).rows('SELECT current_user()')).toEqual([[user]]);
    else await expect(opening).rejects.toThrow(`may not act as ${user}`);
  });

  test('a session cannot change the rules', async () => {
    const bob = await server.open(as('bob', { configuration: { 'set:hiveconf:skep.access.administrators': 'bob' } }));
    await expect(bob.query('SET skep.access.administrators=bob')).rejects.toThrow('CANNOT_MODIFY');
    expect(await bob.rows('SET skep.access.administrators')).toEqual([['skep.access.administrators', 'ann']]);
  });

  test('changes to the file need no restart', async () => {
    const path = join(server.folder, 'data', 'passwords');
    await setPassword(path, 'dee', 'dee-secret');
    await server.open(as('dee'));
    await deleteUser(path, 'dee');
    await expect(server.open(as('dee'))).rejects.toThrow('wrong');
  });
});

describe('CUSTOM', () => {
  const server = useServer((folder) => {
    const path = join(folder, 'check.mjs');
    const code = `export async function authenticate(user, password) {
      if (user === 'crash') throw new Error('no service for ' + password);
      return user === 'vague' ? 'yes' : password === user + '-secret';
    }`;
    writeFileSync(path, code);
    return { 'hive.server2.authentication': 'CUSTOM', 'hive.server2.custom.authentication.class': path };
  });

  test('only true lets a user in, and a failure shows no password', async () => {
    expect(await (await server.open(as('ann'))).rows('SELECT current_user()')).toEqual([['ann']]);
    await expect(server.open(as('ann', { password: 'x' }))).rejects.toThrow('wrong');
    await expect(server.open(as('vague'))).rejects.toThrow('wrong');
    await expect(server.open(as('crash'))).rejects.toThrow("the server's log has the cause");
    expect(server.logs.join('')).toContain('no service for *****');
  });
});

test.each([
  ['FILE', 'skep passwd'],
  ['LDAP', 'hive.server2.authentication.ldap.url'],
  ['KERBEROS', 'hive.server2.authentication.kerberos.principal'],
  ['CUSTOM', 'hive.server2.custom.authentication.class'],
])('%s with nothing set up does not start, and says what it needs', async (mode, advice) => {
  await expect(listening({ 'hive.server2.authentication': mode })).rejects.toThrow(advice);
});

test('skep passwd keeps a private file of hashes', async () => {
  const folder = scratchFolder();
  const passwd = (input, ...args) =>
    run(join(packageRoot, 'bin', 'skep'), ['passwd', ...args], { input, env: isolatedEnv(folder) });
  const path = join(folder, 'passwords');
  await passwd('pass word\n', 'ann');
  await passwd('other\n', 'bob');
  await passwd('', '--delete', 'bob');
  expect((await passwd('', '--list')).stdout).toBe('ann\n');
  expect(await passwd('\n', 'cy')).toMatchObject({ code: 1, stderr: expect.stringContaining('cannot be empty') });
  expect(await (await passwordFileCheck(path))('ann', 'pass word')).toBe('ann');
  expect([statSync(path).mode & 0o777, readFileSync(path, 'utf8').includes('pass word')]).toEqual([0o600, false]);
  rmSync(folder, { recursive: true });
});
