// A backtracking matcher with Java's semantics. JavaScript's own differs in what repeated groups capture, in
// back-references to groups that took no part, and in empty repetitions; and it has no atomic groups.
import { SkepError } from '../../types/errors.js';
import { memo } from '../memo.js';
import { anchorTest } from './anchors.js';
import { type CaseRule, type CharSet, foldCase, holds } from './char-set.js';
import { parsePattern } from './parser.js';
import { type ParsedPattern, type Pattern, type Repeat, widthOf } from './syntax.js';

/** Whether the rest of the pattern matches from an index. */
type Step = (index: number) => boolean;

export interface Match {
  readonly start: number;
  readonly end: number;
  /** From group 0, the whole match. Undefined for a group that took no part. */
  readonly groups: readonly (string | undefined)[];
}

const isLowSurrogate = (text: string, index: number): boolean => text.charCodeAt(index) >> 10 === 0x37;
const stepBack = (text: string, index: number): number => index - (isLowSurrogate(text, index - 1) ? 2 : 1);

export class Regex {
  readonly groupCount: number;
  readonly groupNames: ReadonlyMap<string, number>;
  readonly #first: Step;
  /** The start and end of each group; -1 while it has not matched. */
  readonly #bounds: number[];
  #text = '';
  #lastEnd = 0;
  #mustReachEnd = false;

  constructor({ root, groupCount, groupNames }: ParsedPattern) {
    this.groupCount = groupCount;
    this.groupNames = groupNames;
    this.#bounds = new Array<number>(2 * groupCount + 2);
    this.#first = this.#group(0, root, (index) => !this.#mustReachEnd || index === this.#text.length);
  }

  /** The groups, if the pattern matches all of the text. */
  matchWhole(text: string): Match['groups'] | undefined {
    return this.#search(text, 0, 0, true)?.groups;
  }

  /** The first match, or the one after `previous`. */
  find(text: string, previous?: Match): Match | undefined {
    const lastEnd = previous?.end ?? 0;
    return this.#search(text, previous?.start === lastEnd ? lastEnd + 1 : lastEnd, lastEnd, false);
  }

  findAll(text: string): Match[] {
    const matches: Match[] = [];
    for (let match = this.find(text); match; match = this.find(text, match)) matches.push(match);
    return matches;
  }

  #search(text: string, from: number, lastEnd: number, whole: boolean): Match | undefined {
    this.#text = text;
    this.#lastEnd = lastEnd;
    this.#mustReachEnd = whole;
    this.#bounds.fill(-1);
    try {
      for (let start = from; start <= (whole ? 0 : text.length); start += isLowSurrogate(text, start + 1) ? 2 : 1) {
        if (!this.#first(start)) continue;
        const groups: (string | undefined)[] = [];
        for (let group = 0; group <= this.groupCount; group++) groups.push(this.#captured(group));
        return { start, end: this.#bounds[1] as number, groups };
      }
      return undefined;
    } catch (cause) {
      if (!(cause instanceof RangeError)) throw cause;
      const detail = `The regular expression repeats a group too often on a text of ${text.length} characters.`;
      throw new SkepError('INVALID_PARAMETER_VALUE.PATTERN', detail, { cause });
    }
  }

  #captured(group: number): string | undefined {
    const start = this.#bounds[2 * group] ?? -1;
    return start < 0 ? undefined : this.#text.slice(start, this.#bounds[2 * group + 1]);
  }

  #compile(pattern: Pattern, next: Step): Step {
    switch (pattern.kind) {
      case 'set':
        return (index) => {
          const after = this.#advance(pattern.set, index);
          return after >= 0 && next(after);
        };
      case 'sequence':
        return pattern.parts.reduceRight((rest, part) => this.#compile(part, rest), next);
      case 'choice':
        return pattern.parts.map((part) => this.#compile(part, next)).reduce((a, b) => (index) => a(index) || b(index));
      case 'group':
        return this.#group(pattern.index, pattern.body, next);
      case 'atomic':
        return this.#atomic(pattern.body, next);
      case 'look': {
        const test = pattern.behind ? this.#behind(pattern.body) : this.#compile(pattern.body, () => true);
        return (index) => test(index) !== pattern.negated && next(index);
      }
      case 'backReference':
        return this.#backReference(pattern.index, pattern.rule, next);
      case 'repeat':
        return pattern.body.kind === 'set' ? this.#run(pattern, pattern.body.set, next) : this.#loop(pattern, next);
      case 'anchor': {
        const test = anchorTest(pattern);
        return (index) => test(this.#text, index, this.#lastEnd) && next(index);
      }
    }
  }

  /** The index after a character of the set; -1 if there is none here. */
  #advance(set: CharSet, index: number): number {
    const code = this.#text.codePointAt(index);
    return code !== undefined && holds(set, code) ? index + (code > 0xffff ? 2 : 1) : -1;
  }

  #group(group: number, body: Pattern, next: Step): Step {
    const bounds = this.#bounds;
    let opened = -1;
    const inner = this.#compile(body, (index) => {
      const start = bounds[2 * group] as number;
      const end = bounds[2 * group + 1] as number;
      bounds[2 * group] = opened;
      bounds[2 * group + 1] = index;
      if (next(index)) return true;
      bounds[2 * group] = start;
      bounds[2 * group + 1] = end;
      return false;
    });
    return (index) => {
      const outer = opened;
      opened = index;
      const found = inner(index);
      opened = outer;
      return found;
    };
  }

  #atomic(body: Pattern, next: Step): Step {
    let end = 0;
    const inner = this.#compile(body, (index) => {
      end = index;
      return true;
    });
    return (index) => inner(index) && next(end);
  }

  #behind(body: Pattern): Step {
    const [, longest] = widthOf(body);
    let target = 0;
    const inner = this.#compile(body, (index) => index === target);
    return (index) => {
      target = index;
      for (let start = index, width = 0; start >= 0 && width <= longest; start = stepBack(this.#text, start), width++) {
        if (inner(start)) return true;
      }
      return false;
    };
  }

  #backReference(group: number, rule: CaseRule, next: Step): Step {
    return (index) => {
      const wanted = this.#captured(group);
      if (wanted === undefined || index + wanted.length > this.#text.length) return false;
      for (let i = 0; i < wanted.length; i++) {
        if (foldCase(wanted.charCodeAt(i), rule) !== foldCase(this.#text.charCodeAt(index + i), rule)) return false;
      }
      return next(index + wanted.length);
    };
  }

  /** Repeats one character, with no recursion. */
  #run({ min, max, lazy }: Repeat, set: CharSet, next: Step): Step {
    return (start) => {
      let index = start;
      let count = 0;
      for (; ; count++) {
        if (lazy && count >= min && next(index)) return true;
        const after = count < max ? this.#advance(set, index) : -1;
        if (after < 0) break;
        index = after;
      }
      for (; !lazy && count >= min; count--, index = Math.max(start, stepBack(this.#text, index))) {
        if (next(index)) return true;
      }
      return false;
    };
  }

  /** A turn that matches nothing is the last. */
  #loop({ min, max, lazy, body }: Repeat, next: Step): Step {
    let turns = 0;
    let turnStart = -1;
    const inner = this.#compile(body, (index) => (index === turnStart ? next(index) : decide(index, turns)));
    const decide = (index: number, done: number): boolean => {
      if (lazy && done >= min && next(index)) return true;
      const outerTurns = turns;
      const outerStart = turnStart;
      turns = done + 1;
      turnStart = index;
      const found = done < max && inner(index);
      turns = outerTurns;
      turnStart = outerStart;
      return found || (!lazy && done >= min && next(index));
    };
    return (index) => decide(index, 0);
  }
}

export const compileRegex = memo((source) => new Regex(parsePattern(source)));
