import { settingText } from '../../commands/set/values.js';
import { redacted } from '../../config/secrets.js';
import { DECLARED_SETTINGS } from '../../config/settings/index.js';
import { card, type Html, html, table } from '../html.js';
import { layout } from '../layout.js';
import type { Visit } from '../visit.js';

/** The declarations mark code as Markdown does. */
const meaningOf = (key: string): (Html | string)[] =>
  (DECLARED_SETTINGS.get(key)?.doc ?? '').split('`').map((part, i) => (i % 2 ? html`<code>${part}</code>` : part));

/** What `SET` and `SET -v` show a new session. */
export function settingsPage(visit: Visit): string {
  const { settings } = visit.site.service.runtime;
  const changed = settings.entries();
  const shown = (key: string): string => {
    const text = settingText(settings, key);
    return text ? redacted(key, text) : '';
  };
  const listing = (keys: readonly string[]): Html =>
    table(
      keys.toSorted(),
      [
        { title: 'Key', cell: (key) => html`<code>${key}</code>` },
        { title: 'Value', cell: (key) => html`<code>${shown(key)}</code>` },
        { title: 'Meaning', cell: (key) => html`<span class="dim">${meaningOf(key)}</span>` },
      ],
      'None.',
    );
  const body = [
    card('changed', 'Set for this server', listing([...changed.keys()])),
    card('defaults', 'Defaults', listing([...DECLARED_SETTINGS.keys()].filter((key) => !changed.has(key)))),
  ];
  return layout(visit, { tab: 'Settings', body });
}
