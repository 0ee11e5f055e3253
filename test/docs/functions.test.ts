// docs/functions.md is made from the declarations: `npm run docs` rewrites it, and this fails when it is stale.
import { expect, test } from 'vitest';
import { BUILTINS } from '../../src/functions/registry.js';

const HEAD = `# Functions

<!-- Made by \`npm run docs\` from src/functions/. -->

\`SHOW FUNCTIONS\` and \`DESCRIBE FUNCTION\` give the same, and the tests run every example. In a signature \`?\` marks an
optional argument and \`...\` any number. In a result, \`,\` separates columns and \`;\` rows.
[Differences](differences.md) lists the functions that are refused.
`;

const KINDS = {
  scalar: 'Scalar functions and operators',
  aggregate: 'Aggregates',
  window: 'Window functions',
  generator: 'Generators',
};

const cell = (text) => text.replaceAll('|', '\\|').replaceAll('\n', '\\n').replaceAll('\t', '\\t');
const code = (text) => (text.includes('`') ? `\`\` ${text} \`\`` : `\`${text || "''"}\``);

function row({ name, aliases = [], signature, doc, examples }) {
  const names = [`${name}(${signature})`, ...aliases].map(code).join(', ');
  const shown = examples.map(([sql, result]) => `${code(sql)} → ${code(result)}`).join('<br>');
  return `| ${[names, doc, shown].map(cell).join(' | ')} |\n`;
}

test('the function reference is fresh', async () => {
  const listed = BUILTINS.filter(({ hidden }) => !hidden).sort((a, b) => (a.name < b.name ? -1 : 1));
  const sections = Object.entries(KINDS).map(([wanted, title]) => {
    const rows = listed.filter(({ kind = 'scalar' }) => kind === wanted).map(row);
    return `\n## ${title}\n\n| Function | Meaning | Example |\n|---|---|---|\n${rows.join('')}`;
  });
  await expect(HEAD + sections.join('')).toMatchFileSnapshot('../../docs/functions.md');
});
