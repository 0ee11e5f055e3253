import { GLOBAL_TEMP } from '../../analyzer/query/table.js';
import { memoryLimit } from '../../config/settings/engine.js';
import { cacheBudget } from '../../config/settings/tables.js';
import { card, type Html, html, link, table } from '../html.js';
import { layout } from '../layout.js';
import { endedCount } from '../load.js';
import { agoText, bytesText, countText, durationText } from '../units.js';
import type { Visit } from '../visit.js';
import { loadChart } from './chart.js';
import { activeTable, pastTable } from './statements.js';

const RECENT_COUNT = 10;

function tiles({ site: { service } }: Visit): Html {
  const { history, runtime } = service;
  const queued = history.active.filter(({ state }) => state === 'queued').length;
  const ended = endedCount(history);
  const tile = (label: string, value: string, note: string): Html =>
    html`<div class="tile"><small>${label}</small><b>${value}</b><small>${note}</small></div>`;
  const users = new Set(service.sessions.map(({ state }) => state.user)).size;
  return html`<div class="tiles">${[
    tile('Running', countText(history.active.length - queued), `${countText(queued)} queued`),
    tile('Sessions', countText(service.sessions.length), `${countText(users)} ${users === 1 ? 'user' : 'users'}`),
    tile('Statements', countText(ended), `${countText(history.totals.failed)} failed`),
    tile('Mean time', durationText(Math.round(history.totals.milliseconds / (ended || 1))), 'per statement'),
    tile(
      'Memory',
      bytesText(process.memoryUsage.rss()),
      `engine limit ${bytesText(runtime.settings.get(memoryLimit))}`,
    ),
    tile('Uptime', durationText(Date.now() - service.startedAt), `pid ${process.pid}`),
  ]}</div>`;
}

const sessionsTable = ({ sessions }: Visit): Html =>
  table(
    sessions,
    [
      { title: 'Session', cell: ({ id }) => html`<code>${id.slice(0, 8)}</code>` },
      { title: 'User', cell: ({ state, owner }) => (owner === state.user ? owner : `${state.user} (by ${owner})`) },
      { title: 'Client', cell: ({ address, application }) => [address, application && ` (${application})`] },
      { title: 'Database', cell: ({ state }) => state.database },
      { title: 'Statements', style: 'number', cell: ({ statementCount }) => countText(statementCount) },
      { title: 'Last used', style: 'number', cell: ({ usedAt }) => agoText(usedAt) },
    ],
    'No client is connected.',
  );

/** A temporary view is cached under its name, `#` and an id. Its name is shown only to those who may see its session. */
function cacheCard(visit: Visit): Html {
  const { cache, globalViews, settings } = visit.site.service.runtime;
  const names = new Map<string, string>();
  for (const { state } of visit.sessions) for (const { key, name } of state.views.values()) names.set(key, name);
  for (const { key, name } of globalViews.values()) names.set(key, `${GLOBAL_TEMP}.${name}`);
  const nameOf = (key: string): Html => {
    const [, temporary, database = '', name = ''] = /^(.*)#|^([^.]*)\.(.*)/s.exec(key) ?? [];
    if (temporary === undefined) return link('tables', { database, table: name }, key);
    return html`${names.get(key) ?? temporary} <small>temporary</small>`;
  };
  const keys = cache.keys().filter((key) => visit.isAdministrator || names.has(key) || !key.includes('#'));
  const entries = keys.map((key) => ({ key, size: cache.sizeOf(key) })).sort((a, b) => b.size - a.size);
  const body = table(
    entries,
    [
      { title: 'Table', style: 'wide', cell: ({ key }) => nameOf(key) },
      { title: 'Memory', style: 'number', cell: ({ size }) => (size > 0 ? bytesText(size) : 'not loaded') },
    ],
    'Nothing is cached. CACHE TABLE keeps a table in memory.',
  );
  return card('cache', 'Cached tables', body, `${bytesText(cache.size)} of ${bytesText(settings.get(cacheBudget))}`);
}

function notice({ site, user }: Visit): Html {
  const change = !site.server.authenticator.required && html` <a href="login">Give a user name</a>`;
  return html`<p class="notice">Only the sessions and statements of <b>${user}</b> are listed.${change}</p>`;
}

export function overviewPage(visit: Visit): string {
  const { past } = visit;
  const shown = visit.query.has('all') ? past : past.slice(0, RECENT_COUNT);
  const more = shown.length < past.length && html`<a href="?all">Show all ${countText(past.length)}</a>`;
  const body = [
    !visit.isAdministrator && notice(visit),
    html`<div class="pair even">${tiles(visit)}${loadChart(visit.site.meter.samples)}</div>`,
    card('running', 'Running', activeTable(visit.active)),
    card('recent', 'Recent statements', pastTable(shown), more),
    html`<div class="pair">${card('sessions', 'Sessions', sessionsTable(visit))}${cacheCard(visit)}</div>`,
  ];
  return layout(visit, { tab: 'Overview', live: true, body });
}
