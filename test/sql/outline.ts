import { typeName } from '../../src/types/type-names.js';

/** An expression in prefix form, which shows how it was grouped: `(+ 1 (* 2 3))`. */
export function outline(node) {
  const form = (head, parts) => `(${[head, ...parts.map(outline)].join(' ')})`;
  switch (node.kind) {
    case 'literal':
      return typeof node.value === 'string' ? `'${node.value}'` : String(node.value);
    case 'column':
      return node.name.join('.');
    case 'star':
      return [...node.qualifier, '*'].join('.');
    case 'operator':
    case 'logical':
      return form(node.name, node.args);
    case 'call':
      return form(node.name.join('.'), node.args);
    case 'cast':
      return form(`as:${typeName(node.type)}`, [node.value]);
    case 'field':
      return form(`.${node.name}`, [node.value]);
    case 'subscript':
      return form('[]', [node.value, node.index]);
    case 'row':
      return form(
        'row',
        node.items.map((item) => item.value),
      );
    case 'lambda':
      return form(`${node.params}->`, [node.body]);
    case 'datetime':
      return `${node.type}'${node.text}'`;
    case 'parameter':
      return `:${node.key}`;
    default:
      return `<${node.kind}>`;
  }
}
