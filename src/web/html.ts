// Markup is made only by the `html` tag, which escapes all that is put into it.
import { printable } from '../types/printable.js';

export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | false | undefined | readonly Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (content === false || content === undefined) return '';
  if (typeof content === 'object') return content.map(markupOf).join('');
  const text = String(content).replaceAll('\r\n', '\n').split('\t').map(printable).join('\t');
  return text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

export const html = (strings: TemplateStringsArray, ...contents: Content[]): Html =>
  new Html(strings.map((markup, i) => markup + markupOf(contents[i])).join(''));

export interface TableColumn<T> {
  readonly title: string;
  /** A class of the style sheet. */
  readonly style?: 'number' | 'wide';
  cell(item: T): Content;
}

/** `empty` stands in for a table with no rows. */
export function table<T>(items: readonly T[], columns: readonly TableColumn<T>[], empty: string): Html {
  if (items.length === 0) return html`<p class="empty">${empty}</p>`;
  const head = columns.map(({ title, style }) => html`<th class="${style}">${title}</th>`);
  const row = (item: T): Html =>
    html`<tr>${columns.map(({ cell, style }) => html`<td class="${style}">${cell(item)}</td>`)}</tr>\n`;
  return html`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>${items.map(row)}</tbody></table></div>`;
}

export const card = (id: string, title: Content, body: Content, note?: Content): Html =>
  html`<section id="${id}"><h2>${title}<small>${note}</small></h2>${body}</section>\n`;

export const facts = (pairs: readonly (readonly [label: string, value: Content])[]): Html =>
  html`<dl>${pairs.map(([label, value]) => value !== undefined && html`<div><dt>${label}</dt><dd>${value}</dd></div>`)}</dl>`;

export const link = (page: string, query: Readonly<Record<string, string>>, text: Content): Html =>
  html`<a href="${page}?${String(new URLSearchParams(query))}">${text}</a>`;
