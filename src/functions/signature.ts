import { SkepError } from '../types/errors.js';
import type { Declaration } from './declaration.js';

export interface Signature {
  readonly params: readonly { readonly name: string; readonly optional: boolean }[];
  readonly min: number;
  readonly max: number;
}

const parsed = new Map<string, Signature>();

export function signatureOf({ signature }: Declaration): Signature {
  const known = parsed.get(signature);
  if (known) return known;
  const words = signature.split(',').flatMap((word) => word.trim() || []);
  const params = words.map((word) => ({ name: word.replace(/[?.]+$/, ''), optional: /[?.]$/.test(word) }));
  const min = params.filter((param) => !param.optional).length;
  const result = { params, min, max: signature.includes('...') ? Number.POSITIVE_INFINITY : params.length };
  parsed.set(signature, result);
  return result;
}

export function checkArity(name: string, { min, max }: Pick<Signature, 'min' | 'max'>, count: number): void {
  if (count >= min && count <= max) return;
  const wanted = min === max ? min : Number.isFinite(max) ? `${min} to ${max}` : `at least ${min}`;
  throw new SkepError(
    'WRONG_NUM_ARGS.WITHOUT_SUGGESTION',
    `The function \`${name}\` takes ${wanted} argument(s), but was given ${count}.`,
  );
}
