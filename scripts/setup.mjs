// Makes a checkout ready to run: installs its dependencies if they are missing or stale, then builds.
// With --types it also writes the declarations that the package ships.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), 'utf8'));

function isInstalled() {
  const { packages } = readJson('package-lock.json');
  return Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies }).every((name) => {
    const folder = `node_modules/${name}`;
    return existsSync(join(root, folder)) && readJson(folder, 'package.json').version === packages[folder].version;
  });
}

// An installed package has no sources, and came built.
if (existsSync(join(root, 'src'))) {
  if (!isInstalled()) {
    // npm passes its own options down, so those of an outer `install --global` or `pack --dry-run` are undone.
    const args = [
      'ci',
      '--global=false',
      '--dry-run=false',
      '--include=dev',
      '--ignore-scripts',
      '--no-audit',
      '--no-fund',
    ];
    console.error("Installing Skep's dependencies with npm ci…");
    execFileSync('npm', args, { cwd: root, stdio: ['ignore', 2, 2] });
  }
  await import('./build.mjs');
  if (process.argv.includes('--types')) {
    const args = ['--declaration', '--emitDeclarationOnly', '--noCheck', '--stripInternal', '--outDir', 'dist/types'];
    execFileSync(join(root, 'node_modules', '.bin', 'tsc'), args, { cwd: root, stdio: 'inherit' });
  }
}
