"""Writes tables with deltalake under the given folder. Beside each, `NAME.expected/VERSION.parquet` has what deltalake reads."""
import datetime as dt
import os
import sys
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
from deltalake import DeltaTable, QueryBuilder, write_deltalake

ROOT = sys.argv[1]
UTC = dt.timezone.utc


def rows(ids):
    def column(kind, value):
        return pa.array([None if n % 7 == 3 else value(n) for n in ids], kind)

    start = dt.datetime(1969, 12, 30, 1, 2, 3, 4000)
    return pa.table({
        'id': pa.array(ids, pa.int64()),
        'tiny': column(pa.int8(), lambda n: n % 3 - 1),
        'long': column(pa.int64(), lambda n: 2**62 + n % 2),
        'ratio': column(pa.float32(), lambda n: [0.1, float('inf'), -2.5][n % 3]),
        'amount': column(pa.float64(), lambda n: float('nan') if n % 11 == 0 else n / 4),
        'price': column(pa.decimal128(9, 2), lambda n: Decimal(n % 2) + Decimal('0.05')),
        'paid': column(pa.bool_(), lambda n: n % 2 == 0),
        'name': column(pa.string(), lambda n: ['a b/é%20+:=', 'x' * 70 + '😀', 'null'][n % 3]),
        'blob': column(pa.binary(), lambda n: bytes([n % 256, 255])),
        'day': column(pa.date32(), lambda n: dt.date(2024, 1, 1 + n % 2)),
        'at': column(pa.timestamp('us', 'UTC'), lambda n: (start + dt.timedelta(days=n % 4)).replace(tzinfo=UTC)),
        'local': column(pa.timestamp('us'), lambda n: start + dt.timedelta(days=n % 2)),
        'tags': column(pa.list_(pa.string()), lambda n: ['t'] * (n % 3)),
        'stock': column(pa.map_(pa.string(), pa.int32()), lambda n: [('k', n)]),
        'buyer': column(pa.struct([('city', pa.string()), ('age', pa.int32())]), lambda n: {'city': 'Oslo', 'age': n}),
    })


def expect(path, versions=None):
    os.makedirs(f'{path}.expected')
    for version in versions or range(DeltaTable(path).version() + 1):
        read = QueryBuilder().register('t', DeltaTable(path, version)).execute('select * from t').read_all()
        pq.write_table(pa.table(read), f'{path}.expected/{version}.parquet')


def history(name, **options):
    path = f'{ROOT}/{name}'
    write_deltalake(path, rows(range(40)), **options)
    write_deltalake(path, rows(range(40, 60)), mode='append')
    DeltaTable(path).delete('id % 5 = 0')
    DeltaTable(path).create_checkpoint()
    DeltaTable(path).update(updates={'amount': 'amount + 1000'}, predicate='id > 50')
    write_deltalake(path, rows(range(100, 110)), mode='append')
    return path


path = history('plain', configuration={'delta.enableChangeDataFeed': 'true', 'delta.enableDeletionVectors': 'true'})
wider = rows(range(200, 205)).append_column('note', pa.array(list('abcde')))
write_deltalake(path, wider, mode='append', schema_mode='merge')
DeltaTable(path).optimize.compact()
DeltaTable(path).restore(1)
write_deltalake(path, pa.table({'id': [7], 'name': [1.5]}), mode='overwrite', schema_mode='overwrite')
DeltaTable(path).delete()
expect(path)

expect(history('by-text', partition_by=['name', 'paid']))
for mode in ['name', 'id']:
    expect(history(f'mapped-by-{mode}', partition_by=['day'], configuration={'delta.columnMapping.mode': mode}))

path = history('cleaned', configuration={
    'delta.checkpoint.writeStatsAsStruct': 'true',
    'delta.checkpoint.writeStatsAsJson': 'false',
    'delta.logRetentionDuration': 'interval 0 seconds',
})
DeltaTable(path).create_checkpoint()
DeltaTable(path).cleanup_metadata()
DeltaTable(path).vacuum(retention_hours=0, enforce_retention_duration=False, dry_run=False)
expect(path, [4])

for name, keys in {'by-numbers': ['tiny', 'long', 'ratio', 'price'], 'by-times': ['day', 'at', 'local']}.items():
    write_deltalake(f'{ROOT}/{name}', rows(range(24)), partition_by=keys)
    expect(f'{ROOT}/{name}')
