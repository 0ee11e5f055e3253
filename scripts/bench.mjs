// Builds the project, then runs one TypeScript program of bench/: node scripts/bench.mjs NAME [ARGS…]
import { fileURLToPath } from 'node:url';

await import('./setup.mjs');
const { build } = await import('esbuild');

const [name] = process.argv.splice(2, 1);
const program = new URL(`../dist/bench/${name}.js`, import.meta.url);
await build({
  entryPoints: [fileURLToPath(new URL(`../bench/${name}.ts`, import.meta.url))],
  outfile: fileURLToPath(program),
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  logLevel: 'warning',
});
await import(program.href);
