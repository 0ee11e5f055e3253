import { card, type Html, html } from '../html.js';
import { SAMPLE_COUNT, SAMPLE_MS, type Sample } from '../load.js';
import { countText } from '../units.js';

const HEIGHT = 100;
const SAMPLES_PER_MINUTE = 60_000 / SAMPLE_MS;

/** Bars of statements under a line of CPU, a unit wide to a sample. A young server gets a shorter axis. */
export function loadChart(samples: readonly Sample[]): Html {
  const minutes = Math.ceil(Math.min(SAMPLE_COUNT, samples.length || 1) / SAMPLES_PER_MINUTE);
  const width = minutes * SAMPLES_PER_MINUTE;
  const left = width - samples.length;
  const peak = Math.max(0, ...samples.map(({ statements }) => statements));
  const top = (share: number): string => (HEIGHT * (1 - share)).toFixed(1);
  const bars = samples.map(
    ({ statements }, i) =>
      statements > 0 &&
      html`<rect x="${left + i + 0.15}" y="${top(statements / peak)}" width="0.7" height="${HEIGHT}"/>`,
  );
  const points = samples.map(({ cpu }, i) => `${left + i + 0.5},${top(cpu)}`).join(' ');
  const rules = [0.5, HEIGHT / 2, HEIGHT - 0.5].map((y) => html`<line x2="${width}" y1="${y}" y2="${y}"/>`);
  const cpu = Math.round((samples.at(-1)?.cpu ?? 0) * 100);
  return card(
    'load',
    'Load',
    html`<svg viewBox="0 0 ${width} ${HEIGHT}" preserveAspectRatio="none" role="img" aria-label="Statements and CPU over time">${rules}${bars}<polyline points="${points}"/></svg>
<footer><small>${minutes} min ago</small><small>now</small></footer>`,
    html`<span class="key">Statements, peak ${countText(Math.ceil(peak / (SAMPLE_MS / 1000)))}/s</span><span class="key cpu">CPU, now ${cpu}%</span>`,
  );
}
