"""The jobs on PySpark's RDD API. Arguments: JOB DIR PASSES PARTITIONS"""

import json
import sys
import time
from operator import add

from pyspark import SparkContext

job, folder, passes, partitions = sys.argv[1:]
sc = SparkContext(appName=job)


def lines(name):
    return sc.textFile(f"{folder}/{name}", int(partitions))


def count_and_sum(numbers):
    def fold(partition):
        count = total = 0
        for n in partition:
            count += 1
            total += n
        yield count, total

    return numbers.mapPartitions(fold).reduce(add_pairs)


def add_pairs(a, b):
    return a[0] + b[0], a[1] + b[1]


# Each parser is a generator over a whole partition, which saves a Python call for each record.
def sales(partition):
    for line in partition:
        user, price, quantity = line.split(",")
        yield user, (int(price), int(quantity))


def wordcount():
    def words(partition):
        return ((word, 1) for line in partition for word in line.split(" "))

    counts = lines("text.txt").mapPartitions(words).reduceByKey(add)
    return count_and_sum(counts.map(lambda count: len(count[0]) * count[1]))


def aggregate():
    # Not aggregateByKey, which deep-copies its zero value for each key.
    totals = (
        lines("sales.txt")
        .mapPartitions(sales)
        .combineByKey(
            lambda sale: (sale[0] * sale[1], sale[1]),
            lambda total, sale: (total[0] + sale[0] * sale[1], total[1] + sale[1]),
            add_pairs,
        )
    )
    return count_and_sum(totals.map(lambda total: total[1][0] // total[1][1]))


def group():
    groups = lines("sales.txt").mapPartitions(sales).groupByKey()
    return count_and_sum(groups.map(lambda group: sorted(group[1])[len(group[1]) >> 1][0]))


def join():
    def prices(partition):
        for line in partition:
            user, price, _ = line.split(",")
            yield user, int(price)

    regions = lines("users.txt").map(lambda line: line.split(","))
    rows = lines("sales.txt").mapPartitions(prices).join(regions, int(partitions))
    return count_and_sum(rows.map(lambda row: row[1][0] * len(row[1][1])))


def sort():
    rows = lines("records.txt").map(lambda line: (line[:10], line[11:])).sortByKey()
    return count_and_sum(rows.map(lambda row: ord(row[0][9]) + len(row[1])))


def tiny():
    totals = sc.parallelize(list(range(100)), 2).map(lambda n: (n % 10, n)).reduceByKey(add).collect()
    return len(totals), sum(key * total for key, total in totals)


def shuffled():
    jvm_context = sc._jsc.sc()
    jvm_context.listenerBus().waitUntilEmpty()
    return jvm_context.statusStore().executorSummary("driver").totalShuffleWrite()


run = {fn.__name__: fn for fn in (wordcount, aggregate, group, join, sort, tiny)}[job]
before = 0
for _ in range(int(passes)):
    start = time.perf_counter()
    count, total = run()
    ms = (time.perf_counter() - start) * 1000
    after = shuffled()
    print(json.dumps({"checksum": f"{count} {total}", "ms": ms, "shuffleBytes": after - before}), flush=True)
    before = after
sc.stop()
