"""Prints the seconds that Sail takes for a suite, warm. Reads {"tables": {name: folder}, "queries": [...]} from stdin."""
import json
import sys
import time

from pysail.spark import SparkConnectServer
from pyspark.sql import SparkSession

suite = json.load(sys.stdin)
server = SparkConnectServer(ip="127.0.0.1")
server.start()
spark = SparkSession.builder.remote(f"sc://127.0.0.1:{server.listening_address[1]}").getOrCreate()
for name, folder in suite["tables"].items():
    spark.read.parquet(folder).createOrReplaceTempView(name)
passes = []
for _ in range(4):
    began = time.perf_counter()
    for query in suite["queries"]:
        spark.sql(query).collect()
    passes.append(time.perf_counter() - began)
print(sorted(passes[1:])[1])
spark.stop()
server.stop()
