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
  ['@grpc/grpc-js', ['session']],
  ['apache-arrow', ['from-arrow', 'session', 'to-arrow']],
])('%s loads only with the chunks that are imported when it is first used', (name, chunks) => {
  const loaders = readdirSync(dist, { recursive: true }).filter(
    (file) => /^(chunks\/)?[^/]+\.js$/.test(file) && loadedWith(join(dist, file)).has(name),
  );
  expect(loaders.map((file) => file.replace(/^chunks\/(.*)-\w+\.js$/, '$1')).sort()).toEqual(chunks);
});
