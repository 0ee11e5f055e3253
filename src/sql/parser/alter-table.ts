import { UnsupportedError } from '../../types/errors.js';
import type { ColumnChange, NewColumn, PartitionSpec, Statement, TableAlteration } from '../ast/statement.js';
import {
  fileFormat,
  ifExists,
  ifNotExists,
  optionalStaticPartition,
  properties,
  propertyKey,
  staticPartition,
} from './clauses.js';
import { columnDefinition, columnOptions, columnPosition, defaultValue, refuseColumnExtras } from './columns.js';
import { atName } from './keywords.js';
import { stringLiteral } from './literals.js';
import { declaredName, qualifiedName } from './names.js';
import type { Parser } from './parser.js';
import { dataType, optionalComment } from './types.js';

const listInOptionalParentheses = <T>(p: Parser, item: (p: Parser) => T): T[] =>
  p.at('(') ? p.parenthesizedList(item) : p.list(item);

function newColumn(p: Parser): NewColumn {
  const path = qualifiedName(p);
  const column = { name: path.at(-1) ?? '', parent: path.slice(0, -1), type: dataType(p), ...columnOptions(p) };
  refuseColumnExtras(p);
  return { ...column, position: columnPosition(p), ...columnOptions(p) };
}

function columnChange(p: Parser): ColumnChange {
  const column = qualifiedName(p);
  // Hive's form has a new name and a type, and the name may be any of the words below.
  const startsAction = (word: string): boolean => p.at(word) && column.at(-1)?.toUpperCase() !== word;
  if (startsAction('TYPE') && p.accept('TYPE')) return { column, type: dataType(p) };
  if (p.accept('SET', 'NOT', 'NULL')) return { column, notNull: true };
  if (p.accept('DROP', 'NOT', 'NULL')) return { column, notNull: false };
  if (p.accept('SET', 'DEFAULT')) return { column, default: defaultValue(p) };
  if (p.accept('DROP', 'DEFAULT')) return { column, default: null };
  if ((p.at('FIRST') && !atName(p, 1)) || startsAction('AFTER')) return { column, position: columnPosition(p) };
  const comment = optionalComment(p);
  if (comment !== undefined) return { column, comment };
  if (!atName(p)) p.invalid('Say what to change: TYPE, COMMENT, FIRST, AFTER, SET or DROP');
  const { name: newName, ...definition } = columnDefinition(p);
  return { column, newName, ...definition, position: columnPosition(p) };
}

function add(p: Parser): TableAlteration {
  if (p.acceptAny('COLUMN', 'COLUMNS')) return { kind: 'addColumns', columns: listInOptionalParentheses(p, newColumn) };
  refuseColumnExtras(p);
  const ignore = ifNotExists(p);
  const partitions: { spec: PartitionSpec; location?: string }[] = [];
  do partitions.push({ spec: staticPartition(p), location: p.accept('LOCATION') ? stringLiteral(p) : undefined });
  while (p.at('PARTITION'));
  return { kind: 'addPartitions', ifNotExists: ignore, partitions };
}

function drop(p: Parser): TableAlteration {
  if (p.acceptAny('COLUMN', 'COLUMNS')) {
    return { kind: 'dropColumns', ifExists: ifExists(p), columns: listInOptionalParentheses(p, qualifiedName) };
  }
  refuseColumnExtras(p);
  return { kind: 'dropPartitions', ifExists: ifExists(p), specs: p.list(staticPartition), purge: p.accept('PURGE') };
}

function rename(p: Parser, partitioned: boolean): TableAlteration {
  if (p.accept('COLUMN')) {
    const column = qualifiedName(p);
    p.expect('TO');
    return { kind: 'renameColumn', column, to: declaredName(p) };
  }
  p.expect('TO');
  return partitioned ? { kind: 'renamePartition', to: staticPartition(p) } : { kind: 'rename', to: qualifiedName(p) };
}

function set(p: Parser): TableAlteration {
  switch (p.expectAny('TBLPROPERTIES', 'LOCATION', 'FILEFORMAT', 'SERDE', 'SERDEPROPERTIES')) {
    case 'TBLPROPERTIES':
      return { kind: 'setProperties', properties: properties(p) };
    case 'LOCATION':
      return { kind: 'setLocation', location: stringLiteral(p) };
    case 'FILEFORMAT':
      return { kind: 'setFileFormat', format: fileFormat(p) };
    case 'SERDEPROPERTIES':
      return { kind: 'setSerde', properties: properties(p) };
    case 'SERDE': {
      const serde = stringLiteral(p);
      return { kind: 'setSerde', serde, properties: p.accept('WITH', 'SERDEPROPERTIES') ? properties(p) : {} };
    }
  }
}

export function unsetProperties(p: Parser): Extract<TableAlteration, { kind: 'unsetProperties' }> {
  p.expect('TBLPROPERTIES');
  return { kind: 'unsetProperties', ifExists: ifExists(p), keys: p.parenthesizedList(propertyKey) };
}

const REFUSED = new Map(
  Object.entries({
    ARCHIVE: 'Hadoop archives (ALTER TABLE … ARCHIVE)',
    UNARCHIVE: 'Hadoop archives (ALTER TABLE … UNARCHIVE)',
    TOUCH: 'ALTER TABLE … TOUCH',
    COMPACT: 'ALTER TABLE … COMPACT',
    EXCHANGE: 'ALTER TABLE … EXCHANGE PARTITION',
    CLUSTER: 'CLUSTER BY on a table',
    CLUSTERED: 'changing the buckets of a table',
    NOT: 'ALTER TABLE … NOT CLUSTERED, NOT SORTED and NOT SKEWED',
    SKEWED: 'ALTER TABLE … SKEWED BY',
    DEFAULT: 'the default collation of a table',
  }),
);

function alteration(p: Parser, partitioned: boolean): TableAlteration {
  const refused = REFUSED.get(p.key());
  if (refused) throw new UnsupportedError(refused);
  switch (p.expectAny('ADD', 'DROP', 'RENAME', 'SET', 'UNSET', 'ALTER', 'CHANGE', 'REPLACE', 'CONCATENATE')) {
    case 'ADD':
      return add(p);
    case 'DROP':
      return drop(p);
    case 'RENAME':
      return rename(p, partitioned);
    case 'SET':
      return set(p);
    case 'UNSET':
      return unsetProperties(p);
    case 'REPLACE':
      p.expect('COLUMNS');
      return { kind: 'replaceColumns', columns: p.parenthesizedList(columnDefinition) };
    case 'CONCATENATE':
      return { kind: 'concatenate' };
    default:
      p.accept('COLUMN');
      return { kind: 'changeColumns', changes: p.list(columnChange) };
  }
}

const ON_PARTITIONS: readonly TableAlteration['kind'][] = [
  'renamePartition',
  'setLocation',
  'setSerde',
  'setFileFormat',
  'concatenate',
];

export function alterTable(p: Parser): Statement {
  const name = qualifiedName(p);
  if (p.accept('RECOVER', 'PARTITIONS')) return { kind: 'repairTable', name, add: true, drop: false };
  const partition = optionalStaticPartition(p);
  const at = p.offset;
  const action = alteration(p, partition !== undefined);
  if (partition && !ON_PARTITIONS.includes(action.kind)) p.invalid('This change cannot be made to one partition', at);
  // Partitions have no columns of their own here, so Hive's CASCADE is what always happens.
  if (action.kind.endsWith('Columns')) p.acceptAny('CASCADE', 'RESTRICT');
  return { kind: 'alterTable', name, partition, action };
}
