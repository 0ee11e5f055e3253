// The characters, escapes and classes of a Java regular expression, under the flags in force.
import { SkepError, UnsupportedError } from '../../types/errors.js';
import {
  type CaseRule,
  type CharSet,
  codeOfCharacter,
  complement,
  intersection,
  union,
  withOtherCases,
} from './char-set.js';
import { namedClass, shorthandClass } from './classes.js';

const CONTROLS = new Map(Object.entries({ a: 7, e: 27, f: 12, n: 10, r: 13, t: 9 }));

/** `\Q…\E` as an escape for each character. */
const unquote = (source: string): string =>
  source.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
    quoted === undefined ? whole : quoted.replace(/./gsu, (each) => `\\x{${codeOfCharacter(each).toString(16)}}`),
  );

export class PatternReader {
  flags = '';
  readonly #source: string;
  readonly #text: string;
  #at = 0;

  constructor(source: string) {
    this.#source = source;
    this.#text = unquote(source);
  }

  get caseRule(): CaseRule {
    if (!this.flags.includes('i')) return 'exact';
    return /u/i.test(this.flags) ? 'unicode' : 'ascii';
  }

  fail(reason: string): never {
    throw new SkepError('INVALID_PARAMETER_VALUE.PATTERN', `The regular expression '${this.#source}' ${reason}.`);
  }

  /** Reads what a sticky expression matches right here. */
  match(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.#text) ?? undefined;
    if (found) this.#at = pattern.lastIndex;
    return found;
  }

  /** Whether this comes next, after any white space and comments that the flag `x` allows. */
  at(mark: string): boolean {
    if (this.flags.includes('x')) this.match(/(?:[ \t-\r]|#.*)*/y);
    return mark ? this.#text.startsWith(mark, this.#at) : this.#at === this.#text.length;
  }

  take(mark: string): boolean {
    const found = this.at(mark);
    if (found) this.#at += mark.length;
    return found;
  }

  /** One character, an escape that stands for characters, or a class in brackets. */
  characters(): CharSet {
    if (this.take('[')) return this.#bracketed();
    const item = this.#item();
    return typeof item === 'number' ? withOtherCases([[item, item]], this.caseRule) : item;
  }

  #bracketed(): CharSet {
    const negated = this.match(/\^/y) !== undefined;
    const operands: CharSet[][] = [[]];
    for (let isFirst = true; isFirst || !this.take(']'); isFirst = false) {
      if (this.at('')) this.fail('has a class that is not closed');
      if (this.take('&&')) operands.push([]);
      else operands.at(-1)?.push(this.take('[') ? this.#bracketed() : this.#range());
    }
    const sets = operands.filter((items) => items.length > 0).map((items) => union(...items));
    const set = sets.length > 0 ? sets.reduce(intersection) : this.fail('has an empty class');
    return negated ? complement(set) : set;
  }

  #range(): CharSet {
    const first = this.#item();
    if (typeof first !== 'number') return first;
    const last = !this.at('-]') && !this.at('-[') && this.take('-') ? this.#item() : first;
    if (typeof last !== 'number' || last < first) return this.fail('has a range that is not one');
    return withOtherCases([[first, last]], this.caseRule);
  }

  #character(): string {
    return this.match(/./suy)?.[0] ?? this.fail('ends too soon');
  }

  #item(): number | CharSet {
    if (!this.take('\\')) return codeOfCharacter(this.#character());
    const mark = this.#character();
    if (!/[a-zA-Z0-9]/.test(mark)) return codeOfCharacter(mark);
    const lower = mark.toLowerCase();
    const set = lower === 'p' ? this.#named() : shorthandClass(lower, this.flags.includes('U'));
    if (set) return mark === lower ? set : complement(set);
    return CONTROLS.get(mark) ?? this.#numbered(mark) ?? this.fail(`has a bad escape at \\${mark}`);
  }

  #named(): CharSet {
    const name = this.match(/\{([^}]*)\}/y)?.[1] ?? this.#character();
    const flags = { unicode: this.flags.includes('U'), ignoreCase: this.flags.includes('i') };
    return namedClass(name, flags) ?? this.fail(`names the unknown class ${name}`);
  }

  #numbered(mark: string): number | undefined {
    const number = (pattern: RegExp, radix: number): number | undefined => {
      const found = this.match(pattern);
      const code = found && Number.parseInt(found[1] ?? found[0], radix);
      return code !== undefined && code <= 0x10ffff ? code : undefined;
    };
    if (mark === 'N' || mark === 'X') throw new UnsupportedError(`\\${mark} in a regular expression`);
    if (mark === 'c') return codeOfCharacter(this.#character()) ^ 64;
    if (mark === '0') return number(/[0-3][0-7]{2}|[0-7]{1,2}/y, 8);
    if (mark === 'x') return number(/[\da-f]{2}|\{([\da-f]+)\}/iy, 16);
    const unit = mark === 'u' ? number(/[\da-f]{4}/iy, 16) : undefined;
    const low = unit !== undefined && unit >> 10 === 0x36 ? number(/\\u(d[c-f][\da-f]{2})/iy, 16) : undefined;
    return unit !== undefined && low !== undefined ? codeOfCharacter(String.fromCharCode(unit, low)) : unit;
  }
}
