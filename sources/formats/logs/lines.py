"""Text files as a table of lines. This is all of reading a log that depends on the engine."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.sources.formats import files
from wakeline.sources.raw import Context
from wakeline.sources.sql import ROW, sql

_BLOCK = 8 << 20
_LARGE = 200 << 20  # bytes of lines
_SCHEMA = pa.schema([("line", pa.string()), (ROW, pa.int64())])
_CONTROLS = bytes(code for code in range(32) if code not in b"\t\n")
_CONTROL = re.compile(b"[" + re.escape(_CONTROLS) + b"]")


@contextmanager
def lines_table(
    paths: Sequence[tuple[Path, int]], context: Context, limit: int | None
) -> Iterator[Table]:
    """The `line`s of files that are each given with the `ROW` of their first line.

    Lines are valid text without control characters. The table lasts as long as the block.
    """
    engine = context.engine
    if (
        engine.dialect == "spark"
        and not limit
        and all(_spark_can_read(p, context) for p, _ in paths)
    ):
        from wakeline.sources.formats.spark import text_lines

        yield text_lines(engine, paths)
        return
    batches = (b for path, start in paths for b in _batches(path, start, context, limit))
    if engine.dialect != "duckdb" or limit:
        lines = pa.Table.from_batches(batches, _SCHEMA)
        yield engine.load("lines", lines.to_pandas(types_mapper=pd.ArrowDtype))
        return
    from pyarrow.parquet import ParquetWriter

    # From a file of numbered lines the engine parses on all cores, and holds few at a time.
    with files.temporary_file(context) as spare:
        plain = {"use_dictionary": False, "write_statistics": False}
        with ParquetWriter(spare, _SCHEMA, compression="snappy", **plain) as writer:
            size = 0
            for batch in batches:
                writer.write_batch(batch)
                size += batch.nbytes
        if size > _LARGE:  # addresses, pages and agents repeat, and shrink to a fraction
            engine.compress()
        query = "select * from read_parquet($path, hive_partitioning = false)"
        yield engine.view("lines", sql(query, path=files.literal(spare)))


def _spark_can_read(path: Path, context: Context) -> bool:
    """Spark reads UTF-8, and knows a compressed file by its ending."""
    with files.decompressed(path) as stream:
        wide = stream.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    known = not files.compression(path) or path.suffix in (".gz", ".bz2")
    return known and not wide and not context.source.encoding


def first_lines(path: Path, context: Context, count: int) -> list[str]:
    block = next(_blocks(path, context, 1 << 18), b"")
    return [line for line in block.decode().split("\n") if line.strip()][:count]


def sections(
    path: Path, context: Context, start: str, count: int
) -> Iterator[tuple[int, list[str]]]:
    """The number of each line that has this `start`, and `count` lines from it on, or fewer."""
    mark, number = f"\n{start}".encode(), 0
    found: tuple[int, list[str]] | None = None
    for block in _blocks(path, context, _BLOCK):
        for index, piece in enumerate((b"\n" + block.removesuffix(b"\n")).split(mark)):
            if index:
                yield from [found] if found else []
                found, piece = (number, []), mark + piece
            if found and (room := count - len(found[1])) > 0:
                found[1].extend(
                    line.decode() for line in piece.split(b"\n", room + 1)[1 : room + 1]
                )
            number += piece.count(b"\n")
    yield from [found] if found else []


def _batches(
    path: Path, start: int, context: Context, limit: int | None
) -> Iterator[pa.RecordBatch]:
    for block in _blocks(path, context, _BLOCK if limit is None else 1 << 20):
        ends = pa.py_buffer(np.array([0, len(block) - block.endswith(b"\n")], np.int32))
        text = pa.Array.from_buffers(pa.string(), 1, [None, ends, pa.py_buffer(block)])
        lines = pc.split_pattern(text, "\n").flatten()[:limit]
        yield pa.record_batch([lines, np.arange(start, start + len(lines))], schema=_SCHEMA)
        start += len(lines)
        if limit is not None:
            return


def _blocks(path: Path, context: Context, size: int) -> Iterator[bytes]:
    """Whole lines as clean UTF-8. A stray byte becomes `\\xHH`, as the servers write it."""
    with files.decompressed(path) as stream:
        block = stream.read(size)
        wide = block.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        encoding = "utf-16" if wide else context.source.encoding
        decoder = codecs.getincrementaldecoder(encoding)("backslashreplace") if encoding else None
        block, rest = block.removeprefix(codecs.BOM_UTF8), b""
        while block:
            rest += decoder.decode(block).encode(errors="replace") if decoder else block
            block = stream.read(size)
            if b"\n" not in rest:
                rest = rest[:-1].replace(b"\r", b"\n") + rest[-1:]
            end = rest.rfind(b"\n") + 1 if block else len(rest)
            if end:
                yield _cleaned(rest[:end])
            rest = rest[end:].lstrip(b"\0")
            if len(rest) > 4 * _BLOCK:
                raise WakelineError(f"{path.name} has a line of over 32 MB, so it is not a log.")


def _cleaned(block: bytes) -> bytes:
    if not block.isascii():
        block = block.decode(errors="backslashreplace").encode()
    if b"\r" in block:
        block = block.replace(b"\r\n", b"\n").removesuffix(b"\r")
    codes = np.frombuffer(block, np.uint8)
    others = np.count_nonzero(codes < 32) - np.count_nonzero(codes == 10)
    if not others or others == np.count_nonzero(codes == 9):
        return block
    # Rotation by truncating leaves zeros before the first line.
    block = re.sub(rb"(?m)^\0+", b"", block)
    return _CONTROL.sub(lambda found: b"\\x%02x" % found[0][0], block)
