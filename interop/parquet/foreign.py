"""`make ENGINE PATH` has an engine write days 1 and 2 of a table, in types that tsrdd's schemas do not name.
`check ENGINE PATH` fails unless it reads days 1, 2 and 3, each with the same rows, in the same types."""
import datetime as dt
import glob
import sys
from decimal import Decimal

action, engine, path = sys.argv[1:]
DAYS = [dt.date(2024, 1, day) for day in ([1, 2] if action == "make" else [1, 2, 3])]
AT = dt.datetime(1969, 7, 20, 20, 17, 40, 123000)
ROWS = [
    dict(id=1, small=-128, wide=4_000_000_000, price=Decimal("-1.50"), at=AT, tags=["a", None], kind="x"),
    dict(id=2, small=None, wide=1, price=Decimal("20.25"), at=dt.datetime(2024, 1, 1), tags=[], kind="y"),
]
rows = [dict(row, day=day, town="São Paulo") for day in DAYS for row in ROWS]


def with_spark():
    from pyspark.sql import SparkSession

    spark = SparkSession.builder.getOrCreate()
    spark.sparkContext.setLogLevel("OFF")
    schema = "id long not null, small byte, wide long, price decimal(22,2), at timestamp, tags array<string>, kind string, day date, town string"
    frame = spark.createDataFrame([tuple(row.values()) for row in rows], schema)
    if action == "make":
        return frame.coalesce(1).write.partitionBy("day", "town").parquet(path)
    found = spark.read.option("mergeSchema", True).parquet(path)
    assert found.dtypes == frame.dtypes, found.dtypes
    assert found.sort("day", "id").collect() == frame.collect(), found.collect()


def arrow_table():
    import pyarrow as pa

    types = dict(small=pa.int8(), wide=pa.uint32(), price=pa.decimal128(7, 2), at=pa.timestamp("us"), tags=pa.list_(pa.string()))
    fields = [pa.field("id", pa.int64(), nullable=False), *types.items(), ("kind", pa.dictionary(pa.int32(), pa.string()))]
    table = pa.Table.from_pylist(rows, pa.schema([*fields, ("day", pa.date32()), ("town", pa.string())]))
    more = dict(
        zoned=pa.array([AT] * len(rows), pa.timestamp("ms", "Europe/Oslo")),
        time=pa.array([dt.time(12, 30)] * len(rows), pa.time64("us")),
        point=pa.array([dict(x=0.5)] * len(rows), pa.struct([pa.field("x", pa.float32(), nullable=False)])),
    )
    for name, column in more.items():
        table = table.add_column(0, name, column)
    return table


def with_pyarrow():
    import pyarrow as pa
    import pyarrow.dataset as ds

    table = arrow_table().append_column("hash", pa.array([b"abc"] * len(rows), pa.binary(3)))
    keys = ds.partitioning(pa.schema([("day", pa.date32()), ("town", pa.string())]), flavor="hive")
    if action == "make":
        return ds.write_dataset(table, path, format="parquet", partitioning=keys)
    found = ds.dataset(path, partitioning=keys)
    assert found.to_table().to_pylist() == table.to_pylist(), found.to_table()
    assert found.to_table(filter=ds.field("wide") > 2**31).num_rows == 3


def with_duckdb():
    import duckdb

    table = arrow_table().drop_columns("zoned")
    if action == "make":
        return duckdb.from_arrow(table).write_parquet(path, partition_by=["day", "town"])
    wanted = duckdb.from_arrow(table)
    found = duckdb.sql(f"from '{path}/*=*/*/*.parquet'").select(*wanted.columns)
    assert found.types == wanted.types, found.types
    assert found.order("day, id").fetchall() == wanted.fetchall(), found
    assert len(found.filter("wide > 2147483648 and small < 0 and price < 0").fetchall()) == 3


def with_polars():
    import polars as pl

    frame = pl.from_arrow(arrow_table())
    if action == "make":
        return frame.write_parquet(path, partition_by=["day", "town"])
    found = pl.scan_parquet(f"{path}/*=*/*=*/*.parquet", hive_partitioning=True).collect()
    assert found.schema == frame.schema, found.schema
    assert found.rows() == frame.rows(), found


globals()[f"with_{engine}"]()
if action == "check" and engine != "spark":
    import pyarrow.parquet as pq

    def columns_of(file):
        schema = pq.ParquetFile(file).schema
        return [(c.physical_type, str(c.logical_type), c.max_definition_level) for c in map(schema.column, range(len(schema)))]

    first, *others = map(columns_of, sorted(glob.glob(f"{path}/*/*/*.parquet")))
    assert others == [first, first], (first, others)
