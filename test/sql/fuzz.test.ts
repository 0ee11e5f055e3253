import sqlParser from 'node-sql-parser';
import { expect, test } from 'vitest';
import { tokenize } from '../../src/sql/lexer.js';
import { parseExpression, parseStatement } from '../../src/sql/parser/index.js';
import { SkepError } from '../../src/types/errors.js';
import { seeded } from '../support/random.js';
import { outline } from './outline.js';
import { SAMPLES } from './samples.js';

const ODD_TOKENS = String.raw`' " ${'`'} /* */ /*+ \ ${'\0'} 🐝 1e400 9.9BD .5 INTERVAL DAY TO '\U00110000' X IDENTIFIER ? : { } constructor __proto__`;

test('mutated statements parse, or fail with an error meant for the user', () => {
  const { below, pick } = seeded(20);
  const statements = SAMPLES.map(([sql]) => tokenize(sql).map(({ text }) => text));
  const vocabulary = [...statements.flat(), ...ODD_TOKENS.split(' ')];
  let parsed = 0;
  for (let round = 0; round < 20_000; round++) {
    const tokens = [...pick(statements)];
    for (let edits = 1 + below(3); edits > 0; edits--) {
      tokens.splice(below(tokens.length), below(3), ...Array.from({ length: below(3) }, () => pick(vocabulary)));
    }
    const sql = tokens.slice(0, below(8) ? undefined : below(tokens.length)).join(below(20) ? ' ' : '');
    try {
      parseStatement(sql);
      parsed++;
    } catch (error) {
      if (!(error instanceof SkepError) || error.errorClass === 'INTERNAL_ERROR')
        throw new Error(sql, { cause: error });
    }
  }
  expect(parsed).toBeGreaterThan(1000);
});

/** Chains of AND and OR as nested pairs, which is how the other parser has them. */
function paired(node) {
  if (!node.args) return node;
  const args = node.args.map(paired);
  return node.kind === 'logical' ? args.reduce((left, right) => ({ ...node, args: [left, right] })) : { ...node, args };
}

function peerOutline(node) {
  if (node.type === 'column_ref') return node.column;
  if (node.type === 'unary_expr') return `(not ${peerOutline(node.expr)})`;
  return `(${node.operator.toLowerCase()} ${peerOutline(node.left)} ${peerOutline(node.right)})`;
}

test('operators group as node-sql-parser groups them', () => {
  const { below, pick } = seeded(7);
  const chain = (operand, operators) =>
    Array.from({ length: 1 + below(3) }, operand).reduce((left, right) => `${left} ${pick(operators)} ${right}`);
  const sum = (depth) => chain(() => (depth && !below(4) ? `(${sum(depth - 1)})` : pick([...'abcd'])), [...'+-*/%']);
  const comparison = () =>
    `${below(4) ? '' : 'NOT '}${pick([...'abcd'])} ${pick([...'+*'])} ${sum(1)} ${pick(['=', '<', '>='])} ${sum(1)}`;
  const peer = new sqlParser.Parser();
  for (let round = 0; round < 150; round++) {
    const sql = chain(() => chain(comparison, ['AND', 'OR']), ['AND', 'OR']);
    const { where } = peer.astify(`SELECT 1 FROM t WHERE ${sql}`, { database: 'hive' });
    expect(outline(paired(parseExpression(sql))), sql).toBe(peerOutline(where));
  }
});
