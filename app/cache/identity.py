"""Cache keys: digests of the code, options and files that a result depends on."""

from __future__ import annotations

import dataclasses
import datetime
import hashlib
import json
import os
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from sqlglot import exp

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.source import Source
from wakeline.sources.formats import files
from wakeline.sources.remote import lakes
from wakeline.version import VERSION

_IMPORTED = time.time_ns()
_MAX_HASHED_BYTES = 16_000_000  # bytes; more than this is known by its times, size and inode
_MTIME_RESOLUTION = (
    2 * 10**9
)  # ns; the coarsest clock of a file system, within which a change would not show
_PARTS = ("", ".compilers", ".grammar", ".sources", ".specs", ".transforms")
_PLAIN = (str, int, float, type(None), datetime.date, datetime.time, datetime.timedelta)

Stamps = tuple[tuple[str, int, int, int, int], ...]


class Uncacheable(Exception):
    """A value has no digest that is sure to change when the value does."""


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()


def code() -> str:
    """A digest of Python, the installed distributions and all of Wakeline's files."""
    installed = []
    for folder in sys.path:
        if folder.endswith("_vendor"):  # setuptools adds it to the path if it is imported
            continue
        with suppress(OSError):
            names = os.listdir(folder)  # noqa: PTH208
            installed += [name for name in names if name.endswith((".dist-info", ".egg-info"))]
    own = [_package(f"wakeline{part}") for part in _PARTS]
    return digest([VERSION, sys.version, sorted(set(installed)), own])


def _package(name: str) -> str:
    """A digest of a package's files. Uncacheable if any has changed since it was imported."""
    try:
        origin = Path(str(__import__(name, fromlist=["_"]).__file__))
        found = sorted(_listed(origin.parent) if origin.stem == "__init__" else [_stamp(origin)])
    except (AttributeError, ImportError, OSError):  # as for a class from a notebook
        raise Uncacheable from None
    if any(changed > _IMPORTED for *_, changed in found):
        raise Uncacheable
    return digest(found)


def _listed(folder: Path | str) -> Iterator[tuple[str, int, int, int, int]]:
    with os.scandir(folder) as listing:
        for item in listing:
            if item.name != "__pycache__" and not item.name.startswith("."):
                yield from _listed(item.path) if item.is_dir() else [_stamp(item.path)]


def _stamp(path: Path | str) -> tuple[str, int, int, int, int]:
    """A file's name, inode, size, mtime and ctime. No program can set the ctime back."""
    status = os.stat(path)  # noqa: PTH116
    return str(path), status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _stamps(path: Path) -> Stamps:
    try:
        log = lakes.log_at(path)  # a Delta or Iceberg table is known by its version
        return tuple(map(_stamp, [Path(log.latest.path)] if log else files.find(path)))
    except WakelineError:  # such as labels that nobody has given yet
        return ()
    except OSError:
        raise Uncacheable from None


@dataclasses.dataclass(frozen=True)
class Files:
    """The files that a path or a pattern matches."""

    path: Path
    stamps: Stamps
    digest: str
    database: bool

    @classmethod
    def at(cls, path: Path) -> Files:
        stamps, start = _stamps(path), b""
        signs: list[Any] = list(stamps)
        try:
            if sum(size for _, _, size, *_ in stamps) <= _MAX_HASHED_BYTES:
                signs = [(n, hashlib.sha256(Path(n).read_bytes()).hexdigest()) for n, *_ in stamps]
            elif any(time.time_ns() - changed < _MTIME_RESOLUTION for *_, changed in stamps):
                raise Uncacheable
            if stamps:
                with Path(stamps[0][0]).open("rb") as file:
                    start = file.read(16)
        except OSError:
            raise Uncacheable from None
        database = start == b"SQLite format 3\0" or start[8:12] == b"DUCK"
        return cls(path, stamps, digest([str(path), signs]), database)

    def untouched_since(self, moment: int) -> bool:
        settled = all(changed < moment for *_, changed in self.stamps)
        return settled and _stamps(self.path) == self.stamps

    @property
    def changed(self) -> bool:
        try:
            return _stamps(self.path) != self.stamps and Files.at(self.path).digest != self.digest
        except Uncacheable:
            return True


def _version(url: str) -> str:
    """The version of the Delta or Iceberg table at a cloud URL. Empty for anything else."""
    try:
        log = lakes.log_at(url)
    except WakelineError:
        return ""
    return digest([url, log.latest.path, log.latest.size, log.latest.mtime_ns]) if log else ""


@dataclasses.dataclass(frozen=True)
class CloudTable(Files):
    url: str

    def untouched_since(self, moment: int) -> bool:
        return not self.changed

    @property
    def changed(self) -> bool:
        return bool(self.digest) and _version(self.url) != self.digest


class Inputs:
    """Digests values, and notes which files and servers they name."""

    def __init__(self, known: dict[Path, Files]) -> None:
        self._known = known
        self.files: list[Files] = []
        self.remote = False
        """Something comes from a database or a URL, where a change cannot be seen."""

    def digest(self, value: Any) -> str:
        return digest(self._plain(value))

    def _plain(self, value: Any) -> Any:
        if isinstance(value, _PLAIN):
            return str(value) if isinstance(value, str) else [repr(value)]
        if isinstance(value, Path):
            if value not in self._known:
                self._known[value] = Files.at(value)
            self.files.append(found := self._known[value])
            self.remote |= found.database
            return ["files", found.digest]
        if isinstance(value, exp.Expr):
            return ["sql", value.sql("duckdb")]
        if isinstance(value, Mapping):
            return ["mapping", [[self._plain(k), self._plain(v)] for k, v in value.items()]]
        if isinstance(value, list | tuple):
            return ["list", [self._plain(item) for item in value]]
        if isinstance(value, set | frozenset):
            return ["set", sorted(map(self.digest, value))]
        if isinstance(value, BaseModel):
            state = [dict(value), value.model_fields_set, value.__pydantic_private__]
            if isinstance(value, Source) and (url := value.cloud):
                if (key := Path(url)) not in self._known:
                    version = _version(url)
                    self._known[key] = CloudTable(key, (), version, not version, url)
                state.append(self._plain(key))
            elif isinstance(value, Source):
                self.remote |= bool(value.url or value.database_env)
                state.append({"address": os.environ.get(value.database_env or "")})
            return [self._class(type(value)), self._plain(state)]
        if dataclasses.is_dataclass(value) and not isinstance(value, type):
            state = [getattr(value, field.name) for field in dataclasses.fields(value)]
            return [self._class(type(value)), self._plain(state)]
        raise Uncacheable

    def _class(self, kind: type) -> list[str]:
        """A class's name, with a digest of any third-party package that defines it."""
        packages = {base.__module__.partition(".")[0] for base in kind.__mro__}
        foreign = packages - {"wakeline", "pydantic", *sys.stdlib_module_names}
        return [kind.__module__, kind.__qualname__, *map(_package, sorted(foreign))]
