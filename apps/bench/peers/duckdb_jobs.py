"""The jobs in SQL, with no user functions. Arguments: JOB DIR PASSES THREADS"""

import json
import os
import sys
import time

import duckdb

job, folder, passes, threads = sys.argv[1:]


def table(name, **columns):
    return f"read_csv('{name}', columns={columns}, header=false, auto_detect=false, quote='', escape='')"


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

os.chdir(folder)
connection = duckdb.connect(config={"threads": int(threads), "autoinstall_known_extensions": False})
connection.execute("SET enable_progress_bar = false")
for _ in range(int(passes)):
    start = time.perf_counter()
    count, total = connection.execute(QUERIES[job]).fetchone()
    ms = (time.perf_counter() - start) * 1000
    print(json.dumps({"checksum": f"{count} {total}", "ms": ms}), flush=True)
