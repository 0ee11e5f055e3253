const LIMIT = 256;

/** Remembers what was compiled from a text, for callbacks that get the same pattern or options with every row. */
export function memo<T>(compile: (text: string) => T): (text: string) => T {
  const known = new Map<string, T>();
  return (text) => {
    if (known.has(text)) return known.get(text) as T;
    const compiled = compile(text);
    if (known.size >= LIMIT) known.clear();
    known.set(text, compiled);
    return compiled;
  };
}
