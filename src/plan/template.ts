// A template is DuckDB SQL with marks between NULs, which quoting never lets through: `\0 2 \0` is the slot of
// argument 2, and `\0 v0 \0` a lambda variable of the template's own. Lowering fills both.

const MARK = /\0(v?)(\d+)\0/g;

export const slot = (index: number): string => `\0${index}\0`;

let locals = 0;

/** A fresh name for a lambda variable inside a template. */
export const local = (): string => `\0v${locals++}\0`;

/** Numbers a template's variables from 0, so that equal computations have equal templates. */
export function normalize(template: string): string {
  if (!template.includes('\0v')) return template;
  const numbers = new Map<string, number>();
  return template.replace(MARK, (mark, variable: string) => {
    if (!variable) return mark;
    if (!numbers.has(mark)) numbers.set(mark, numbers.size);
    return `\0v${numbers.get(mark)}\0`;
  });
}

/** How many times each of `count` slots occurs. */
export function slotUses(template: string, count: number): number[] {
  const uses = new Array<number>(count).fill(0);
  for (const [, variable, index] of template.matchAll(MARK)) {
    if (!variable) uses[Number(index)] = (uses[Number(index)] ?? 0) + 1;
  }
  return uses;
}

/** Fills the slots, and names the variables after `prefix`. */
export function fill(template: string, args: readonly string[], prefix: string): string {
  return template.replace(MARK, (_, variable: string, index: string) =>
    variable ? `${prefix}_${index}` : (args[Number(index)] as string),
  );
}
