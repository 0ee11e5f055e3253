"""Prints the median milliseconds of SELECT 1 through PyHive, from execute to close: select_one.py PORT"""
import statistics
import sys
import time

from pyhive import hive

connection = hive.connect("127.0.0.1", int(sys.argv[1]), username="ann")
times = []
for _ in range(600):
    began = time.perf_counter()
    cursor = connection.cursor()
    cursor.execute("SELECT 1")
    assert cursor.fetchall() == [(1,)]
    cursor.close()
    times.append(time.perf_counter() - began)
print(1000 * statistics.median(times[300:]))
