"""Writes with delta-spark what deltalake cannot. Beside each table, `NAME.expected/VERSION.parquet` has what Spark reads."""
import os
import sys

from pyspark.sql import SparkSession

ROOT = sys.argv[1]
spark = SparkSession.builder.config(map={
    'spark.sql.extensions': 'io.delta.sql.DeltaSparkSessionExtension',
    'spark.sql.catalog.spark_catalog': 'org.apache.spark.sql.delta.catalog.DeltaCatalog',
    'spark.sql.warehouse.dir': f'{ROOT}/.warehouse',
    'spark.sql.codegen.wholeStage': False,
    # That reader fails on a struct that has an id which the file lacks.
    'spark.sql.parquet.enableNestedColumnVectorizedReader': False,
    'spark.sql.shuffle.partitions': 1,
    'spark.databricks.delta.snapshotPartitions': 1,
    'spark.databricks.delta.checkpoint.partSize': 2,
    'spark.hadoop.parquet.block.size': 200_000,
}).getOrCreate()
spark.sparkContext.setLogLevel('ERROR')


def rows(start, end):
    return f"""select id, cast(id % 3 as short) tiny, id / 4 amount, if(id % 7 = 3, null, concat('n é/', id % 2)) name,
        timestamp_millis(id % 2 * 86400123) at, array(named_struct('sku', id, 'count', 1)) lines,
        if(id % 5 = 0, null, named_struct('city', 'Oslo', 'age', id)) buyer, map('k', named_struct('v', id)) stock
        from range({start}, {end}, 1, 2)"""


def table(name, properties, steps, partition_by=''):
    path = f'{ROOT}/{name}'
    target = f'delta.`{path}`'
    listed = ', '.join(f"'delta.{key}' = '{value}'" for key, value in properties.items())
    partitioned = partition_by and f'partitioned by ({partition_by})'
    spark.sql(f'create table {target} using delta {partitioned} tblproperties ({listed}) as {steps[0]}')
    for step in steps[1:]:
        spark.sql(step.replace('$t', target))
    expect(path)


def expect(path):
    # Tables keep Spark's default, which is INT96.
    spark.conf.set('spark.sql.parquet.outputTimestampType', 'TIMESTAMP_MICROS')
    for name in os.listdir(f'{path}/_delta_log'):
        if name.endswith('.json') and name[:-5].isdigit():
            version = int(name[:-5])
            spark.read.format('delta').option('versionAsOf', version).load(path).write.parquet(f'{path}.expected/{version}.parquet')
    spark.conf.unset('spark.sql.parquet.outputTimestampType')


VECTORS = {'enableDeletionVectors': 'true', 'checkpointInterval': 2}

# Its vectors have lists, bitmaps and runs, over several row groups.
table('vectors', VECTORS, [
    rows(0, 150_000),
    'delete from $t where id in (0, 3, 65535, 65536, 149999) or (id between 75000 and 100000 and id % 3 = 0)',
    'delete from $t where id between 1000 and 70000',
])

# The log does not say in which zone its partition values are.
spark.conf.set('spark.sql.session.timeZone', 'UTC')
for kind in ['json', 'parquet']:
    spark.conf.set('spark.databricks.delta.checkpointV2.topLevelFileFormat', kind)
    table(f'v2-{kind}', {**VECTORS, 'checkpointPolicy': 'v2', 'checkpoint.writeStatsAsJson': kind == 'json'}, [
        rows(0, 40),
        'delete from $t where id % 4 = 1',
        'update $t set amount = -1 where id > 35',
        'restore table $t to version as of 1',
    ], 'name, at')

spark.conf.set('spark.sql.session.timeZone', 'Asia/Kolkata')
for mode in ['name', 'id']:
    table(f'mapped-by-{mode}', {**VECTORS, 'columnMapping.mode': mode}, [
        rows(0, 20),
        'alter table $t rename column name to `full name`',
        'alter table $t rename column lines.element.sku to item',
        'alter table $t drop column amount',
        'alter table $t add columns (amount string first, buyer.zip int, stock.value.w int)',
        'alter table $t drop column buyer.city',
        "update $t set amount = 'new' where id < 3",
    ], 'name')

table('widened', {'enableTypeWidening': 'true'}, [
    rows(0, 10),
    'alter table $t alter column tiny type int',
    'update $t set tiny = 100000 where id = 9',
])

spark.conf.set('spark.sql.session.timeZone', 'UTC')
spark.sql(f'create table delta.`{ROOT}/clone` shallow clone delta.`{ROOT}/v2-json`')
expect(f'{ROOT}/clone')
