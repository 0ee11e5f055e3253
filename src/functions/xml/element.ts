// An element as `from_xml` sees it.
import type { Element, Node } from '@xmldom/xmldom';
import { parseXml } from './document.js';
import type { XmlOptions } from './options.js';

export interface XmlElement {
  readonly name: string;
  readonly attributes: readonly (readonly [name: string, value: string])[];
  /** Adjacent texts are joined. */
  readonly children: readonly (XmlElement | string)[];
}

/** An attribute, a child or a piece of text, under the name of the field that takes it. */
export type Member = readonly [field: string, content: XmlElement | string];

const MAX_DEPTH = 500;

const isElement = (node: Node): node is Element => node.nodeType === node.ELEMENT_NODE;

function simplify(element: Element, depth: number): XmlElement | undefined {
  const children: (XmlElement | string)[] = [];
  for (const node of element.childNodes) {
    if (isElement(node)) {
      const child = depth < MAX_DEPTH ? simplify(node, depth + 1) : undefined;
      if (!child) return undefined;
      children.push(child);
    } else if (node.nodeType === node.TEXT_NODE || node.nodeType === node.CDATA_SECTION_NODE) {
      children.push(`${typeof children.at(-1) === 'string' ? children.pop() : ''}${node.nodeValue}`);
    }
  }
  return {
    name: element.tagName,
    attributes: Array.from(element.attributes, ({ name, value }) => [name, value]),
    children,
  };
}

/** The text up to the end of its first element, since Spark reads no further. */
function firstElement(text: string): string {
  let depth = 0;
  for (const tag of text.matchAll(
    /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<(?![!?])(?:[^"'<>]|"[^"<]*"|'[^'<]*')*>/gs,
  )) {
    if (tag[0][1] === '!') continue;
    if (!tag[0].endsWith('/>')) depth += tag[0][1] === '/' ? -1 : 1;
    if (depth === 0) return text.slice(0, tag.index + tag[0].length);
  }
  return text;
}

/** Undefined for text that is not well formed. */
export function parseRecord(text: string): XmlElement | undefined {
  const root = parseXml(firstElement(text))?.documentElement;
  return root ? simplify(root, 0) : undefined;
}

export const isBlank = (text: string): boolean => /^[ \t\n\r]*$/.test(text);

export const hasElements = ({ children }: XmlElement): boolean => children.some((child) => typeof child !== 'string');

export function membersOf({ attributes, children }: XmlElement, options: XmlOptions): Member[] {
  const local = (name: string): string => (options.ignoreNamespace ? name.slice(name.lastIndexOf(':') + 1) : name);
  return [
    ...(options.excludeAttribute ? [] : attributes).map(
      ([name, value]): Member => [options.attributePrefix + local(name), value],
    ),
    ...children.flatMap((child): Member[] => {
      if (typeof child !== 'string') return [[local(child.name), child]];
      return isBlank(child) ? [] : [[options.valueTag, child]];
    }),
  ];
}

/** All that is inside an element. Spark writes its markup back without escaping the text. */
export function innerText(content: XmlElement | string): string {
  if (typeof content === 'string') return content;
  const outer = (child: XmlElement | string): string => {
    if (typeof child === 'string') return child;
    const attributes = child.attributes.map(([name, value]) => ` ${name}="${value}"`).join('');
    return `<${child.name}${attributes}>${innerText(child)}</${child.name}>`;
  };
  return content.children.map(outer).join('');
}

/** The text that a scalar is read from; null if it stands for NULL. */
export function scalarText(content: XmlElement | string, options: XmlOptions): string | null {
  const text = options.ignoreSurroundingSpaces
    ? innerText(content).replace(/^[ \t\n\r]+|(?<![ \t\n\r])[ \t\n\r]+$/g, '')
    : innerText(content);
  return text === options.nullValue ? null : text;
}
