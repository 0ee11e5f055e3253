/** A column that a header names, but not in the column's own position. */
export function misplacedColumn(header: readonly (string | null)[], columns: readonly string[]): string | undefined {
  const keys = header.map((name) => name?.trim().toLowerCase());
  const named = new Set(keys);
  return columns.find((name, i) => {
    const key = name.trim().toLowerCase();
    return keys[i] !== key && named.has(key);
  });
}
