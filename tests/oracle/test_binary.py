import io
import json
import sys
import tracemalloc
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import mpclassical as mc
from mpclassical.oracle.files.rows import Wanted
from mpclassical.oracle.files.sources import opened
from tests.oracle.exact import legendre

XS = np.linspace(-0.9, 0.9, 12).astype(np.float32)
VALUES = np.array([[float(legendre(n, float(x))) for x in XS] for n in (3, 8)])


def save_parquet(path, **columns):
    pytest.importorskip("pyarrow")
    pd.DataFrame(columns).to_parquet(path, row_group_size=200_000)


def save_records(path, **columns):
    np.save(path, pd.DataFrame(columns).to_records(index=False))


def saved(save, **columns):
    stream = io.BytesIO()
    save(stream, **columns)
    return io.BytesIO(stream.getvalue())


every_format = pytest.mark.parametrize("save", [np.savez, np.savez_compressed, save_records, save_parquet])


@every_format
def test_the_columns_types_give_the_dtype(save):
    values = VALUES[1].astype(np.float32)
    values[4], values[7] = np.nextafter(values[4], np.float32(9)), np.nan
    file = saved(save, N=8, x=XS, value=values, mine=VALUES[1])
    found = json.loads(mc.oracle.check("legendre", file, ulps=0.5).to_json())
    assert (found["dtype"], found["rows"], found["other_columns"]) == ("float32", 12, ["mine"])
    assert [(row["line"], row["problem"]) for row in found["worst_rows"][:3] if row["problem"]] == [
        (8, "NaN"),
        (5, "inaccurate"),
    ]
    file.seek(0)
    assert mc.oracle.check("legendre", file, column="mine", ulps=0.5).passed
    file.seek(0)
    assert mc.oracle.check("legendre", file, dtype="float64").failed == 12


@every_format
def test_a_stored_argument_is_not_rounded_to_the_values_type(save):
    value = np.float32([legendre(1000, 0.9)])
    assert mc.oracle.check("legendre", saved(save, n=[1000], x=[0.9], value=value), ulps=0.5).passed


def test_arrays_broadcast_in_any_order_and_byte_order():
    for values in (VALUES, np.asfortranarray(VALUES), VALUES.astype(">f8")):
        file = saved(np.savez, n=[[3], [8]], x=XS, value=values, notes=np.array({}), other=np.ones(5))
        report = mc.oracle.check("legendre", file, ulps=0.5)
        assert report.passed and report.rows == 24


def test_text_decimals_and_long_doubles_keep_their_digits():
    third = np.longdouble(1) / 3
    assert mc.oracle.check("legendre", saved(np.savez, n=1, x=third, value=third), ulps=0).passed
    for save, x in ((np.savez, [b"0.3"]), (np.savez, ["0.3"]), (save_parquet, [Decimal("0.3")])):
        file = saved(save, n=[2], x=x, lower=["-0.365"], upper=["-0.365"])
        assert mc.oracle.check("legendre", file, inputs="decimal").passed


def test_a_plain_array_has_its_columns_in_order():
    file = saved(lambda stream: np.save(stream, np.column_stack([np.full(12, 3), XS, VALUES[0]])))
    assert mc.oracle.check("legendre", file, ulps=0.5).passed


def test_a_table_from_binary_points():
    (row,) = mc.oracle.table("legendre", saved(np.savez, n=3, x=XS[:1], label=["a b"]))
    assert (float(row["float32"]), row["label"]) == (np.float32(VALUES[0, 0]), "a b")


@pytest.mark.parametrize("save", [np.savez, save_parquet])
def test_a_pipe_and_a_damaged_file(save):
    class Pipe(io.BytesIO):
        def seekable(self):
            return False

    data = saved(save, n=3, x=XS, value=VALUES[0]).getvalue()
    assert mc.oracle.check("legendre", Pipe(data)).passed
    for position in range(20, len(data), 61):
        with pytest.raises(ValueError, match="^results"):
            mc.oracle.check("legendre", io.BytesIO(data[:position]))


@pytest.mark.parametrize(
    "columns, message",
    [
        ({"n": 3, "x": XS}, "no column value"),
        ({"n": 3, "x": XS, "value": VALUES[0, :5]}, "shape"),
        ({"n": 3, "x": 0.5, "value": np.array([None])}, "array of object"),
        ({"n": 3, "x": [0.5, np.nan], "value": 0.0}, "row 2: x must be finite"),
        ({"n": 3, "x": np.zeros(0), "value": 0.0}, "no rows"),
        ({"n": np.zeros((10**4, 1)), "x": np.zeros(10**4), "value": 0.0}, "more than 10,000,000 rows"),
    ],
)
def test_bad_files(columns, message):
    with pytest.raises(ValueError, match=message):
        mc.oracle.check("legendre", saved(np.savez, **columns))


def test_a_damaged_header_of_an_array():
    data = saved(save_records, n=[3], x=0.5, value=0.0).getvalue()
    with pytest.raises(ValueError, match="^results cannot be read"):
        mc.oracle.check("legendre", io.BytesIO(data.replace(b"}", b" ")))


def test_parquet_without_pyarrow_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(ImportError, match=r"\.\[parquet\]"):
        mc.oracle.check("legendre", io.BytesIO(b"PAR1\x15\x00"))


@every_format
def test_memory_does_not_grow_with_the_file(save):
    file = saved(save, n=3, x=np.arange(2e6))
    tracemalloc.start()
    try:
        with opened(file, "points", Wanted(("n", "x"))) as source:
            total = sum(block.cells["x"].sum() for block in source.blocks(2**14))
        assert total == 2e6 * (2e6 - 1) / 2 and tracemalloc.get_traced_memory()[1] < 8e6
    finally:
        tracemalloc.stop()
