// Stored functions. Spark keeps one written in SQL as JSON, cut into pieces that pose as the files of a class.
import type { CreateSqlFunction } from '../../sql/ast/statement.js';
import { stringText } from '../../sql/literal-text.js';
import { parseStatement } from '../../sql/parser/index.js';
import type { Field } from '../../types/data-type.js';
import { UnsupportedError } from '../../types/errors.js';
import { quoteName, typeSql } from '../../types/type-names.js';
import {
  FunctionType,
  type HiveFunction,
  PrincipalType,
  ResourceType,
  type ResourceUri,
} from '../../wire/generated/hive-metastore.js';
import type { FunctionResource, Properties, StoredFunction } from '../catalog.js';
import { readOrigin, writeOrigin } from './origin.js';
import { locationOf, piecesOf } from './parameters.js';

type Definition = StoredFunction['definition'];

const SQL_FUNCTION = 'sqlFunction.';
const PIECE_LENGTH = 3500;
const INDEX_DIGITS = 3;
const RESOURCE_TYPES = { jar: ResourceType.JAR, file: ResourceType.FILE, archive: ResourceType.ARCHIVE } as const;

function readResource({ resourceType, uri }: ResourceUri): FunctionResource {
  if (resourceType === ResourceType.FILE) return { kind: 'file', uri: locationOf(uri) };
  return { kind: resourceType === ResourceType.JAR ? 'jar' : 'archive', uri };
}

function readSqlDefinition({ resourceUris = [], dbName }: HiveFunction): Definition {
  const pieces = resourceUris.map(({ uri }) => uri).sort();
  const properties = JSON.parse(pieces.map((piece) => piece.slice(INDEX_DIGITS)).join('')) as Properties;
  const part = (name: string): string | undefined => properties[SQL_FUNCTION + name];
  const [returns = '', comment] = [part('returnType'), part('comment')];
  const isTable = part('isTableFunc') === 'true';
  const clauses = [
    `(${part('inputParam') ?? ''})`,
    isTable ? `RETURNS TABLE (${returns.replace(/^STRUCT<(.*)>$/s, '$1')})` : `RETURNS ${returns}`,
    ...(comment === undefined ? [] : [`COMMENT ${stringText(comment)}`]),
    `RETURN ${part('expression') ?? part('query')}`,
  ];
  return { kind: 'sql', text: clauses.join(' '), ...readOrigin(properties, dbName) };
}

export function readFunction(record: HiveFunction): StoredFunction {
  const { dbName, functionName, className, ownerName = '', createTime = 0, resourceUris = [] } = record;
  const definition: Definition =
    className === SQL_FUNCTION
      ? readSqlDefinition(record)
      : { kind: 'class', className, resources: resourceUris.map(readResource) };
  return { database: dbName, name: functionName, owner: ownerName, createdAt: createTime * 1000, definition };
}

const fieldText = ({ name, type, comment }: Field, initial?: string): string =>
  [
    `${quoteName(name)} ${typeSql(type)}`,
    ...(initial === undefined ? [] : [`DEFAULT ${initial}`]),
    ...(comment === undefined ? [] : [`COMMENT ${stringText(comment)}`]),
  ].join(' ');

function sqlResources(stored: StoredFunction, definition: Extract<Definition, { kind: 'sql' }>): ResourceUri[] {
  const statement = parseStatement(`CREATE FUNCTION f ${definition.text}`) as CreateSqlFunction;
  const { params, returns, body, bodyIsQuery, comment, deterministic = true } = statement;
  const returnType =
    returns?.kind === 'scalar'
      ? typeSql(returns.type)
      : returns?.columns?.map((column) => fieldText(column)).join(', ');
  if (returnType === undefined) {
    throw new UnsupportedError(
      'storing a SQL function in a Hive metastore without its result type',
      'Give it in RETURNS.',
    );
  }
  const parts = {
    inputParam: params.map((param) => fieldText(param, param.default?.text)).join(', ') || undefined,
    returnType,
    [bodyIsQuery ? 'query' : 'expression']: body.text,
    comment,
    deterministic: String(deterministic),
    isTableFunc: String(returns?.kind === 'table'),
    owner: stored.owner,
    createTime: String(stored.createdAt),
  };
  const named = Object.fromEntries(Object.entries(parts).map(([name, value]) => [SQL_FUNCTION + name, value]));
  return piecesOf(JSON.stringify({ ...writeOrigin(definition), ...named }), PIECE_LENGTH).map((piece, i) => ({
    resourceType: ResourceType.FILE,
    uri: String(i).padStart(INDEX_DIGITS, '0') + piece,
  }));
}

export function writeFunction(stored: StoredFunction): HiveFunction {
  const { definition } = stored;
  return {
    dbName: stored.database,
    functionName: stored.name,
    className: definition.kind === 'sql' ? SQL_FUNCTION : definition.className,
    ownerName: stored.owner,
    ownerType: PrincipalType.USER,
    createTime: Math.floor(stored.createdAt / 1000),
    functionType: FunctionType.JAVA,
    resourceUris:
      definition.kind === 'sql'
        ? sqlResources(stored, definition)
        : definition.resources.map(({ kind, uri }) => ({ resourceType: RESOURCE_TYPES[kind], uri })),
  };
}
