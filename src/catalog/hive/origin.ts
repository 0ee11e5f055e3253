// How Spark records, beside the text of a view or a SQL function, what that text means.
import { ansi } from '../../config/settings/sql.js';
import type { Properties, ViewDefinition } from '../catalog.js';
import { type ListKeys, type Parameters, readList, writeList } from './parameters.js';

type Origin = Pick<ViewDefinition, 'currentDatabase' | 'settings'>;

export const CREATED_BY = 'spark.sql.create.version';
const NAMESPACE: ListKeys = ['view.catalogAndNamespace.numParts', 'view.catalogAndNamespace.part'];
const QUERY_COLUMNS: ListKeys = ['view.query.out.numCols', 'view.query.out.col'];
const SETTING = 'view.sqlConfig.';
const SCHEMA_MODE = 'view.schemaMode';
const SCHEMA_MODES = ['binding', 'compensation', 'type evolution', 'evolution'] as const;

/** The catalog in which the text's names resolve, if it is not the metastore. */
export function foreignCatalog(parameters: Properties): string | undefined {
  const [catalog] = readList(parameters, NAMESPACE);
  return catalog === 'spark_catalog' ? undefined : catalog;
}

export function readOrigin(parameters: Properties, database: string): Origin {
  const captured = Object.entries(parameters).filter(([key]) => key.startsWith(SETTING));
  return {
    currentDatabase: readList(parameters, NAMESPACE)[1] ?? parameters['view.default.database'] ?? database,
    settings: Object.fromEntries(captured.map(([key, value]) => [key.slice(SETTING.length), value])),
  };
}

export const writeOrigin = ({ currentDatabase, settings }: Origin): Parameters => ({
  ...writeList(['spark_catalog', currentDatabase], NAMESPACE),
  ...Object.fromEntries(Object.entries(settings).map(([key, value]) => [SETTING + key, value])),
});

export function readViewDefinition(text: string, parameters: Properties, database: string): ViewDefinition {
  const { currentDatabase, settings } = readOrigin(parameters, database);
  // Hive, and Spark before 4.0, had ANSI mode off and did not say so.
  const wasAnsi = Number.parseInt(parameters[CREATED_BY] ?? '', 10) >= 4;
  return {
    text,
    currentDatabase,
    settings: { [ansi.key]: String(wasAnsi), ...settings },
    queryColumns: readList(parameters, QUERY_COLUMNS),
    schemaMode: SCHEMA_MODES.find((mode) => mode === parameters[SCHEMA_MODE]?.toLowerCase()) ?? 'binding',
  };
}

export const writeViewDefinition = (definition: ViewDefinition): Parameters => ({
  ...writeOrigin(definition),
  ...writeList(definition.queryColumns, QUERY_COLUMNS),
  [SCHEMA_MODE]: definition.schemaMode.toUpperCase(),
});
