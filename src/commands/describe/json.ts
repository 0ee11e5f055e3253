// DESCRIBE EXTENDED … AS JSON.
import { CATALOG } from '../../analyzer/names.js';
import type { Column, Partition } from '../../catalog/catalog.js';
import type { DataType } from '../../types/data-type.js';
import { unionFields } from '../../types/spark-json.js';
import { type Fact, type Facts, partitionFacts, tableFacts } from './details.js';
import { isTable, isTemporary, type Relation } from './relation.js';

const COLLATION = 'UTF8_BINARY';

function typeJson(type: DataType): object {
  switch (type.kind) {
    case 'string':
      return { name: 'string', collation: type.collation ?? COLLATION };
    case 'decimal':
      return { name: 'decimal', precision: type.precision, scale: type.scale };
    case 'timestamp':
      return { name: 'timestamp_ltz' };
    case 'calendarInterval':
      return { name: 'interval' };
    case 'yearMonth':
    case 'dayTime':
      return { name: 'interval', start_unit: type.start, end_unit: type.end };
    case 'array':
      return { name: 'array', element_type: typeJson(type.element), element_nullable: true };
    case 'map':
      return { name: 'map', key_type: typeJson(type.key), value_type: typeJson(type.value), value_nullable: true };
    case 'struct':
      return { name: 'struct', fields: type.fields.map(columnJson) };
    case 'union':
      return { name: 'struct', fields: unionFields(type.alternatives).map(columnJson) };
    default:
      return { name: type.kind };
  }
}

const columnJson = ({ name, type, comment, default: initial }: Column): object => ({
  name,
  type: typeJson(type),
  nullable: true,
  comment,
  default: initial,
});

function factJson(fact: Fact | undefined): unknown {
  if (typeof fact !== 'object') return fact;
  if (fact instanceof Date) return fact.toISOString().replace(/\.\d+/, '');
  if ('bytes' in fact) return { size_in_bytes: Number(fact.bytes), num_rows: fact.rows && Number(fact.rows) };
  return 'size' in fact ? Object.fromEntries(fact) : fact;
}

const factsJson = (facts: Facts): object =>
  Object.fromEntries(
    facts.map(([label, fact]) => [label.replace(/ |(?<=put)(?=Format)/g, '_').toLowerCase(), factJson(fact)]),
  );

export function relationJson(relation: Relation, columns: readonly Column[], partition: Partition | undefined): string {
  if (isTemporary(relation)) return JSON.stringify({ columns: columns.map(columnJson) });
  const table = isTable(relation) ? relation : undefined;
  return JSON.stringify({
    table_name: relation.name,
    catalog_name: CATALOG,
    namespace: [relation.database],
    schema_name: relation.database,
    columns: columns.map(columnJson),
    ...factsJson(tableFacts(relation)),
    ...(table && partition && factsJson(partitionFacts(table, partition))),
    partition_columns: table?.partitionColumns.length ? table.partitionColumns : undefined,
    view_creation_spark_configuration: relation.kind === 'view' ? relation.definition.settings : undefined,
    collation: COLLATION,
  });
}
