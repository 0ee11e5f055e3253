// DuckDB alone: runs each statement that its parent sends, drains the chunks, and replies with the number of rows.
import duckdb from '@duckdb/node-bindings';

async function connect() {
  const connection = await duckdb.connect(await duckdb.open());
  // Skep sets this too.
  await duckdb.query(connection, 'SET parquet_metadata_cache = true');
  return connection;
}

const connecting = connect();

process.on('message', async (sql) => {
  try {
    const result = await duckdb.query(await connecting, sql);
    let count = 0;
    for (let i = 0; i < duckdb.result_chunk_count(result); i++) {
      count += duckdb.data_chunk_get_size(duckdb.result_get_chunk(result, i));
    }
    process.send({ count });
  } catch (error) {
    process.send({ error: error.message });
  }
});
