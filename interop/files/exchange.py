"""Writes files for tsrdd under FOLDER/spark, reads those under FOLDER/tsrdd, and prints a report as JSON."""
import json
import os
import sys

from py4j.protocol import Py4JJavaError
from pyspark import SparkContext

folder, count, codecs = sys.argv[1], int(sys.argv[2]), json.loads(sys.argv[3])
IO = "org.apache.hadoop.io."
FORMAT = "org.apache.hadoop.mapred.SequenceFileOutputFormat"
COMPRESS = "mapreduce.output.fileoutputformat.compress"

sc = SparkContext()
sc.setLogLevel("OFF")
records = [(i, f"é😀 {i * i % 9973} " * 12) for i in range(count)]
pairs = sc.parallelize(records, 1).cache()
report = {"refused": {}, "read": {}}


def cause_of(error):
    cause = error.java_exception
    while cause.getCause() is not None:
        cause = cause.getCause()
    return cause.toString()


def outcome(rdd, expected):
    try:
        return rdd.collect() == expected
    except Py4JJavaError as error:
        return cause_of(error)


def by_record(path, codec):
    conf = {COMPRESS: "true", f"{COMPRESS}.type": "RECORD", f"{COMPRESS}.codec": codec}
    sc.parallelize(records[:50], 1).saveAsHadoopFile(path, FORMAT, conf=conf)


# Each layout's writer, its reader, and what that should give.
LAYOUTS = {
    "text": (pairs.values().saveAsTextFile, sc.textFile, [text for _, text in records]),
    "block": (pairs.saveAsSequenceFile, lambda path, n: sc.sequenceFile(path, minSplits=n), records),
    "record": (by_record, lambda path, n: sc.sequenceFile(path, minSplits=n), records[:50]),
}

for layout, (write, read, expected) in LAYOUTS.items():
    for short, codec in codecs.items():
        name = f"{layout}-{short}"
        if not os.path.exists(f"{folder}/tsrdd/{name}"):
            continue
        try:
            write(f"{folder}/spark/{name}", codec)
        except Py4JJavaError as error:
            report["refused"][name] = cause_of(error)
            continue
        report["read"][name] = outcome(read(f"{folder}/tsrdd/{name}", 3), expected)
        if report["read"][name] is not True:
            own = outcome(read(f"{folder}/spark/{name}", 3), expected)
            if own is not True:
                report["refused"][name] = own
                del report["read"][name]

TYPED = {"long": (2**40, -0.5), "bytes": (True, bytearray(b"\x00\xff")), "null": (None, "")}
for name, pair in TYPED.items():
    sc.parallelize([pair], 1).saveAsSequenceFile(f"{folder}/spark/{name}")
    report["read"][name] = outcome(sc.sequenceFile(f"{folder}/tsrdd/{name}"), [pair])

print(json.dumps(report))
