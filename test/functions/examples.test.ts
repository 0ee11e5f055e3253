import { expect, test } from 'vitest';
import { BUILTINS } from '../../src/functions/registry.js';
import { fixtures } from '../support/sql.js';

test('no two built-ins share a name', () => {
  const names = BUILTINS.flatMap(({ name, aliases = [] }) => [name, ...aliases]);
  expect(names.filter((name, i) => names.indexOf(name) !== i)).toEqual([]);
});

test('every listed built-in has a description and an example', () => {
  expect(
    BUILTINS.filter(({ hidden, doc, examples }) => !hidden && (!doc || !examples.length)).map(({ name }) => name),
  ).toEqual([]);
});

fixtures(
  'examples',
  BUILTINS.flatMap(({ examples }) => examples),
);
