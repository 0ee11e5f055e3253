import type { Ratio } from './report.js';

const [LABELS, BARS, NOTES, ROW, TOP] = [265, 300, 200, 26, 44];

/** An SVG with a bar for each ratio to Spark. */
export function chart(ratios: readonly Ratio[]): string {
  const longest = Math.max(...ratios.map(({ toSpark }) => toSpark));
  const bars = ratios.map(({ label, toSpark, cells: [spark, , skep] }, i) => {
    const [y, width] = [TOP + i * ROW, Math.round((BARS * toSpark) / longest)];
    return `<text x="${LABELS - 10}" y="${y + 13}" text-anchor="end">${label.replaceAll('`', '')}</text>
<rect x="${LABELS}" y="${y}" width="${width}" height="18" rx="2" fill="#d99000"/>
<text x="${LABELS + width + 8}" y="${y + 13}"><tspan font-weight="bold">${toSpark.toFixed(toSpark < 10 ? 1 : 0)}x</tspan><tspan dx="8" fill="#666">${skep} vs ${spark}</tspan></text>`;
  });
  const [width, height] = [LABELS + BARS + NOTES, TOP + ratios.length * ROW + 8];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="13" fill="#222">
<title>Times better than the Spark Thrift Server</title>
<rect width="${width}" height="${height}" rx="6" fill="#fff"/>
<text x="${width / 2}" y="26" text-anchor="middle" font-size="15" font-weight="bold">Times better than the Spark Thrift Server</text>
${bars.join('\n')}
</svg>
`;
}
