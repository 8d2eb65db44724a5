"""numpy's files and Parquet, read a block at a time. Their columns have types."""

from __future__ import annotations

import itertools
import math
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from tokenize import TokenError
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from mpclassical import limits
from mpclassical.arguments.arrays import common_shape
from mpclassical.oracle.files.objects import portable_block
from mpclassical.oracle.files.rows import FAST_BLOCK, Block, Source, Wanted, column_name, extra_columns
from mpclassical.oracle.numbers.dtypes import number_type

_LONGEST_ITEM = 4 * 4 * limits.DIGITS  # bytes: the longest number as text, in UTF-32
_BUFFER_BYTES = 2**20
_DAMAGE = ValueError, OSError, EOFError, RuntimeError, SyntaxError, TokenError, zipfile.BadZipFile, zlib.error


def read_binary(stream: Any, name: str, wanted: Wanted, stack: ExitStack) -> Source | None:
    """None if the stream is of none of these formats. `stack` closes what is opened."""
    start = stream.peek(8)
    for signature, reader in (
        (b"PK\x03\x04", _read_npz),
        (b"\x93NUMPY", _read_npy),
        (b"PAR1\x15", _read_parquet),
    ):
        if start.startswith(signature):
            if not stream.seekable():  # a pipe, and the index is at the end
                stream, pipe = stack.enter_context(tempfile.TemporaryFile()), stream  # noqa: SIM115
                shutil.copyfileobj(pipe, stream)
                stream.seek(0)
            return reader(stream, name, wanted, stack)
    return None


@contextmanager
def _reading(name: str) -> Iterator[None]:
    """The libraries report a damaged file in many ways, none of which names it."""
    try:
        yield
    except _DAMAGE as error:
        raise ValueError(f"{name} cannot be read: {error}") from error


@dataclass
class _Stored:
    """An array in the format .npy, whose header has been read."""

    stream: IO[bytes]
    shape: tuple[int, ...]
    is_transposed: bool
    dtype: np.dtype

    @classmethod
    def at(cls, stream: IO[bytes]) -> _Stored:
        is_first_version = npy.read_magic(stream) == (1, 0)
        return cls(
            stream, *(npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0)(stream)
        )

    def blocks(self, shape: tuple[int, ...], step: int = FAST_BLOCK) -> Iterator[np.ndarray]:
        """Its items, broadcast to a shape. Only an array that is stored in another order is held whole."""
        size = math.prod(shape)
        if math.prod(self.shape) == size and not self.is_transposed:
            for start in range(0, size, step):
                yield self._take(min(step, size - start))
        else:
            whole = self._take(math.prod(self.shape))
            whole = whole.reshape(self.shape[::-1]).T if self.is_transposed else whole.reshape(self.shape)
            for start in range(0, size, step):
                yield np.broadcast_to(whole, shape).flat[start : start + step]

    def _take(self, count: int) -> np.ndarray:
        if self.dtype.hasobject or self.dtype.itemsize > _LONGEST_ITEM:
            raise ValueError(f"it has an array of {self.dtype}; store numbers, or their text")
        data = self.stream.read(count * self.dtype.itemsize)
        if len(data) < count * self.dtype.itemsize:
            raise EOFError("it is cut short")
        return np.frombuffer(data, self.dtype)


def _read_npz(stream: Any, name: str, wanted: Wanted, stack: ExitStack) -> Source:
    """An array for each column. They broadcast, so a parameter may be one number."""
    if not zipfile.is_zipfile(stream):
        raise ValueError(f"{name} is cut short or damaged: it starts like a .npz file or a workbook")
    with _reading(name):
        archive = stack.enter_context(zipfile.ZipFile(stream))
        members = [member for member in archive.namelist() if member.endswith(".npy")]
        arrays = {member[:-4]: _Stored.at(stack.enter_context(archive.open(member))) for member in members}
    if not arrays:
        raise ValueError(f"{name} is a workbook or a zip archive; save it as CSV")
    if len(arrays) == 1 and (only := next(iter(arrays.values()))).dtype.names:
        return _read_table(only, name, wanted)
    needed = _headings(list(arrays), name, wanted).values()
    shape = common_shape(list(needed), [np.broadcast_to(0, arrays[heading].shape) for heading in needed])
    kept = {
        heading: array
        for heading, array in arrays.items()
        if heading in needed or (array.shape in (shape, ()) and array.dtype.kind in "biufcSU")
    }
    batches = (dict(zip(kept, columns)) for columns in zip(*(array.blocks(shape) for array in kept.values())))
    return _source(name, wanted, {key: array.dtype for key, array in kept.items()}, batches, math.prod(shape))


def _read_npy(stream: Any, name: str, wanted: Wanted, stack: ExitStack) -> Source:
    with _reading(name):
        array = _Stored.at(stream)
    return _read_table(array, name, wanted)


def _read_table(array: _Stored, name: str, wanted: Wanted) -> Source:
    """One array: of records, or with the wanted columns in order."""
    if array.dtype.names:
        dtypes = {field: array.dtype[field] for field in array.dtype.names if not array.dtype[field].shape}
        batches = ({field: block[field] for field in dtypes} for block in array.blocks(array.shape))
        return _source(name, wanted, dtypes, batches, math.prod(array.shape))
    columns = wanted.by_width(array.shape[1] if len(array.shape) == 2 else 0)
    if array.shape[1:] != (len(columns),):
        raise ValueError(f"{name} has the shape {array.shape}, and must have the columns {wanted}")
    blocks = array.blocks(array.shape, FAST_BLOCK * len(columns))
    batches = (dict(zip(columns, block.reshape(-1, len(columns)).T)) for block in blocks)
    return _source(name, wanted, dict.fromkeys(columns, array.dtype), batches, array.shape[0])


def _read_parquet(stream: Any, name: str, wanted: Wanted, stack: ExitStack) -> Source:
    try:
        import pyarrow as pa
        import pyarrow.parquet
    except ImportError as error:
        raise ImportError(
            f'{name} is Parquet, which needs pyarrow: run  pip install ".[parquet]"  '
            "in your clone of mpclassical"
        ) from error

    def as_numpy(column: Any) -> np.ndarray:
        column = column.dictionary_decode() if pa.types.is_dictionary(column.type) else column
        if pa.types.is_floating(column.type) or (pa.types.is_integer(column.type) and not column.null_count):
            return column.to_numpy(zero_copy_only=False)  # pandas stores NaN as a null, which is NaN again
        return np.array(["" if cell is None else str(cell) for cell in column.to_pylist()], object)

    with _reading(name):
        file = pyarrow.parquet.ParquetFile(stream, buffer_size=_BUFFER_BYTES, pre_buffer=False)
    _headings(file.schema_arrow.names, name, wanted)
    fields = [field for field in file.schema_arrow if not field.name.startswith("__index_level_")]
    dtypes = {field.name: as_numpy(pa.array([], field.type)).dtype for field in fields}
    batches = (
        {heading: as_numpy(column) for heading, column in zip(batch.schema.names, batch.columns)}
        for group in range(file.num_row_groups)
        for batch in file.iter_batches(FAST_BLOCK, [group], use_threads=False)
    )
    return _source(name, wanted, dtypes, batches, file.metadata.num_rows)


def _headings(headings: list[str], name: str, wanted: Wanted) -> dict[str, str]:
    """The heading of each wanted column."""
    names = [column_name(heading) for heading in headings]
    return {column: headings[names.index(column)] for column in wanted.require(names, name)}


def _source(
    name: str,
    wanted: Wanted,
    dtypes: Mapping[str, np.dtype],
    batches: Iterator[Mapping[str, Any]],
    total: int,
) -> Source:
    headings = list(dtypes)
    columns = _headings(headings, name, wanted)
    extras = {extra: headings[position] for extra, position in extra_columns(headings, columns).items()}

    def pieces() -> Iterator[Block]:
        lines = np.zeros(1, int)
        while True:
            with _reading(name):
                batch = next(batches, None)
            if batch is None:
                return
            cells = {
                key: _decoded(batch[heading])
                for key, heading in itertools.chain(columns.items(), extras.items())
            }
            lines = lines[-1] + 1 + np.arange(len(batch[headings[0]]))
            block = portable_block(
                Block(lines, {column: cells.pop(column) for column in columns}), name, wanted
            )
            yield Block(lines, block.cells | cells)

    floats = {column: dtypes[heading] for column, heading in columns.items() if dtypes[heading].kind in "fc"}
    types = {column: number_type(dtype.type) for column, dtype in floats.items()}
    return Source(name, tuple(columns), pieces(), tuple(extras), total, row_word="row", types=types)


def _decoded(column: np.ndarray) -> np.ndarray:
    return np.char.decode(column, errors="replace") if column.dtype.kind == "S" else column
