import { SPARK_VERSION } from '../config/install.js';
import type { ClientSession } from '../service/client-session.js';
import { keywordList } from '../service/metadata/keywords.js';
import { UnsupportedError } from '../types/errors.js';
import { TGetInfoType, type TGetInfoValue } from '../wire/generated/tcli-service.js';

/** ODBC drivers check the name and version, and turn features off for anything but a recent Spark. */
export function infoValue(type: number, session: ClientSession): TGetInfoValue {
  switch (type) {
    case TGetInfoType.CLI_SERVER_NAME:
    case TGetInfoType.CLI_DBMS_NAME:
      return { stringValue: 'Spark SQL' };
    case TGetInfoType.CLI_DBMS_VER:
      return { stringValue: SPARK_VERSION };
    case TGetInfoType.CLI_ODBC_KEYWORDS:
      return { stringValue: keywordList() };
    case TGetInfoType.CLI_USER_NAME:
      return { stringValue: session.state.user };
    case TGetInfoType.CLI_IDENTIFIER_QUOTE_CHAR:
      return { stringValue: '`' };
    case TGetInfoType.CLI_SEARCH_PATTERN_ESCAPE:
      return { stringValue: '\\' };
    case TGetInfoType.CLI_MAX_COLUMN_NAME_LEN:
    case TGetInfoType.CLI_MAX_SCHEMA_NAME_LEN:
    case TGetInfoType.CLI_MAX_TABLE_NAME_LEN:
      return { lenValue: 128n };
    default:
      throw new UnsupportedError(`the GetInfo type ${type}`);
  }
}
