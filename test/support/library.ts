// Programs that use the package as its users do, by name. What each must print is in its own comments.
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '../../src/config/install.js';

export const EXAMPLES = ['objects', 'parquet', 'json', 'hive', 'expressions'];

/** The code blocks of a page of the docs, in these languages. */
export function snippets(page, languages) {
  const text = readFileSync(join(packageRoot, 'docs', page), 'utf8');
  const blocks = [...text.matchAll(/^```(\w*)\n(.*?)^```$/gms)];
  return blocks.filter(([, language]) => languages.includes(language)).map(([, , code]) => code);
}

/** The whole-line comments that come straight after a line of code. */
export const promisedOutput = (code, mark = '//') =>
  [...code.matchAll(new RegExp(`^(?!${mark}).+\\n((?:${mark} .*\\n)+)`, 'gm'))]
    .map(([, lines]) => lines.replace(new RegExp(`^${mark} `, 'gm'), ''))
    .join('');

export const withoutBlankLines = (text) => text.replace(/\n+/g, '\n');

/** Makes `skep` importable from a folder. */
export function linkPackage(folder) {
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  symlinkSync(packageRoot, join(folder, 'node_modules', 'skep'));
}
