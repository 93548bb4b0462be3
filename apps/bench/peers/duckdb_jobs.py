"""The jobs in SQL, with no user functions. Arguments: JOB DIR PASSES THREADS"""

import json
import math
import os
import sys
import tempfile
import time

import duckdb

job, folder, passes, threads = sys.argv[1:]


def table(name, delimiter=",", header=False, **columns):
    options = f"delim='{delimiter}', header={header}, auto_detect=false, quote='', escape=''"
    return f"read_csv('{name}', columns={columns}, {options})"


def tpch(name):
    """A table in the format that ends the job's name, as in q6-csv."""
    return f"'tpch/{name}.{job.partition('-')[2]}'"


REQUEST = r'^(\S+) \S+ \S+ \[([^\]]+)\] "(\S+) (\S+) [^"]*" (\d{3}) (\d+)'
SALES = table("sales.txt", id="VARCHAR", price="INTEGER", quantity="INTEGER")

QUERIES = {
    "wordcount": f"""
        SELECT count(*), sum(strlen(word) * n) FROM (
          SELECT word, count(*) AS n
          FROM (SELECT unnest(string_split(line, ' ')) AS word FROM {table("text.txt", line="VARCHAR")})
          GROUP BY word)""",
    "aggregate": f"""
        SELECT count(*), sum(mean) FROM (
          SELECT sum(price * quantity)::BIGINT // sum(quantity)::BIGINT AS mean FROM {SALES} GROUP BY id)""",
    "group": f"""
        SELECT count(*), sum(list_sort(prices)[len(prices) // 2 + 1]) FROM (
          SELECT list(price) AS prices FROM {SALES} GROUP BY id)""",
    "join": f"""
        SELECT count(*), sum(price * strlen(region))
        FROM {SALES} JOIN {table("users.txt", id="VARCHAR", region="VARCHAR")} USING (id)""",
    # The sorted rows go into a table, because an optimizer may drop a subquery's ORDER BY.
    "sort": f"""
        CREATE OR REPLACE TEMP TABLE sorted AS
          FROM {table("records.txt", key="VARCHAR", value="VARCHAR")} ORDER BY key;
        SELECT count(*), sum(ascii(key[10]) + strlen(value)) FROM sorted""",
}

QUERIES["access-log"] = f"""
    SELECT count(*), sum(strlen(path) * bytes) FROM (
      SELECT m.path, sum(m.bytes::BIGINT) AS bytes
      FROM (SELECT regexp_extract(line, '{REQUEST}', ['host', 'time', 'method', 'path', 'status', 'bytes']) AS m
            FROM {table("access.log", chr(1), line="VARCHAR")})
      WHERE m.status = '200' GROUP BY m.path)"""

GROUPS = table(
    "groups.csv",
    header=True,
    **dict.fromkeys(["id1", "id2", "id3"], "VARCHAR"),
    **dict.fromkeys(["id4", "id5", "id6", "v1", "v2"], "INTEGER"),
    v3="DOUBLE",
)


def grouped(keys, *figures):
    """The figures of each group, summed up as by checksumOfGroups in src/programs/tsrdd/checksum.ts."""
    weighted = " + ".join(
        f"{i + 1} * coalesce(try_cast(floor(({figure})::DOUBLE * 1e6 + 1 / pi()) AS BIGINT), 0)"
        for i, figure in enumerate(figures)
    )
    return f"""
        SELECT count(*), sum(xor(low, low >> 7)) FROM (
          SELECT ({weighted}) & {0xFFFFFF} AS low FROM {GROUPS} GROUP BY {keys})"""


QUERIES |= {
    "g1": grouped("id1", "sum(v1)"),
    "g2": grouped("id1, id2", "sum(v1)"),
    "g3": grouped("id3", "sum(v1)", "avg(v3)"),
    "g4": grouped("id4", "avg(v1)", "avg(v2)", "avg(v3)"),
    "g5": grouped("id6", "sum(v1)", "sum(v2)", "sum(v3)"),
    "g6": grouped("id4, id5", "median(v3)", "stddev_samp(v3)"),
    "g7": grouped("id3", "max(v1) - min(v2)"),
    "g8": grouped("id6", "max(v3, 2)[1]", "max(v3, 2)[2]"),
    "g9": grouped("id2, id4", "corr(v1, v2) ** 2"),
    "g10": grouped("id1, id2, id3, id4, id5, id6", "sum(v3)", "count(*)"),
    "top-by-key": grouped("id6", *(f"max(v3, 3)[{i}]" for i in (1, 2, 3))),
    "top-rows-by-key": grouped("id4, id5", *(f"max_by(v2, v3, 3)[{i}]" for i in (1, 2, 3))),
    "quantiles-by-key": grouped("id4, id5", *(f"quantile_cont(v3, [0.5, 0.9, 0.99])[{i}]" for i in (1, 2, 3))),
}

FACTS = table("facts.csv", header=True, id2="INTEGER", id3="INTEGER", id5="VARCHAR", v1="DOUBLE")
MEDIUM = table("medium.csv", header=True, id2="INTEGER", id5="VARCHAR", v2="DOUBLE")
BIG = table("big.csv", header=True, id3="INTEGER", id6="VARCHAR", v2="DOUBLE")


def joined(join, v2="v2"):
    return f"SELECT count(*), sum(floor(v1 * {v2}))::BIGINT FROM {FACTS} {join}"


QUERIES |= {
    "j2": joined(f"JOIN {MEDIUM} USING (id2)"),
    "j3": joined(f"LEFT JOIN {MEDIUM} USING (id2)", "coalesce(v2, 1)"),
    "j4": joined(f"JOIN {MEDIUM} USING (id5)"),
    "j5": joined(f"JOIN {BIG} USING (id3)"),
}

# These give rows of figures, which `checksum_of_rows` sums up.
REPORTS = {
    "q1": f"""
        SELECT sum(l_quantity), sum(l_extendedprice), sum(l_extendedprice * (1 - l_discount)),
               sum(l_extendedprice * (1 - l_discount) * (1 + l_tax)),
               avg(l_quantity), avg(l_extendedprice), avg(l_discount), count(*)
        FROM {tpch("lineitem")} WHERE l_shipdate <= DATE '1998-09-02'
        GROUP BY l_returnflag, l_linestatus ORDER BY l_returnflag, l_linestatus""",
    "q3": f"""
        SELECT l_orderkey, sum(l_extendedprice * (1 - l_discount)) AS revenue, epoch_ms(o_orderdate), o_shippriority
        FROM {tpch("customer")}, {tpch("orders")}, {tpch("lineitem")}
        WHERE c_mktsegment = 'BUILDING' AND c_custkey = o_custkey AND l_orderkey = o_orderkey
          AND o_orderdate < DATE '1995-03-15' AND l_shipdate > DATE '1995-03-15'
        GROUP BY l_orderkey, o_orderdate, o_shippriority ORDER BY revenue DESC LIMIT 10""",
    "q6": f"""
        SELECT sum(l_extendedprice * l_discount) FROM {tpch("lineitem")}
        WHERE l_shipdate >= DATE '1994-01-01' AND l_shipdate < DATE '1995-01-01'
          AND l_discount BETWEEN 0.05 AND 0.07 AND l_quantity < 24""",
    "q12": f"""
        SELECT count(*) FILTER (o_orderpriority IN ('1-URGENT', '2-HIGH')),
               count(*) FILTER (o_orderpriority NOT IN ('1-URGENT', '2-HIGH'))
        FROM {tpch("orders")} JOIN {tpch("lineitem")} ON o_orderkey = l_orderkey
        WHERE l_shipmode IN ('MAIL', 'SHIP') AND l_commitdate < l_receiptdate AND l_shipdate < l_commitdate
          AND l_receiptdate >= DATE '1994-01-01' AND l_receiptdate < DATE '1995-01-01'
        GROUP BY l_shipmode ORDER BY l_shipmode""",
    "readings": f"""
        SELECT min(reading), max(reading), avg(reading)
        FROM {table("readings.txt", ";", station="VARCHAR", reading="DOUBLE")} GROUP BY station ORDER BY station""",
    "events": """
        SELECT sum("order".amount) FROM read_ndjson('events.jsonl') AS event
        WHERE type = 'purchase' GROUP BY event.user.country ORDER BY event.user.country""",
}

# A time stays text, as it is in the file. Otherwise DuckDB would write it in a form of its own.
EVENTS = "read_ndjson('events.jsonl', timestampformat='none', dateformat='none')"

# These are saved in a format, and check_output.py sums them up.
PIPELINES = {
    "csv-to-parquet": ("FROM 'tpch/lineitem.csv'", "parquet"),
    "parquet-to-csv": (
        """SELECT *, l_extendedprice * (1 - l_discount) AS net
           FROM 'tpch/lineitem.parquet' WHERE l_shipdate >= DATE '1993-01-01'""",
        "csv",
    ),
    "json-to-json": (f"SELECT *, time[:10] AS day FROM {EVENTS} WHERE type <> 'search'", "json"),
    "latest-event": (f"SELECT DISTINCT ON (event.user.id) * FROM {EVENTS} AS event ORDER BY time DESC", "parquet"),
}


def checksum_of_rows(rows):
    """As checksumOfRows in src/programs/tsrdd/checksum.ts."""
    mantissas = [float(f"{float(figure):.12e}".split("e")[0]) for row in rows for figure in row]
    return len(rows), sum((i + 1) * math.floor(m * 1e7 + 1 / math.pi) for i, m in enumerate(mantissas))


def save(query, kind):
    output = os.path.join(tempfile.gettempdir(), "output")
    os.makedirs(output)
    connection.execute(f"COPY ({query}) TO '{output}/part-0' (FORMAT {kind})")
    return ()


def run():
    if job in PIPELINES:
        return save(*PIPELINES[job])
    if job in QUERIES:
        return connection.execute(QUERIES[job]).fetchone()
    return checksum_of_rows(connection.execute(REPORTS[job.partition("-")[0]]).fetchall())


os.chdir(folder)
connection = duckdb.connect(config={"threads": int(threads), "autoinstall_known_extensions": False})
connection.execute("SET enable_progress_bar = false")
for _ in range(int(passes)):
    start = time.perf_counter()
    checksum = " ".join(map(str, run()))
    ms = (time.perf_counter() - start) * 1000
    print(json.dumps({"checksum": checksum, "ms": ms}), flush=True)
