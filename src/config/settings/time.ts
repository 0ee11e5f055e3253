import { oneOf, setting } from '../setting.js';

export const timeParserPolicy = setting({
  key: 'spark.sql.legacy.timeParserPolicy',
  type: oneOf('CORRECTED', 'LEGACY', 'EXCEPTION'),
  default: 'CORRECTED',
  doc: "How functions, and the options of CSV, JSON and XML, read datetime patterns: LEGACY as Spark 2 and Hive do, by Java's SimpleDateFormat; EXCEPTION fails on text that only LEGACY reads.",
  scope: 'session',
});
