const each = (prefixes: readonly string[], suffixes: readonly string[]): string[] =>
  prefixes.flatMap((prefix) => suffixes.map((suffix) => `${prefix}_${suffix}`));

const KLL = ['agg', 'get_n', 'get_quantile', 'get_rank', 'merge', 'to_string'];
const TUPLE = [
  ...each(['difference', 'intersection', 'union', 'sketch'], ['theta']),
  ...each(['intersection', 'union', 'sketch'], ['agg']),
  ...['difference', 'intersection', 'union', 'sketch_estimate', 'sketch_summary'],
];

const FEATURES: Readonly<Record<string, readonly string[]>> = {
  'sketch functions': [
    ...each(['hll', 'theta'], ['sketch_agg', 'sketch_estimate', 'union', 'union_agg']),
    ...each(['theta'], ['difference', 'intersection', 'intersection_agg']),
    ...each([...each(['kll_sketch'], KLL), 'kll_merge_agg'], ['bigint', 'double', 'float']),
    ...each(each(['tuple'], TUPLE), ['double', 'integer']),
    ...each(['approx_top_k'], ['accumulate', 'combine', 'estimate']),
    'approx_top_k',
    'count_min_sketch',
  ],
  'geospatial functions': each(['st'], ['asbinary', 'geogfromwkb', 'geomfromwkb', 'setsrid', 'srid']),
  'Avro functions': each(['from', 'to', 'schema_of'], ['avro']),
  'Protobuf functions': each(['from', 'to'], ['protobuf']),
  'calls into the JVM': ['java_method', 'reflect', 'try_reflect'],
  'the TIME type': [
    ...each(['time_from', 'time_to'], ['micros', 'millis', 'seconds']),
    ...['current_time', 'localtime', 'make_time', 'time', 'time_diff', 'time_trunc', 'to_time', 'try_to_time'],
  ],
  'nanosecond timestamps': ['timestamp_nanos', 'unix_nanos'],
  'metric views': ['measure'],
  'Python workers': ['python_worker_logs'],
  'the blocks of input files': ['input_file_block_start', 'input_file_block_length'],
};

/** Spark's built-ins that Skep refuses, each with the feature it belongs to. */
export const REFUSED_FUNCTIONS: ReadonlyMap<string, string> = new Map(
  Object.entries(FEATURES).flatMap(([feature, names]) => names.map((name) => [name, feature] as const)),
);
