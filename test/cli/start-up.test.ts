import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from '../../src/config/install.js';

const dist = join(packageRoot, 'dist');

/** The files and packages that loading a built file loads with it. */
function loadedWith(path, found = new Set()) {
  if (found.has(path)) return found;
  found.add(path);
  if (!path.startsWith(dist)) return found;
  for (const [, name] of readFileSync(path, 'utf8').matchAll(/^(?:import|import .* from|} from) "(.+)";$/gm)) {
    loadedWith(name.startsWith('.') ? join(dirname(path), name) : name, found);
  }
  return found;
}

test.each([
  ['@grpc/grpc-js', ['server-session', 'session']],
  ['apache-arrow', ['from-arrow', 'server-session', 'session', 'to-arrow']],
])('%s loads only with the chunks that are imported when it is first used', (name, chunks) => {
  const loaders = readdirSync(dist, { recursive: true }).filter(
    (file) => /^(chunks\/)?[^/]+\.js$/.test(file) && loadedWith(join(dist, file)).has(name),
  );
  expect(loaders.map((file) => file.replace(/^chunks\/(.*)-\w+\.js$/, '$1')).sort()).toEqual(chunks);
});

function filesOf(chunk) {
  const name = readdirSync(join(dist, 'chunks')).find((file) => new RegExp(`^${chunk}-\\w+\\.js$`).test(file));
  return [...loadedWith(join(dist, 'chunks', name))];
}

test('the server starts from a few files, which V8 can hold at a byte a character', () => {
  const files = filesOf('server-serve').filter((path) => path.startsWith(dist));
  expect(files.length).toBeLessThan(15);
  expect(files.flatMap((path) => readFileSync(path, 'utf8').match(/^.*[\u0100-\uffff].*$/gm) ?? [])).toEqual([]);
});

test('the commands that look after a server do not load one', () => {
  expect(filesOf('server-serve')).toContain('libsql');
  expect(filesOf('server-commands')).not.toContain('libsql');
});
