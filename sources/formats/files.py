"""Finding files, decompressing them and detecting their encoding."""

from __future__ import annotations

import codecs
import glob
import io
import os
import re
import shutil
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from typing import IO, Any

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.sources.raw import Context

COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz", ".zst", ".zip")
_MAGIC_NUMBERS = {
    rb"\x1f\x8b": "gzip",
    rb"BZh\d1AY": "bz2",
    rb"\xfd7zXZ": "xz",
    rb"\x28\xb5\x2f\xfd": "zstd",
    rb"PK\x03\x04": "zip",
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
_HEAD = 1 << 20
UNDECODED = re.compile("[\udc80-\udcff]")
"""What `TextFile.lines` leaves of bytes that are not text."""


def find(path: Path) -> list[Path]:
    """The files that a path stands for, with numbers in their names in rising order."""
    root = root_of(path)
    if root == path and not path.is_dir():
        if not path.is_file():
            raise WakelineError(f"{path} is a pipe or a device. Save its content to a file.")
        return [path]
    if root.is_file() and compression(root) == "zip":  # the rest of the path is inside it
        return [root]
    pattern = "**/*" if root == path else str(path.relative_to(root))
    names = glob.glob(pattern, root_dir=root, recursive=True)  # noqa: PTH207  (skips dot files)
    if root == path:  # Spark leaves `_SUCCESS` and the like beside its parts
        names = [n for n in names if not any(p[0] == "_" and "=" not in p for p in Path(n).parts)]
    found = [root / n for n in names if (root / n).is_file() and not Path(n).name.startswith("~$")]
    if found:
        return sorted(found, key=natural_order)
    if root == path:
        raise WakelineError(f"the folder {path} holds no files.")
    if re.search(r"[*?\[]", pattern):
        raise WakelineError(f"no file matches {path}.")
    hint = suggest(Path(pattern).parts[0], sorted(glob.glob("*", root_dir=root)))  # noqa: PTH207
    raise WakelineError(f"no file {path}." + (f" {hint}" if hint.startswith("Did") else ""))


def natural_order(name: object) -> str:
    """A sort key that puts `day2` before `day10`."""
    return re.sub(r"\d+", lambda number: number[0].zfill(30), str(name))


def root_of(path: Path) -> Path:
    """As much of a path as exists. That is taken literally, whatever characters it holds."""
    return next(folder for folder in (path, *path.parents) if os.path.exists(folder))  # noqa: PTH110


def literal(path: Path) -> str:
    """A path as DuckDB must be given it, since it takes every path for a glob."""
    return glob.escape(str(path))


def compression(path: Path) -> str | None:
    with explained(path), path.open("rb") as file:
        start = file.read(8)
    return next((name for magic, name in _MAGIC_NUMBERS.items() if re.match(magic, start)), None)


@contextmanager
def decompressed(path: Path) -> Iterator[IO[bytes]]:
    """The bytes of a file, which may be compressed whatever its ending says."""
    kind = compression(path)
    with explained(path), ExitStack() as stack:
        stream: Any = stack.enter_context(path.open("rb"))
        if kind == "gzip":
            import gzip

            stream = gzip.GzipFile(fileobj=stream)
        elif kind == "bz2":
            import bz2

            stream = bz2.BZ2File(stream)
        elif kind == "xz":
            import lzma

            stream = stack.enter_context(lzma.LZMAFile(stream))
        elif kind == "zstd":
            import pyarrow as pa

            stream = io.BufferedReader(pa.CompressedInputStream(stream, "zstd"))
        elif kind == "zip":
            import zipfile

            archive = stack.enter_context(zipfile.ZipFile(stream))
            members = [n for n in archive.namelist() if not re.search("^__MACOSX|/$", n)]
            if len(members) != 1 or archive.getinfo(members[0]).flag_bits & 1:
                raise WakelineError(f"{path.name} holds several files, or is locked. Unpack it.")
            stream = archive.open(members[0])
        yield stack.enter_context(stream)


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if isinstance(error, OSError) and error.strerror:
            raise WakelineError(f"cannot read {path}: {error.strerror.lower()}.") from None
        if isinstance(error, UnicodeError):
            raise WakelineError(
                f"{path.name} is cut off or not in the expected encoding. Set `encoding`.",
                at=("encoding",),
            ) from None
        broken = isinstance(error, OSError | EOFError | zlib.error | NotImplementedError)
        if broken or type(error).__name__ in ("LZMAError", "BadZipFile"):
            raise WakelineError(f"{path.name} is damaged or cut off. Fetch it again.") from None
        raise


@contextmanager
def temporary_file(context: Context) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(dir=context.engine.scratch) as folder:
        yield Path(folder) / "copy"


class TextFile:
    """A file of text in any encoding and with any line ends."""

    def __init__(self, path: Path, context: Context) -> None:
        self.path, self.context = path, context
        with decompressed(path) as stream:
            head = stream.read(_HEAD)
        stated = context.source.encoding
        self.encoding = (
            _encoding_from_bom(head)
            or (stated and codecs.lookup(stated).name)
            or _utf16_without_bom(head)
        )
        self._encoding_known = bool(self.encoding)
        self.encoding = self.encoding or "utf-8"
        self.has_returns = b"\r" in head
        with explained(path):
            text = codecs.getincrementaldecoder(self.encoding)("replace").decode(head)
        if not text.strip():
            raise WakelineError(f"{path.name} is empty.")
        if len(re.findall("[\0\x02-\x08\x0e-\x19]", text[:4096])) > len(text[:4096]) / 50:
            raise WakelineError(
                f"{path.name} is not a table that Wakeline can read. Save it as CSV, Parquet, "
                "JSON or an Excel workbook."
            )
        if self.encoding.startswith(("utf-16", "utf-32")):
            context.report.guess(f"{path.name}: the encoding is {self.encoding} (`encoding`)")
        if "\ufffd" in text:
            self.detect_encoding()

    def detect_encoding(self) -> bool:
        """Look through the whole file for a legacy code page. True if it has one."""
        if self._encoding_known:
            return False
        self._encoding_known = True
        with decompressed(self.path) as stream:
            blocks = iter(lambda: stream.read(_HEAD) + stream.readline(_HEAD), b"")
            foreign = (s for b in blocks if not b.isascii() for s in b.splitlines())
            evidence = b"\n".join(islice((s for s in foreign if not s.isascii()), 2000))
        text = evidence.decode(errors="surrogateescape")
        broken = len(re.findall("[\udc80-\udcff]", text))
        if broken <= len(re.findall("[^\0-\x7f\udc80-\udcff]", text)):
            return False  # UTF-8, perhaps with some damaged rows
        self.encoding = _code_page(evidence)
        word = re.search(r"\w*[^\0-\x7f]\w*", evidence.decode(self.encoding, "replace"))
        self.context.report.warn(
            f"{self.path.name} is not UTF-8, so it was read as {self.encoding}, which gives "
            f"'{word[0][:40] if word else ''}'. Set `encoding` to confirm or change that"
        )
        return True

    @contextmanager
    def lines(self) -> Iterator[IO[str]]:
        with decompressed(self.path) as stream:
            encoding = "utf-8-sig" if self.encoding == "utf-8" else self.encoding
            yield io.TextIOWrapper(stream, encoding, "surrogateescape")

    @contextmanager
    def as_utf8(self, skip: int = 0) -> Iterator[Path]:
        """The file without its first `skip` lines as plain UTF-8: itself, or else a copy."""
        ready = self.encoding == "utf-8" and not skip
        nameable = not re.search("[\\\\\udc80-\udcff]", self.path.as_posix())
        if ready and nameable and not compression(self.path):
            yield self.path
            return
        # Python unpacks too: it notices an archive that is cut off, and DuckDB then reads the
        # copy with all cores.
        with temporary_file(self.context) as copy:
            if ready:
                with decompressed(self.path) as stream, copy.open("wb") as target:
                    shutil.copyfileobj(stream, target, _HEAD)
            else:
                with self.lines() as lines, copy.open("wb") as target:
                    for _ in range(skip):
                        lines.readline()
                    while block := lines.read(_HEAD):
                        target.write(block.encode(errors="surrogatepass"))
            yield copy


def _encoding_from_bom(head: bytes) -> str:
    return next((name for mark, name in _MARKS.items() if head.startswith(mark)), "")


def _utf16_without_bom(head: bytes) -> str:
    """UTF-16 with no mark shows in the zero half of its ASCII characters."""
    even, odd = head[:2000:2].count(0), head[1:2000:2].count(0)
    if max(even, odd) > len(head[:2000]) / 8 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def _code_page(evidence: bytes) -> str:
    """Western text has its accents one by one between ASCII letters; other scripts come in runs.

    Detectors are unreliable on a few accents, so they are asked about the other scripts only.
    """
    runs = re.findall(rb"[\x80-\xff]+", evidence)
    if sum(len(run) for run in runs if len(run) > 2) > sum(map(len, runs)) / 3:
        from charset_normalizer import from_bytes

        words = b" ".join(dict.fromkeys(re.findall(rb"[A-z]*[\x80-\xff][@-\xff ]*", evidence)))
        if best := from_bytes(words, cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding

    def implausible_characters(page: str) -> int:
        text = evidence.decode(page, "replace")
        inside = re.findall(r"(?<=[A-Za-z])[^\0-\x7f](?=[a-z])", text)
        odd = [c for c in inside if not (c.islower() and c not in "ƒµºª") and c not in "’–—´\xa0"]
        return len(odd) + text.count("\ufffd")

    return min(["cp1252", "cp1250", "mac-roman", "cp850"], key=implausible_characters)
