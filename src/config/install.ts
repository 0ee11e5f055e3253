import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

function findRoot(folder: string): string {
  return existsSync(join(folder, 'package.json')) || dirname(folder) === folder ? folder : findRoot(dirname(folder));
}

/** The folder the package is installed in, whether this code runs from `src/` or `dist/`. */
export const packageRoot: string = findRoot(dirname(fileURLToPath(import.meta.url)));

/** The built form of `<name>.worker.ts`. */
export const workerPath = (name: string): string => join(packageRoot, 'dist', `${name}.worker.js`);

/** The Spark release whose dialect Skep speaks. */
export const SPARK_VERSION = '4.3.0';
