import type { Zone } from './zone.js';

/** A change of offset; all three are in seconds. */
export interface Transition {
  readonly second: number;
  readonly before: number;
  readonly after: number;
}

/** No zone has changed its offset and changed it back within this time. */
const STEP = 6 * 86_400;

/** The transitions between two seconds since 1970. Intl lists none, so they are found by bisection. */
export function transitionsOf(zone: Zone, from: number, to: number): Transition[] {
  const transitions: Transition[] = [];
  let before = zone.offsetAt(from);
  for (let start = from; start < to; start += STEP) {
    const after = zone.offsetAt(start + STEP);
    if (after === before) continue;
    let [low, high] = [start, start + STEP];
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (zone.offsetAt(middle) === before) low = middle;
      else high = middle;
    }
    transitions.push({ second: high, before, after });
    before = after;
  }
  return transitions;
}
