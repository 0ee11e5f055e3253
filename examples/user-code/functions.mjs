// A scalar function, an aggregate and a table function. docs/user-code.md shows them in use.

/** @type {import('skep/user-code').ScalarFunction<[string | null]>} */
export const slug = {
  doc: 'The text in lower case, with hyphens between its words.',
  params: ['string'],
  returns: 'string',
  evaluate: (text) =>
    text
      ?.toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      ?.join('-'),
};

/** @type {import('skep/user-code').AggregateFunction<{ logs: number, count: number }, [number | null]>} */
export const geometricMean = {
  params: ['double'],
  returns: 'double',
  init: () => ({ logs: 0, count: 0 }),
  update: (state, x) => (x === null ? state : { logs: state.logs + Math.log2(x), count: state.count + 1 }),
  finish: ({ logs, count }) => (count === 0 ? null : 2 ** (logs / count)),
};

/** @type {import('skep/user-code').TableFunction<[string | null]>} */
export const words = {
  params: ['string'],
  columns: 'word string, start int',
  *rows(text) {
    for (const match of text?.matchAll(/\S+/g) ?? []) yield { word: match[0], start: match.index + 1 };
  },
};
