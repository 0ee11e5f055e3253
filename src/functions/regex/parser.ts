// The syntax of java.util.regex.
import { UnsupportedError } from '../../types/errors.js';
import { ANY, complement, listed } from './char-set.js';
import { VERTICAL_SPACE } from './classes.js';
import { PatternReader } from './reader.js';
import type { Anchor, ParsedPattern, Pattern } from './syntax.js';

const MAX_DEPTH = 200;

const EMPTY: Pattern = { kind: 'sequence', parts: [] };

const LINE_BREAK: Pattern = {
  kind: 'choice',
  parts: [
    { kind: 'sequence', parts: ['\r', '\n'].map((each) => ({ kind: 'set', set: listed(each) })) },
    { kind: 'set', set: VERTICAL_SPACE },
  ],
};

const ANCHORS: readonly (readonly [string, Anchor['place']])[] = [
  ['\\A', 'start'],
  ['\\z', 'end'],
  ['\\Z', 'lastLineEnd'],
  ['\\b', 'boundary'],
  ['\\B', 'inside'],
  ['\\G', 'lastMatch'],
];

class PatternParser extends PatternReader {
  #groupCount = 0;
  #depth = 0;
  readonly #groupNames = new Map<string, number>();

  parse(): ParsedPattern {
    const root = this.#choice();
    if (!this.at('')) this.fail('closes a group that is not open');
    return { root, groupCount: this.#groupCount, groupNames: this.#groupNames };
  }

  #choice(): Pattern {
    const first = this.#sequence();
    const parts = [first];
    while (this.take('|')) parts.push(this.#sequence());
    return parts.length > 1 ? { kind: 'choice', parts } : first;
  }

  #sequence(): Pattern {
    const parts: Pattern[] = [];
    while (!this.at('') && !this.at('|') && !this.at(')')) {
      const flags = this.match(/\(\?([a-zA-Z]*)(?:-([a-zA-Z]*))?\)/y);
      if (flags) this.#setFlags(flags);
      else parts.push(this.#repeated(this.#atom()));
    }
    const [only, second] = parts;
    return only && !second ? only : { kind: 'sequence', parts };
  }

  #setFlags([, on = '', off = '']: RegExpExecArray): void {
    if (/[^idmsuxUc]/.test(on + off)) this.fail('has an unknown flag');
    if (on.includes('c')) throw new UnsupportedError('canonical equivalence in a regular expression');
    this.flags = [...(this.flags + on)].filter((flag) => !off.includes(flag)).join('');
  }

  #bounds(): readonly [min: number, max: number] | undefined {
    if (this.take('?')) return [0, 1];
    if (this.take('*')) return [0, Infinity];
    if (this.take('+')) return [1, Infinity];
    if (!this.take('{')) return undefined;
    const [, low, high = low] = this.match(/(\d+)(?:,(\d*))?\}/y) ?? [];
    const [min, max] = [Number(low), high === '' ? Infinity : Number(high)];
    return min <= max && min < 2 ** 31 ? [min, max] : this.fail('has a bad count in braces');
  }

  #repeated(body: Pattern): Pattern {
    const bounds = this.#bounds();
    if (!bounds) return body;
    const lazy = this.take('?');
    const repeat: Pattern = { kind: 'repeat', min: bounds[0], max: bounds[1], lazy, body };
    return !lazy && this.take('+') ? { kind: 'atomic', body: repeat } : repeat;
  }

  #anchor(place: Anchor['place']): Pattern {
    return { kind: 'anchor', place, unixLines: this.flags.includes('d'), unicode: this.flags.includes('U') };
  }

  #atom(): Pattern {
    const has = (flag: string): boolean => this.flags.includes(flag);
    if (this.take('(')) return this.#group();
    if (this.take('^')) return this.#anchor(has('m') ? 'lineStart' : 'start');
    if (this.take('$')) return this.#anchor(has('m') ? 'lineEnd' : 'lastLineEnd');
    if (this.take('.'))
      return { kind: 'set', set: has('s') ? ANY : complement(listed(has('d') ? '\n' : '\n\r\x85\u2028\u2029')) };
    // A count with nothing before it repeats nothing.
    if (this.at('{')) return EMPTY;
    if (this.at('?') || this.at('*') || this.at('+')) this.fail('has a quantifier with nothing to repeat');
    if (this.take('\\R')) return LINE_BREAK;
    if (this.at('\\b{g}')) throw new UnsupportedError('\\b{g} in a regular expression');
    for (const [mark, place] of ANCHORS) if (this.take(mark)) return this.#anchor(place);
    const index = this.#reference();
    if (index !== undefined) return { kind: 'backReference', index, rule: this.caseRule };
    return { kind: 'set', set: this.characters() };
  }

  /** A number takes as many digits as name a group that has begun. */
  #reference(): number | undefined {
    const name = this.match(/\\k<(\w+)>/y)?.[1];
    if (name) return this.#groupNames.get(name) ?? this.fail(`has no group named ${name}`);
    let index = Number(this.match(/\\([1-9])/y)?.[1]);
    while (index * 10 <= this.#groupCount) {
      const digit = this.match(new RegExp(`[0-${Math.min(9, this.#groupCount - index * 10)}]`, 'y'));
      if (!digit) break;
      index = index * 10 + Number(digit[0]);
    }
    return index || undefined;
  }

  #group(): Pattern {
    if (++this.#depth > MAX_DEPTH) this.fail('is nested too deeply');
    const outerFlags = this.flags;
    const wrap = this.#groupKind();
    const body = this.#choice();
    if (!this.take(')')) this.fail('has a group that is not closed');
    this.flags = outerFlags;
    this.#depth--;
    return wrap(body);
  }

  #groupKind(): (body: Pattern) => Pattern {
    const look = this.match(/\?(<?)([=!])/y);
    if (look) return (body) => ({ kind: 'look', behind: look[1] === '<', negated: look[2] === '!', body });
    if (this.take('?>')) return (body) => ({ kind: 'atomic', body });
    const flags = this.match(/\?([a-zA-Z]*)(?:-([a-zA-Z]*))?:/y);
    if (flags) {
      this.#setFlags(flags);
      return (body) => body;
    }
    const index = ++this.#groupCount;
    if (this.take('?')) {
      const name = this.match(/<([a-z][a-z\d]*)>/iy)?.[1] ?? this.fail('has a group of an unknown kind');
      if (this.#groupNames.has(name)) this.fail(`has two groups named ${name}`);
      this.#groupNames.set(name, index);
    }
    return (body) => ({ kind: 'group', index, body });
  }
}

export const parsePattern = (source: string): ParsedPattern => new PatternParser(source).parse();
