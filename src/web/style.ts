export const STYLE = `
:root { color-scheme: light dark; --page: #f7f5f0; --card: #fff; --line: #e7e2d6; --text: #26221a; --dim: #6f6857;
  --honey: #e9a50d; --link: #8a5a00; --good: #1c7a45; --bad: #bd2f2a; --busy: #1c64c4;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, "DejaVu Sans Mono", monospace }
@media (prefers-color-scheme: dark) { :root { --page: #171511; --card: #211e18; --line: #37322a; --text: #ece7db;
  --dim: #a39b88; --link: #f2bd4d; --good: #62cd90; --bad: #ff8b84; --busy: #7fb4ff } }
* { box-sizing: border-box }
body { margin: 0; background: var(--page); color: var(--text); font: 14px/1.45 Inter, system-ui, sans-serif }
a { color: var(--link); text-decoration: none }
a:hover { text-decoration: underline }
code, pre { font: 12.5px/1.5 var(--mono) }
pre { margin: 0; padding: 4px 16px 16px; white-space: pre-wrap; overflow-wrap: anywhere; tab-size: 4 }
header { background: #26221a; color: #c9c1ad }
header > div, main { max-width: 1280px; margin: auto; padding: 0 24px }
header > div { display: flex; flex-wrap: wrap; align-items: center; gap: 0 24px }
h1 { display: flex; align-items: center; gap: 9px; margin: 0; font-size: 19px; color: #fff }
h1 img { width: 26px }
header code, #user { padding: 8px 0 }
nav { display: flex; margin-right: auto }
nav a { padding: 16px 14px 13px; color: inherit; border-bottom: 3px solid transparent }
nav a:hover, nav a[aria-current] { color: #fff; text-decoration: none }
nav a[aria-current] { border-color: var(--honey) }
#offline { padding: 2px 10px; border-radius: 10px; background: #bd2f2a; color: #fff }
main { display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px; padding-block: 20px 40px }
.pair { display: grid; grid-template-columns: minmax(0, 3fr) minmax(0, 2fr); gap: 16px }
.pair.reversed { grid-template-columns: minmax(0, 2fr) minmax(0, 3fr) }
.pair.top { align-items: start }
.pair.even { grid-template-columns: repeat(2, minmax(0, 1fr)) }
@media (max-width: 1000px) { .pair, .pair.reversed, .pair.even { grid-template-columns: minmax(0, 1fr) } }
section, .tile, .notice { background: var(--card); border: 1px solid var(--line); border-radius: 10px }
.notice { margin: 0; padding: 10px 16px }
#databases > * { margin-right: 14px }
h2 { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: baseline; gap: 0 16px; margin: 0;
  padding: 12px 16px 8px; font-size: 15px; overflow-wrap: anywhere }
small, dt, th, .empty, .dim { color: var(--dim); font-size: 12.5px; font-weight: 400 }
.empty { margin: 0; padding: 4px 16px 16px }
.tiles { display: grid; grid-template-columns: repeat(3, minmax(0, 1fr)); gap: 12px }
@media (max-width: 520px) { .tiles { grid-template-columns: repeat(2, minmax(0, 1fr)) } }
.tile { display: grid; align-content: start; padding: 10px 14px }
.tile b { font-size: 21px; font-weight: 600; letter-spacing: -.02em; font-variant-numeric: tabular-nums }
.scroll { overflow-x: auto }
table { width: 100%; border-collapse: collapse }
th, td { padding: 7px 10px; text-align: left; white-space: nowrap; vertical-align: baseline }
td { border-top: 1px solid var(--line) }
:is(th, td):first-child { padding-left: 16px }
:is(th, td):last-child { padding-right: 16px }
.number { text-align: right; font-variant-numeric: tabular-nums }
td.wide { width: 100%; min-width: 180px; white-space: normal; overflow-wrap: anywhere }
.clipped { display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 1; overflow: hidden; word-break: break-all }
a.clipped { color: inherit }
.error { color: var(--bad); font-size: 12.5px }
.state { padding: 2px 9px; border-radius: 10px; font-size: 12px; font-weight: 500; color: var(--dim);
  background: color-mix(in srgb, currentColor 12%, transparent) }
.finished { color: var(--good) }
.failed, .timedOut { color: var(--bad) }
.running, .streaming { color: var(--busy) }
progress { width: 90px; height: 6px; vertical-align: middle; appearance: none; border: 0; border-radius: 3px;
  overflow: hidden; background: var(--line) }
progress::-webkit-progress-bar { background: var(--line) }
progress::-webkit-progress-value { background: var(--honey) }
progress::-moz-progress-bar { background: var(--honey) }
button { padding: 2px 11px; border: 1px solid; border-radius: 6px; background: none; color: var(--bad); font: inherit;
  font-size: 12.5px; cursor: pointer }
button:hover { background: var(--bad); color: var(--card) }
dl { display: flex; flex-wrap: wrap; gap: 10px 36px; margin: 0; padding: 4px 16px 16px }
dd { margin: 0; overflow-wrap: anywhere }
#load svg { display: block; width: calc(100% - 32px); height: 112px; margin: 0 16px }
#load :is(line, polyline) { fill: none; vector-effect: non-scaling-stroke }
#load line { stroke: var(--line) }
#load polyline { stroke: var(--busy); stroke-width: 1.5; stroke-linejoin: round }
#load rect { fill: var(--honey) }
#load footer { display: flex; justify-content: space-between; padding: 3px 16px 9px }
.key::before { content: ""; display: inline-block; width: 9px; height: 9px; margin: 0 5px 0 12px; border-radius: 2px;
  background: var(--honey) }
.key.cpu::before { height: 2px; vertical-align: middle; background: var(--busy) }
#changed td, #defaults td { white-space: normal; overflow-wrap: anywhere }
#changed table, #defaults table { table-layout: fixed }
#changed th:nth-child(2), #defaults th:nth-child(2) { width: 20% }
`;
