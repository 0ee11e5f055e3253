/**
 * A lazy sequence of JavaScript values, which `SchemaRDD.map` gives. Each action runs the query again, and streams
 * its rows through the functions in this thread. Awaiting it is the same as `collect`.
 */
export class RDD<T> implements AsyncIterable<T>, PromiseLike<T[]> {
  readonly #blocks: () => AsyncIterable<readonly T[]>;

  /** @internal */
  constructor(blocks: () => AsyncIterable<readonly T[]>) {
    this.#blocks = blocks;
  }

  /** What a function makes of each item. */
  map<U>(change: (item: T) => U): RDD<U> {
    return this.#through((block) => block.map((item) => change(item)));
  }

  /** All that a function makes of each item. */
  flatMap<U>(change: (item: T) => Iterable<U>): RDD<U> {
    return this.#through((block) => block.flatMap((item) => [...change(item)]));
  }

  /** The items that pass a test. */
  filter(test: (item: T) => unknown): RDD<T> {
    return this.#through((block) => block.filter((item) => test(item)));
  }

  /** Every item. */
  async collect(): Promise<T[]> {
    const items: T[] = [];
    for await (const block of this.#blocks()) for (const item of block) items.push(item);
    return items;
  }

  /** The number of items. */
  async count(): Promise<number> {
    let count = 0;
    for await (const block of this.#blocks()) count += block.length;
    return count;
  }

  /** Calls a function on each item in turn, and waits for it. */
  async forEach(visit: (item: T) => unknown): Promise<void> {
    for await (const item of this) await visit(item);
  }

  async *[Symbol.asyncIterator](): AsyncIterator<T> {
    for await (const block of this.#blocks()) yield* block;
  }

  // biome-ignore lint/suspicious/noThenProperty: `await frame.map(f)` should give the items, and not the recipe.
  then<A = T[], B = never>(
    fulfilled?: ((items: T[]) => A | PromiseLike<A>) | null,
    rejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    return this.collect().then(fulfilled, rejected);
  }

  #through<U>(change: (block: readonly T[]) => readonly U[]): RDD<U> {
    const blocks = this.#blocks;
    return new RDD(async function* (): AsyncGenerator<readonly U[]> {
      for await (const block of blocks()) yield change(block);
    });
  }
}
