// Bundles the entry points into dist/. One bundle starts far sooner than hundreds of modules,
// and splitting keeps what is imported dynamically out of the start-up path.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const source = join(root, 'src');
const entryPoints = readdirSync(source, { recursive: true })
  .filter((path) => /\.(entry|worker)\.ts$/.test(path))
  .map((path) => ({ in: join(source, path), out: basename(path, '.ts').replace(/\.entry$/, '') }));

const outdir = join(root, 'dist');
if (existsSync(outdir)) rmSync(outdir, { recursive: true });
await build({
  entryPoints,
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  chunkNames: 'chunks/[name]-[hash]',
  sourcemap: true,
  logLevel: 'warning',
});
