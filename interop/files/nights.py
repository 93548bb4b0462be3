"""Prints the rows that an engine reads from each of some Parquet tables of days, by path."""
import json
import sys

engine, *paths = sys.argv[1:]
COLUMNS = ["day", "item", "amount"]

if engine == "spark":
    from pyspark.sql import SparkSession

    spark = SparkSession.builder.getOrCreate()
    spark.sparkContext.setLogLevel("OFF")
    # Spark would list a table of over 32 folders with a job of its own.
    spark.conf.set("spark.sql.sources.parallelPartitionDiscovery.threshold", 100)

    def read(path):
        return spark.read.parquet(path).select(COLUMNS).collect()

elif engine == "duckdb":
    import duckdb

    def read(path):
        return duckdb.sql(f"from '{path}/*=*/*.parquet'").select(*COLUMNS).fetchall()

else:
    import polars

    def read(path):
        return polars.scan_parquet(f"{path}/*=*/*.parquet", hive_partitioning=True).select(COLUMNS).collect().rows()


print(json.dumps({path: [f"{day} {item} {amount:g}" for day, item, amount in read(path)] for path in paths}))
