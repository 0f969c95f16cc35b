"""The folder of entries: private, bounded in size, and safe to share between runs.

An entry is an uncompressed zip file, whose checksums show any damage. It is written under another
name and then renamed, so that nobody sees half of one. No failure here ever fails a compile.
"""

from __future__ import annotations

import json
import os
import re
import tempfile
import time
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wakeline.grammar.errors import WakelineError

if TYPE_CHECKING:
    import pyarrow as pa

FOLDER_VARIABLE, SIZE_VARIABLE = "WAKELINE_CACHE_DIR", "WAKELINE_CACHE_SIZE"

_UNITS = {"": 1, "KB": 10**3, "MB": 10**6, "GB": 10**9, "TB": 10**12}
_OWN_FILE = re.compile(r"[0-9a-f]{64}\.(zip|\w+\.part)")
_ABANDONED_SECONDS = 3600  # seconds after which a partial file is taken for that of a killed run
_BLOCK = 4096  # what the smallest file takes on disk


@dataclass(frozen=True)
class Folder:
    path: Path
    limit: int
    """In bytes."""

    @classmethod
    def chosen(cls) -> Folder:
        """The folder and size that the environment variables set."""
        given = os.environ.get(SIZE_VARIABLE) or "2GB"
        if not (size := re.fullmatch(r"(\d{1,15}(?:\.\d+)?) ?([KMGT]B|)", given.upper(), re.ASCII)):
            raise WakelineError(
                f"{SIZE_VARIABLE} is '{given}'. Write a size such as 500MB, or 0 for none."
            )
        home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
        place = os.environ.get(FOLDER_VARIABLE) or Path(home, "wakeline")
        return cls(Path(place, "tables").absolute(), int(float(size[1]) * _UNITS[size[2]]))

    def prepare(self) -> bool:
        """Create the folder. False unless only this user can read it."""
        if not self.limit or "~" in self.path.parts:  # `~` stays where there is no home
            return False
        try:
            self.path.mkdir(0o700, parents=True, exist_ok=True)
            if hasattr(os, "geteuid"):
                status = self.path.lstat()
                if status.st_uid != os.geteuid() or self.path.is_symlink():
                    return False
                if status.st_mode & 0o077:
                    self.path.chmod(0o700)
        except OSError:
            return False
        return True

    def read(self, key: str) -> tuple[dict[str, Any], list[pa.Table]] | None:
        import pyarrow as pa

        path = self.path / f"{key}.zip"
        try:
            with zipfile.ZipFile(path) as archive:
                head = json.loads(archive.read(f"{key}.json"))
                parts = [archive.read(f"{n}.arrow") for n in range(head["parts"])]
            found = head["entry"], [pa.ipc.open_stream(part).read_all() for part in parts]
        except Exception:  # missing, or damaged in any of many ways
            return None
        with suppress(OSError):
            path.touch(0o600)
        return found

    def write(self, key: str, entry: str, parts: Sequence[pa.Table]) -> None:
        """`entry` is JSON."""
        import pyarrow as pa

        with suppress(OSError):
            handle, name = tempfile.mkstemp(".part", f"{key}.", self.path)
            try:
                with os.fdopen(handle, "wb") as file, zipfile.ZipFile(file, "w") as archive:
                    archive.writestr(f"{key}.json", f'{{"parts": {len(parts)}, "entry": {entry}}}')
                    for number, part in enumerate(parts):
                        with (
                            archive.open(f"{number}.arrow", "w", force_zip64=True) as member,
                            pa.ipc.new_stream(member, part.schema) as stream,
                        ):
                            stream.write_table(part)
                Path(name).replace(self.path / f"{key}.zip")
            finally:
                Path(name).unlink(missing_ok=True)
        self._trim()

    def usage(self) -> tuple[int, int]:
        """The number of entries, and their bytes."""
        files = self._files()
        return len(files), sum(size for _, size, _ in files)

    def clear(self) -> None:
        for *_, name in self._files():
            (self.path / name).unlink(missing_ok=True)

    def _trim(self) -> None:
        """Evict the least recently used entries, and a tenth more so that this is seldom needed."""
        files = self._files()
        total = sum(size for _, size, _ in files)
        room = self.limit if total <= self.limit else 0.9 * self.limit
        for used, size, name in sorted(files):
            if time.time() - used > _ABANDONED_SECONDS if name.endswith(".part") else total > room:
                with suppress(OSError):
                    (self.path / name).unlink()
                total -= size

    def _files(self) -> list[tuple[float, int, str]]:
        found = []
        with suppress(OSError), os.scandir(self.path) as listing:
            for file in listing:
                if _OWN_FILE.fullmatch(file.name):
                    try:
                        status = file.stat()
                    except OSError:  # another run has just removed it
                        continue
                    found.append((status.st_mtime, max(status.st_size, _BLOCK), file.name))
        return found
