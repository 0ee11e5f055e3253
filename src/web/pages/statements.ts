import type { StatementRecord } from '../../service/history.js';
import { card, facts, type Html, html, type TableColumn, table } from '../html.js';
import { layout } from '../layout.js';
import { agoText, countText, durationText, timeText } from '../units.js';
import type { Visit } from '../visit.js';

type Statement = Readonly<StatementRecord>;

const EXCERPT_LENGTH = 300;

const STATE_NAMES: Partial<Record<Statement['state'], string>> = { canceled: 'cancelled', timedOut: 'timed out' };

const stateOf = ({ state }: Statement): Html =>
  html`<span class="state ${state}">${STATE_NAMES[state] ?? state}</span>`;
const timeOf = ({ startedAt, endedAt = Date.now() }: Statement): string => durationText(endedAt - startedAt);
const errorOf = ({ error }: Statement): string | undefined => error?.replace(/^Error running query: /, '');
const excerpt = (text: string): string => text.slice(0, EXCERPT_LENGTH).replace(/\s+/g, ' ');

const progressOf = ({ progress }: Statement): Html =>
  html`<progress value="${(progress?.() ?? 0).toFixed(3)}"></progress>`;

const cancelButton = ({ id }: Statement): Html =>
  html`<form method="post" action="cancel?id=${id}"><button>Cancel</button></form>`;

function summary(record: Statement): Html {
  const error = record.state === 'failed' && html`<div class="error clipped">${excerpt(errorOf(record) ?? '')}</div>`;
  return html`<a class="clipped" href="statement?id=${record.id}"><code>${excerpt(record.text)}</code></a>${error}`;
}

const COLUMNS: readonly TableColumn<Statement>[] = [
  { title: 'State', cell: stateOf },
  { title: 'Statement', style: 'wide', cell: summary },
  { title: 'User', cell: ({ user }) => user },
  { title: 'Engine', cell: ({ engine }) => engine },
  { title: 'Time', style: 'number', cell: timeOf },
  { title: 'Rows', style: 'number', cell: ({ rows }) => countText(rows) },
];

export const activeTable = (records: readonly Statement[]): Html =>
  table(
    records,
    [...COLUMNS, { title: 'Progress', cell: progressOf }, { title: '', cell: cancelButton }],
    'Nothing is running.',
  );

export const pastTable = (records: readonly Statement[]): Html =>
  table(
    records,
    [...COLUMNS, { title: 'Started', style: 'number', cell: ({ startedAt }) => agoText(startedAt) }],
    'No statement has ended yet.',
  );

export function statementPage(visit: Visit): string {
  const record = visit.statement;
  const live = record.endedAt === undefined;
  const [error, plan] = [errorOf(record), record.plan?.()];
  const about = facts([
    ['State', stateOf(record)],
    ['User', record.user],
    ['Engine', record.engine],
    ['Started', timeText(record.startedAt)],
    ['Time', timeOf(record)],
    ['Rows', countText(record.rows)],
    ['Session', html`<code>${record.sessionId.slice(0, 8)}</code>`],
    ['Progress', live ? progressOf(record) : undefined],
  ]);
  const body = [
    card('statement', 'Statement', html`${about}<pre>${record.text}</pre>`, live && cancelButton(record)),
    error !== undefined && card('error', 'Error', html`<pre class="error">${error}</pre>`),
    plan !== undefined && card('plan', 'Plan', html`<pre>${plan}</pre>`),
  ];
  return layout(visit, { tab: 'Overview', live, body });
}
