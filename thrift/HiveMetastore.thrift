// The part of the Hive metastore's Thrift interface that Skep uses. Field numbers and types are those of Hive 2.3,
// which Hive 3 and 4 extend. Run scripts/generate-thrift.mjs after a change.

struct FieldSchema {
  1: required string name
  2: string type
  3: string comment
}

struct SerDeInfo {
  1: string name
  2: string serializationLib
  3: map<string, string> parameters
}

struct Order {
  1: required string col
  // 1 is ascending.
  2: i32 order
}

// Skep only carries this along when it alters a table.
struct SkewedInfo {
  1: list<string> skewedColNames
  2: list<list<string>> skewedColValues
  3: map<list<string>, string> skewedColValueLocationMaps
}

struct StorageDescriptor {
  1: list<FieldSchema> cols
  2: string location
  3: string inputFormat
  4: string outputFormat
  5: bool compressed
  6: i32 numBuckets
  7: SerDeInfo serdeInfo
  8: list<string> bucketCols
  9: list<Order> sortCols
  10: map<string, string> parameters
  11: SkewedInfo skewedInfo
  12: bool storedAsSubDirectories
}

enum PrincipalType {
  USER = 1
}

struct HiveDatabase {
  1: required string name
  2: string description
  3: string locationUri
  4: map<string, string> parameters
  6: string ownerName
  7: PrincipalType ownerType
  // From Hive 3.
  8: string catalogName
  // From Hive 4.
  9: i32 createTime
  10: string managedLocationUri
  11: i32 type
}

struct HiveTable {
  1: required string tableName
  2: required string dbName
  3: string owner
  // Seconds since 1970.
  4: i32 createTime
  5: i32 lastAccessTime
  6: i32 retention
  7: StorageDescriptor sd
  8: list<FieldSchema> partitionKeys
  9: map<string, string> parameters
  10: string viewOriginalText
  11: string viewExpandedText
  12: string tableType
  15: bool rewriteEnabled
  // From Hive 3.
  17: string catName
  18: PrincipalType ownerType
}

struct TableMeta {
  1: required string dbName
  2: required string tableName
  3: string tableType
  4: string comments
}

struct HivePartition {
  1: required list<string> values
  2: string dbName
  3: string tableName
  4: i32 createTime
  5: i32 lastAccessTime
  6: StorageDescriptor sd
  7: map<string, string> parameters
  // From Hive 3.
  9: string catName
}

enum ResourceType {
  JAR = 1
  FILE = 2
  ARCHIVE = 3
}

struct ResourceUri {
  1: required ResourceType resourceType
  2: required string uri
}

enum FunctionType {
  JAVA = 1
}

struct HiveFunction {
  1: required string functionName
  2: required string dbName
  3: required string className
  4: string ownerName
  5: PrincipalType ownerType
  6: i32 createTime
  7: FunctionType functionType
  8: list<ResourceUri> resourceUris
}

// From Hive 3, a client that does not claim this is not even shown an insert-only table.
enum ClientCapability {
  INSERT_ONLY_TABLES = 2
}

struct ClientCapabilities {
  1: required list<ClientCapability> values
}

struct GetTableRequest {
  1: required string dbName
  2: required string tblName
  3: ClientCapabilities capabilities
}

struct GetTableResult {
  1: required HiveTable table
}

struct AddPartitionsRequest {
  1: required string dbName
  2: required string tblName
  3: required list<HivePartition> parts
  4: required bool ifNotExists
  5: bool needResult
}

struct AddPartitionsResult {
  1: list<HivePartition> partitions
}

union RequestPartsSpec {
  1: list<string> names
}

struct DropPartitionsRequest {
  1: required string dbName
  2: required string tblName
  3: required RequestPartsSpec parts
  4: bool deleteData
  5: bool ifExists
  8: bool needResult
}

struct DropPartitionsResult {
  1: list<HivePartition> partitions
}

exception MetaException { 1: string message }
exception NoSuchObjectException { 1: string message }
exception AlreadyExistsException { 1: string message }
exception InvalidObjectException { 1: string message }
exception InvalidOperationException { 1: string message }
exception UnknownTableException { 1: string message }
exception UnknownDBException { 1: string message }

service HiveMetastore {
  // Inherited from fb303. It touches no database, so it serves to test a connection.
  i32 getStatus()
  list<string> set_ugi(1: string user_name, 2: list<string> group_names) throws (1: MetaException o1)

  list<string> get_all_databases() throws (1: MetaException o1)
  HiveDatabase get_database(1: string name) throws (1: NoSuchObjectException o1, 2: MetaException o2)
  void create_database(1: HiveDatabase database)
    throws (1: AlreadyExistsException o1, 2: InvalidObjectException o2, 3: MetaException o3)
  void alter_database(1: string dbname, 2: HiveDatabase db) throws (1: MetaException o1, 2: NoSuchObjectException o2)
  void drop_database(1: string name, 2: bool deleteData, 3: bool cascade)
    throws (1: NoSuchObjectException o1, 2: InvalidOperationException o2, 3: MetaException o3)

  list<TableMeta> get_table_meta(1: string db_patterns, 2: string tbl_patterns, 3: list<string> tbl_types)
    throws (1: MetaException o1)
  // Hive 4.0.1 dropped the older get_table.
  GetTableResult get_table_req(1: GetTableRequest req) throws (1: MetaException o1, 2: NoSuchObjectException o2)
  list<FieldSchema> get_fields(1: string db_name, 2: string table_name)
    throws (1: MetaException o1, 2: UnknownTableException o2, 3: UnknownDBException o3)
  void create_table(1: HiveTable tbl)
    throws (1: AlreadyExistsException o1, 2: InvalidObjectException o2, 3: MetaException o3, 4: NoSuchObjectException o4)
  void alter_table(1: string dbname, 2: string tbl_name, 3: HiveTable new_tbl)
    throws (1: InvalidOperationException o1, 2: MetaException o2)
  void drop_table(1: string dbname, 2: string name, 3: bool deleteData)
    throws (1: NoSuchObjectException o1, 2: MetaException o3)

  // A limit of -1 is none.
  list<string> get_partition_names(1: string db_name, 2: string tbl_name, 3: i16 max_parts)
    throws (1: MetaException o1, 2: MetaException o2)
  list<HivePartition> get_partitions_by_filter(1: string db_name, 2: string tbl_name, 3: string filter, 4: i16 max_parts)
    throws (1: MetaException o1, 2: NoSuchObjectException o2)
  list<HivePartition> get_partitions_by_names(1: string db_name, 2: string tbl_name, 3: list<string> names)
    throws (1: MetaException o1, 2: NoSuchObjectException o2, 3: InvalidObjectException o3)
  AddPartitionsResult add_partitions_req(1: AddPartitionsRequest request)
    throws (1: InvalidObjectException o1, 2: AlreadyExistsException o2, 3: MetaException o3)
  void alter_partitions(1: string db_name, 2: string tbl_name, 3: list<HivePartition> new_parts)
    throws (1: InvalidOperationException o1, 2: MetaException o2)
  DropPartitionsResult drop_partitions_req(1: DropPartitionsRequest req)
    throws (1: NoSuchObjectException o1, 2: MetaException o2)

  list<string> get_functions(1: string dbName, 2: string pattern) throws (1: MetaException o1)
  HiveFunction get_function(1: string dbName, 2: string funcName)
    throws (1: MetaException o1, 2: NoSuchObjectException o2)
  void create_function(1: HiveFunction func)
    throws (1: AlreadyExistsException o1, 2: InvalidObjectException o2, 3: MetaException o3, 4: NoSuchObjectException o4)
  void drop_function(1: string dbName, 2: string funcName) throws (1: NoSuchObjectException o1, 2: MetaException o3)
}
