// What every page has round it. A page needs no other request, and works without its script.
import { createHash } from 'node:crypto';
import { type Content, Html, html } from './html.js';
import { STYLE } from './style.js';
import type { Visit } from './visit.js';

/** Swaps in a fresh copy of a live page, unless that would take a selection, a click or the focus from the reader. */
const SCRIPT = `
let pressed = false;
for (const type of ['pointerdown', 'pointerup', 'pointercancel']) addEventListener(type, () => { pressed = type === 'pointerdown' });
const isInUse = () => pressed || !getSelection().isCollapsed || document.querySelector('main :focus-visible');
async function refresh() {
  const main = document.querySelector('main[data-live]');
  if (!main) return;
  if (!document.hidden) {
    const text = await fetch(location.origin + location.pathname + location.search).then((reply) => reply.text()).catch(() => '');
    const fresh = new DOMParser().parseFromString(text.slice(text.indexOf('<main')), 'text/html').querySelector('main');
    document.getElementById('offline').hidden = Boolean(fresh);
    if (fresh && !isInUse()) {
      const scrolled = Array.from(main.querySelectorAll('section[id]'), (card) => [card.id, card.querySelector('.scroll')?.scrollLeft]);
      main.replaceWith(fresh);
      for (const [id, left] of scrolled) if (left) fresh.querySelector('#' + id + ' .scroll')?.scrollTo(left, 0);
    }
  }
  setTimeout(refresh, 2000);
}
setTimeout(refresh, 2000);
`;

const LOGO = `data:image/svg+xml,${encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32" fill="none" stroke="#e9a50d" stroke-width="5" stroke-linecap="round"><path d="M13 5h6M8 11h16M5 17h22M4 23h6.5m11 0H28M4 29h6m12 0h6"/></svg>',
)}`;

const hashOf = (source: string): string => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

export const CONTENT_POLICY = [
  "default-src 'none'",
  `style-src ${hashOf(STYLE)}`,
  `script-src ${hashOf(SCRIPT)}`,
  'img-src data:',
  "connect-src 'self'",
  "form-action 'self'",
  "frame-ancestors 'none'",
  "base-uri 'none'",
].join('; ');

/** Links are relative, so that a proxy may serve the pages under a prefix. */
const TABS = { Overview: '.', Tables: 'tables', Settings: 'settings' };

export interface Page {
  readonly tab: keyof typeof TABS;
  /** It refreshes itself. */
  readonly live?: boolean;
  readonly body: Content;
}

export function layout({ site, user, isAdministrator }: Visit, { tab, live = false, body }: Page): string {
  const links = Object.entries(TABS).map(
    ([name, href]) => html`<a href="${href}"${name === tab && html` aria-current="page"`}>${name}</a>`,
  );
  const isNamed = site.server.authenticator.required || !isAdministrator;
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${tab} · Skep</title>
<link rel="icon" href="${LOGO}">
<style>${new Html(STYLE)}</style>
<header><div>
<h1><img src="${LOGO}" alt="">Skep</h1>
<nav>${links}</nav>
<span id="offline" role="status" hidden>Not updating</span>
<code>${site.server.url}</code>${isNamed && html`<span id="user">${user}</span>`}
</div></header>
<main${live && html` data-live`}>${body}</main>
<script>${new Html(SCRIPT)}</script>
</html>
`.markup;
}
