const EXCERPT_REACH = 100;

/** `(line 2, pos 7)`, then that line with a caret under the offset. A very long line is cut to what is near. */
export function pointAt(text: string, offset: number): string {
  const before = text.slice(0, offset);
  const lineStart = before.lastIndexOf('\n') + 1;
  const from = Math.max(lineStart, offset - EXCERPT_REACH);
  const [after = ''] = text.slice(offset, offset + EXCERPT_REACH).split(/[\r\n]/, 1);
  const excerpt = `${text.slice(from, offset)}${after}`.replaceAll('\t', ' ');
  const position = `(line ${before.split('\n').length}, pos ${offset - lineStart})`;
  return `${position}\n\n== SQL ==\n${excerpt}\n${'-'.repeat(offset - from)}^^^`;
}
