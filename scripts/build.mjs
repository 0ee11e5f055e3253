// Bundles the entry points into dist/. One bundle starts far sooner than hundreds of modules,
// and splitting keeps what is imported dynamically out of the start-up path.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const source = join(root, 'src');
const entryPoints = readdirSync(source, { recursive: true })
  .filter((path) => /\.(entry|worker)\.ts$/.test(path))
  .map((path) => ({ in: join(source, path), out: basename(path, '.ts').replace(/\.entry$/, '') }));

/**
 * esbuild makes a chunk for each set of dynamic imports that reach a module, which cuts the server into 75 files.
 * So here each of its dynamic imports also reaches `core`, which is loaded by then and stays in one piece.
 */
const inOnePiece = (core) => ({
  name: 'in-one-piece',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) =>
      kind === 'dynamic-import' && resolveDir !== dirname(core)
        ? { path: relative(source, join(resolveDir, path)), namespace: 'lazy' }
        : undefined,
    );
    onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `import './${relative(source, core)}'; export * from './${path}';`,
      resolveDir: source,
    }));
  },
});

const outdir = join(root, 'dist');
if (existsSync(outdir)) rmSync(outdir, { recursive: true });
const options = {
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
};
const isServer = ({ out }) => out === 'skep';
await Promise.all([
  build({ ...options, entryPoints: entryPoints.filter((entry) => !isServer(entry)) }),
  build({
    ...options,
    entryPoints: entryPoints.filter(isServer),
    chunkNames: 'chunks/server-[name]-[hash]',
    plugins: [inOnePiece(join(source, 'cli', 'serve.ts'))],
  }),
]);
