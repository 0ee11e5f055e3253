import { BOOLEAN, type DataType, type Field, INT, SMALLINT, STRING, TINYINT } from '../../types/data-type.js';

const TYPES: Readonly<Record<string, DataType>> = { boolean: BOOLEAN, tinyint: TINYINT, smallint: SMALLINT, int: INT };

const layout = (columns: string): readonly Field[] =>
  columns.split(/\s+/).map((column) => {
    const [name = '', type = ''] = column.split(':');
    return { name, type: TYPES[type] ?? STRING };
  });

/** The columns that JDBC's DatabaseMetaData prescribes for each call. They are strings unless marked. */
export const LAYOUTS = {
  catalogs: layout('TABLE_CAT'),
  schemas: layout('TABLE_SCHEM TABLE_CATALOG'),
  tableTypes: layout('TABLE_TYPE'),
  tables: layout(`TABLE_CAT TABLE_SCHEM TABLE_NAME TABLE_TYPE REMARKS
    TYPE_CAT TYPE_SCHEM TYPE_NAME SELF_REFERENCING_COL_NAME REF_GENERATION`),
  columns: layout(`TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME DATA_TYPE:int TYPE_NAME COLUMN_SIZE:int
    BUFFER_LENGTH:tinyint DECIMAL_DIGITS:int NUM_PREC_RADIX:int NULLABLE:int REMARKS COLUMN_DEF SQL_DATA_TYPE:int
    SQL_DATETIME_SUB:int CHAR_OCTET_LENGTH:int ORDINAL_POSITION:int IS_NULLABLE SCOPE_CATALOG SCOPE_SCHEMA SCOPE_TABLE
    SOURCE_DATA_TYPE:smallint IS_AUTO_INCREMENT`),
  typeInfo: layout(`TYPE_NAME DATA_TYPE:int PRECISION:int LITERAL_PREFIX LITERAL_SUFFIX CREATE_PARAMS NULLABLE:smallint
    CASE_SENSITIVE:boolean SEARCHABLE:smallint UNSIGNED_ATTRIBUTE:boolean FIXED_PREC_SCALE:boolean
    AUTO_INCREMENT:boolean LOCAL_TYPE_NAME MINIMUM_SCALE:smallint MAXIMUM_SCALE:smallint SQL_DATA_TYPE:int
    SQL_DATETIME_SUB:int NUM_PREC_RADIX:int`),
  functions: layout('FUNCTION_CAT FUNCTION_SCHEM FUNCTION_NAME REMARKS FUNCTION_TYPE:int SPECIFIC_NAME'),
  primaryKeys: layout('TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME KEY_SEQ:int PK_NAME'),
  crossReference: layout(`PKTABLE_CAT PKTABLE_SCHEM PKTABLE_NAME PKCOLUMN_NAME FKTABLE_CAT FKTABLE_SCHEM FKTABLE_NAME
    FKCOLUMN_NAME KEY_SEQ:int UPDATE_RULE:int DELETE_RULE:int FK_NAME PK_NAME DEFERRABILITY:int`),
};
