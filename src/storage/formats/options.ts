import type { Properties, StorageFormat } from '../../catalog/catalog.js';
import { SkepError } from '../../types/errors.js';

/** A format's options, whose keys match in any case. */
export class Options {
  readonly #values: ReadonlyMap<string, string>;

  /** Hive lays a table's properties over its SerDe's; a data source sees only its own options. */
  constructor(format: StorageFormat, properties: Properties = {}) {
    const all = { ...format.options, ...(format.provider === 'hive' && properties) };
    this.#values = new Map(Object.entries(all).map(([key, value]) => [key.toLowerCase(), value]));
  }

  /** The value of the first of these keys that is set. */
  text(...keys: string[]): string | undefined {
    return keys.map((key) => this.#values.get(key.toLowerCase())).find((value) => value !== undefined);
  }

  flag(key: string, initial = false): boolean {
    const value = this.text(key)?.trim().toLowerCase() ?? String(initial);
    if (value !== 'true' && value !== 'false') throw badOption(key, value, 'true or false');
    return value === 'true';
  }

  count(key: string): number {
    const value = this.text(key)?.trim() ?? '0';
    if (!/^\d+$/.test(value)) throw badOption(key, value, 'a whole number');
    return Number(value);
  }
}

export const badOption = (key: string, value: string, expected: string): SkepError =>
  new SkepError('INVALID_OPTIONS', `The option ${key} must be ${expected}, not '${value}'.`);

export function lineSepOf(options: Options): string | undefined {
  const lineSep = options.text('lineSep');
  if (lineSep === '') throw badOption('lineSep', lineSep, 'at least one character');
  return lineSep;
}
