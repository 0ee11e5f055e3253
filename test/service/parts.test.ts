import { describe, expect, test } from 'vitest';
import { Admission } from '../../src/service/admission.js';
import { nameMatcher } from '../../src/service/metadata/pattern.js';
import { redactorFor } from '../../src/service/secrets.js';

describe('admission', () => {
  const never = new AbortController().signal;

  test('a user with nothing running goes before one who filled the queue', async () => {
    const admission = new Admission(2);
    const [greedy, modest, order] = [{}, {}, []];
    const [leave] = [await admission.enter('greedy', greedy, never), await admission.enter('greedy', greedy, never)];
    const queue = (user, session, label) =>
      admission.enter(user, session, never).then((done) => {
        order.push(label);
        done();
      });
    const waiting = [
      queue('greedy', greedy, 'same session'),
      queue('greedy', {}, 'same user'),
      queue('modest', modest, 'other'),
    ];
    leave();
    await Promise.all(waiting);
    expect(order).toEqual(['other', 'same user', 'same session']);
  });

  test('one user cannot take every turn', async () => {
    const admission = new Admission(4);
    const greedy = Array.from({ length: 5 }, () => admission.enter('greedy', {}, never));
    const leave = await admission.enter('modest', {}, never);
    expect([admission.running, admission.queued]).toEqual([4, 2]);
    leave();
    expect([admission.running, admission.queued]).toEqual([3, 2]);
    (await greedy[0])();
    expect([admission.running, admission.queued]).toEqual([3, 1]);
  });

  test('a cancelled waiter leaves the queue', async () => {
    const admission = new Admission(1);
    const leave = await admission.enter('a', {}, never);
    const controller = new AbortController();
    const waiting = admission.enter('b', {}, controller.signal);
    controller.abort(new Error('stop'));
    await expect(waiting).rejects.toThrow('stop');
    leave();
    expect([admission.running, admission.queued]).toEqual([0, 0]);
  });
});

test.each([
  [undefined, 'a_b axb ab a(b'],
  ['', 'a_b axb ab a(b'],
  ['*', 'a_b axb ab a(b'],
  ['A.*', 'a_b axb ab a(b'],
  ['a_b', 'a_b axb a(b'],
  ['a\\_b', 'a_b'],
  ['%x%', 'axb'],
  ['a(%', 'a(b'],
  ['ab|axb', 'axb ab'],
  [`${'%a'.repeat(50)}c`, ''],
])('the pattern %s', (pattern, expected) => {
  expect(['a_b', 'axb', 'ab', 'a(b'].filter(nameMatcher(pattern)).join(' ')).toBe(expected);
});

test.each([
  'SET store=postgres://ann:hunter2@host/db',
  'SET fs.s3a.secret.key=hunter2',
  "set `my.password` = 'hunter2';",
  'SET spark.remote=sc://host:15002/;token=hunter2;use_ssl=true',
  "CREATE TABLE t USING jdbc OPTIONS (user 'a', password 'hunter2')",
  `ALTER TABLE t SET TBLPROPERTIES ('api.token' = "hunter2", 'b' = 'c')`,
  "CREATE TABLE t USING jdbc OPTIONS (url 'jdbc:x://h?password=hunter2&a=b')",
  "CREATE TABLE t USING jdbc OPTIONS (password='hunter2')",
])('the secret is masked in %s', (statement) => {
  expect(redactorFor(statement)(`${statement} failed near hunter2`)).not.toContain('hunter2');
});

test('a column named like a secret is not one', () => {
  const statement = 'SELECT token, password FROM users WHERE token = other';
  expect(redactorFor(statement)(statement)).toBe(statement);
});
