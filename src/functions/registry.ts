import { COLLATION_FUNCTIONS } from './collation/index.js';
import type { Declaration } from './declaration.js';
import { NUMERIC } from './numeric.js';
import { RELATIONAL } from './relational.js';
import { TEXT } from './text.js';
import { TIME } from './time.js';

export const BUILTINS: readonly Declaration[] = [...NUMERIC, ...TIME, ...TEXT, ...RELATIONAL, ...COLLATION_FUNCTIONS];

const BY_NAME = new Map(
  BUILTINS.flatMap((declaration) =>
    [declaration.name, ...(declaration.aliases ?? [])].map((name) => [name, declaration] as const),
  ),
);

/** By name or alias, in lower case. */
export const findBuiltin = (name: string): Declaration | undefined => BY_NAME.get(name);
