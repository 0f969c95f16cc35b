"""A zip of several files is unpacked to a temporary folder, and then read as a folder is."""

from __future__ import annotations

import re
import shutil
import tempfile
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from wakeline.grammar.diagnostics import listed
from wakeline.grammar.errors import WakelineError
from wakeline.sources.formats import files
from wakeline.sources.formats.parts import part_names, title
from wakeline.sources.raw import Context

MAX_MEMBERS = 20_000
_WORKBOOK = r"\[Content_Types\]\.xml|mimetype"
_HIDDEN = r"(^|/)(__MACOSX/|\.[^./])|/$"
_DOCUMENT = r"(?i)(readme|licen[cs]e|citation)(\.\w+)?|.*\.(md|pdf|html?|docx?|png|jpe?g)"
_BINARY = (
    *files.COMPRESSED_SUFFIXES,
    ".parquet",
    ".xls",
    ".xlsx",
    ".ods",
    ".db",
    ".sqlite",
    ".duckdb",
)


def is_workbook(path: Path) -> bool:
    return any(re.fullmatch(_WORKBOOK, name) for name in _members(path))


def check_size(size: int, name: str, context: Context) -> None:
    if size > (limit := context.source.max_unpacked):
        raise WakelineError(
            f"{name} is over {limit:,} bytes when unpacked. If you trust it, raise `max-unpacked`."
        )


def unpacked_size(path: Path, limit: int) -> int:
    """The size of a file's content. Counting stops once it is over `limit`."""
    compression, size = files.compression(path), 0
    if compression is None:
        return path.stat().st_size
    if compression == "zip":  # `zipfile` never gives more than a member's stated size
        with files.explained(path), zipfile.ZipFile(path) as archive:
            return sum(member.file_size for member in archive.infolist())
    with files.decompressed(path) as stream:
        while size <= limit and (block := stream.read(1 << 20)):
            size += len(block)
    return size


def expand(paths: Sequence[Path], context: Context) -> tuple[Sequence[Path], Context]:
    """The paths with each archive replaced by its files, and a context whose path names them."""
    stated = context.source.path
    inner = None  # the rest of a path such as `export.zip/2024/*.json`
    if stated and paths[0] in stated.parents:
        inner = stated.relative_to(paths[0])
    archives = {path for path in paths if inner or _is_archive(path)}
    if not archives:
        return paths, context
    name = title(paths, context)
    root = Path(tempfile.mkdtemp(dir=context.engine.scratch)) / name
    size, names = 0, part_names(paths)
    if stated and len(paths) > 1:  # keeps the partition folders that all files share
        names = [str(path.relative_to(files.root_of(stated))) for path in paths]
    for path, relative in zip(paths, names, strict=True):
        target = root / relative if len(paths) > 1 else root
        target.parent.mkdir(parents=True, exist_ok=True)
        if path in archives:
            size = _extract(path, target, size, name, context)
        else:
            shutil.copyfile(path, target)
    pattern = root / inner if inner else root
    try:
        found = files.find(pattern)
    except WakelineError:
        wanted = f"that matches {inner}" if inner else "of data"
        raise WakelineError(f"{name} holds no file {wanted}.") from None
    if not inner and (documents := [p for p in found if re.fullmatch(_DOCUMENT, p.name)]):
        context.report.guess(f"{name}: left out {listed(path.name for path in documents)}")
        found = [path for path in found if path not in documents] or found
    return found, replace(context, source=context.source.model_copy(update={"path": pattern}))


def _members(path: Path) -> list[str]:
    if files.compression(path) != "zip":
        return []
    with files.explained(path), zipfile.ZipFile(path) as archive:
        return [name for name in archive.namelist() if not re.search("^__MACOSX|/$", name)]


def _is_archive(path: Path) -> bool:
    """A zip of one text file is not: it is read as a stream, like any compressed file."""
    members = _members(path)
    packs_more = len(members) > 1 or any(name.lower().endswith(_BINARY) for name in members)
    return packs_more and not is_workbook(path)


def _extract(path: Path, folder: Path, size: int, name: str, context: Context) -> int:
    """Returns `size` plus that of these files, each counted as it is when decompressed."""
    with files.explained(path), zipfile.ZipFile(path) as archive:
        members = [one for one in archive.infolist() if not re.search(_HIDDEN, one.filename)]
        if len(members) > MAX_MEMBERS:
            raise WakelineError(f"{path.name} holds over {MAX_MEMBERS:,} files. Unpack it.")
        if any(member.flag_bits & 1 for member in members):
            raise WakelineError(f"{path.name} has a password. Unpack it.")
        check_size(size + sum(member.file_size for member in members), name, context)
        folder.mkdir()
        written = set()
        for member in members:
            target = Path(archive.extract(member, folder))  # which drops `..` and a leading `/`
            if target in written:
                raise WakelineError(f"{path.name} holds two files named {member.filename}.")
            written.add(target)
            size += max(member.file_size, unpacked_size(target, context.source.max_unpacked - size))
            check_size(size, name, context)
    return size
