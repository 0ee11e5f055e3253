import { createRequire } from 'node:module';
import type * as Bindings from '@duckdb/node-bindings';

/** DuckDB's C API. Its exports are native, so `import` cannot see their names; the object layer above it loads slowly. */
export const native: typeof Bindings = createRequire(import.meta.url)('@duckdb/node-bindings');
