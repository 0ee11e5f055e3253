// Turns each IDL file in thrift/ into TypeScript types and schema tables in src/wire/generated/.
// With --check it writes nothing, and fails if a committed file is stale.
// It reads enums, typedefs, structs, unions, exceptions and services; a type is declared before its use.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

const scalar = (wire, ts) => ({ schema: `'${wire}'`, ts });
const BASE_TYPES = {
  bool: scalar('bool', 'boolean'),
  byte: scalar('i8', 'number'),
  i8: scalar('i8', 'number'),
  i16: scalar('i16', 'number'),
  i32: scalar('i32', 'number'),
  i64: scalar('i64', 'bigint'),
  double: scalar('double', 'number'),
  string: scalar('string', 'string'),
  binary: scalar('binary', 'Uint8Array'),
  void: { ts: 'undefined' },
};

class Translator {
  #types = new Map(Object.entries(BASE_TYPES));
  #tokens;
  #at = 0;

  constructor(idl) {
    this.#tokens = idl.replace(/\/\/.*|#.*|\/\*[\s\S]*?\*\//g, '').match(/[\w.-]+|[^\s,;]/g);
  }

  translate() {
    const parts = [];
    while (this.#at < this.#tokens.length) parts.push(this.#definition());
    return parts.join('\n\n');
  }

  #next(expected) {
    const token = this.#tokens[this.#at++];
    if (token === undefined || (expected && token !== expected)) {
      throw new Error(
        `Expected ${expected ?? 'more'} after: ${this.#tokens
          .slice(0, this.#at - 1)
          .slice(-6)
          .join(' ')}`,
      );
    }
    return token;
  }

  #accept(token) {
    return this.#tokens[this.#at] === token && Boolean(this.#next());
  }

  #between(open, close, item) {
    const items = [];
    for (this.#next(open); !this.#accept(close); ) items.push(item());
    return items;
  }

  #type() {
    const name = this.#next();
    if (name === 'list' || name === 'set' || name === 'map') {
      const [first, second] = this.#between('<', '>', () => this.#type());
      if (second) {
        const schema = `{ kind: 'map', key: ${first.schema}, value: ${second.schema} }`;
        return { schema, ts: `ReadonlyMap<${first.ts}, ${second.ts}>` };
      }
      const element = first.ts.startsWith('readonly') ? `(${first.ts})` : first.ts;
      return { schema: `{ kind: '${name}', element: ${first.schema} }`, ts: `readonly ${element}[]` };
    }
    if (!this.#types.has(name)) throw new Error(`The type ${name} is used before it is declared.`);
    return this.#types.get(name);
  }

  #fields(open, close) {
    return this.#between(open, close, () => {
      const id = this.#next();
      this.#next(':');
      const required = !this.#accept('optional') && this.#accept('required');
      return { id, required, type: this.#type(), name: this.#next() };
    });
  }

  #definition() {
    const keyword = this.#next();
    if (keyword === 'typedef') {
      const type = this.#type();
      this.#types.set(this.#next(), type);
      return '';
    }
    const name = this.#next();
    if (keyword === 'enum') {
      // A peer may send values that are newer than the IDL, so such fields are plain numbers.
      this.#types.set(name, BASE_TYPES.i32);
      const members = this.#between('{', '}', () => `${this.#next()}: ${this.#next('=') && this.#next()}`);
      return `export const ${name} = {\n${members.join(', ')} } as const;`;
    }
    if (keyword === 'service') return `export const ${name} = {\n${this.#between('{', '}', () => this.#method())} };`;
    if (!['struct', 'union', 'exception'].includes(keyword)) throw new Error(`Cannot translate "${keyword}".`);
    const fields = this.#fields('{', '}');
    this.#types.set(name, { schema: name, ts: name });
    return `export interface ${name} ${shape(fields)}\nexport const ${name} = struct<${name}>('${name}', ${table(fields)});`;
  }

  #method() {
    const [returns, name, args] = [this.#type(), this.#next(), this.#fields('(', ')')];
    const outcomes = this.#accept('throws') ? this.#fields('(', ')') : [];
    if (returns.schema) outcomes.unshift({ id: 0, name: 'success', type: returns });
    const argsType = args.length > 0 ? shape(args) : 'Record<string, never>';
    return `${name}: method<${argsType}, ${returns.ts}>('${name}', ${table(args)}, ${table(outcomes)})`;
  }
}

const shape = (fields) =>
  `{ ${fields.map(({ name, required, type }) => `readonly ${name}${required ? '' : '?'}: ${type.ts}`).join('; ')} }`;

const table = (fields) =>
  `[${fields.map(({ id, name, type, required }) => `[${id}, '${name}', ${type.schema}${required ? ', true' : ''}]`)}]`;

const fileNameOf = (idlFile) =>
  basename(idlFile, '.thrift')
    .replace(/([a-z])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3-$2$4')
    .replaceAll('_', '-')
    .toLowerCase();

for (const idlFile of readdirSync(join(root, 'thrift')).filter((name) => name.endsWith('.thrift'))) {
  const target = join(root, 'src', 'wire', 'generated', `${fileNameOf(idlFile)}.ts`);
  const input = `// Generated from thrift/${idlFile} by scripts/generate-thrift.mjs. Do not edit.
import { method, struct } from '../schema.js';

${new Translator(readFileSync(join(root, 'thrift', idlFile), 'utf8')).translate()}`;
  const biome = join(root, 'node_modules', '.bin', 'biome');
  const code = execFileSync(biome, ['format', `--stdin-file-path=${target}`], { input, cwd: root, encoding: 'utf8' });
  if (!process.argv.includes('--check')) writeFileSync(target, code);
  else if (!existsSync(target) || readFileSync(target, 'utf8') !== code) {
    console.error(`${target} is stale: run node scripts/generate-thrift.mjs`);
    process.exitCode = 1;
  }
}
