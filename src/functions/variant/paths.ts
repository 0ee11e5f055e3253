// Finding and changing the parts of a variant. Changes are made in place.
import { SkepError } from '../../types/errors.js';
import type { Variant } from './encoding.js';

export type Step = string | number;

const STEP = /\[(\d+)\]|\.([^.[]+)|\['([^']*)'\]|\["([^"]*)"\]/gy;

/** The most nulls that one change may pad an array with. */
const MAX_INDEX = 2 ** 22;

export function parseVariantPath(path: string, errorClass: string): Step[] {
  const matches = [...path.slice(1).matchAll(STEP)];
  if (`$${matches.map(([whole]) => whole).join('')}` !== path) {
    throw new SkepError(
      errorClass,
      `The path '${path}' must be \`$\` and then steps such as \`.name\`, \`['name']\` and \`[0]\`.`,
    );
  }
  return matches.map(([, index, ...names]) => names.find((name) => name !== undefined) ?? Number(index));
}

/** The last field of a path, which names the column of `v:a.b[0]`. */
export const lastName = (path: string): string | undefined =>
  parseVariantPath(path, 'INVALID_VARIANT_GET_PATH').findLast((step) => typeof step === 'string');

function child(parent: Variant | undefined, step: Step): Variant | undefined {
  if (typeof step === 'number') return Array.isArray(parent) ? parent[step] : undefined;
  return parent instanceof Map ? parent.get(step) : undefined;
}

export const findPart = (root: Variant, steps: readonly Step[]): Variant | undefined =>
  steps.reduce<Variant | undefined>(child, root);

export function deletePart(root: Variant, steps: readonly Step[]): void {
  const [parent, last] = [findPart(root, steps.slice(0, -1)), steps.at(-1)];
  if (Array.isArray(parent) && typeof last === 'number') parent.splice(last, 1);
  if (parent instanceof Map && typeof last === 'string') parent.delete(last);
}

const mismatch = (wanted: string): SkepError =>
  new SkepError('VARIANT_PATH_TYPE_MISMATCH', `The path meets a value that is not ${wanted}.`);

function checkedChild(parent: Variant, step: Step): Variant | undefined {
  if (typeof step === 'number' ? Array.isArray(parent) : parent instanceof Map) return child(parent, step);
  throw mismatch(typeof step === 'number' ? 'an array' : 'an object');
}

function assign(parent: Variant, step: Step, value: Variant): void {
  if (parent instanceof Map) parent.set(String(step), value);
  if (!Array.isArray(parent) || typeof step !== 'number') return;
  if (step > MAX_INDEX)
    throw new SkepError('VARIANT_SIZE_LIMIT', `The index ${step} would make the variant too large.`);
  while (parent.length < step) parent.push(null);
  parent[step] = value;
}

const wrapped = (steps: readonly Step[], value: Variant): Variant =>
  steps.reduceRight<Variant>((inner, step) => {
    const outer: Variant = typeof step === 'number' ? [] : new Map();
    assign(outer, step, inner);
    return outer;
  }, value);

/** `insert` shifts later elements and refuses a field that exists; `replace` creates nothing. */
export function putPart(
  root: Variant,
  steps: readonly Step[],
  value: Variant,
  how: 'insert' | 'set' | 'replace',
): void {
  let parent = root;
  for (const [i, step] of steps.entries()) {
    const found = checkedChild(parent, step);
    if (found === undefined) {
      if (how !== 'replace') assign(parent, step, wrapped(steps.slice(i + 1), value));
      return;
    }
    if (i < steps.length - 1) parent = found;
    else if (how !== 'insert') assign(parent, step, value);
    else if (Array.isArray(parent)) parent.splice(Number(step), 0, value);
    else throw new SkepError('VARIANT_DUPLICATE_KEY', `The object has the key \`${step}\` already.`);
  }
}

export function appendPart(root: Variant, steps: readonly Step[], value: Variant): void {
  const target = steps.reduce<Variant | undefined>(
    (parent, step) => (parent === undefined ? parent : checkedChild(parent, step)),
    root,
  );
  if (Array.isArray(target)) target.push(value);
  else if (target !== undefined) throw mismatch('an array');
}

export function stripNulls(variant: Variant, inArrays: boolean): Variant {
  if (Array.isArray(variant))
    return variant.filter((item) => item !== null || !inArrays).map((item) => stripNulls(item, inArrays));
  if (!(variant instanceof Map)) return variant;
  return new Map(
    [...variant].filter(([, value]) => value !== null).map(([key, value]) => [key, stripNulls(value, inArrays)]),
  );
}
