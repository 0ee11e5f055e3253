// The loops that turn a vector into cells run for every value that a client reads. V8 compiles a loop over arrays
// that are constants to half the code, so each copies its input to arrays of its own, and its output from them. The
// bundler turns a module's constants into variables: those arrays are the constants of a function that runs once.

/** The layout of a `bytes` Vector. */
export interface Cells {
  readonly offsets: Uint32Array;
  readonly data: Buffer;
}

/** The rows that a loop takes at once, which is the most that a chunk has. */
export const ROWS = 2048;

/** Makes a writer, with its arrays, on first use. */
export function lazily<Args extends unknown[]>(make: () => (...args: Args) => Cells): (...args: Args) => Cells {
  let write: ((...args: Args) => Cells) | undefined;
  return (...args) => {
    write ??= make();
    return write(...args);
  };
}
