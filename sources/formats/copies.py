"""Files with the same bytes, as when an export is saved twice."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from pathlib import Path

_END = 1 << 14  # bytes


def copies(paths: Sequence[Path]) -> dict[int, int]:
    """The index of each copy, with that of the first such file. Most files are never opened."""
    groups = [list(range(len(paths)))] if len(paths) > 1 else []
    signs: list[Callable[[Path], Hashable]] = [_size, _ends, _digest]
    for sign in signs:
        alike = defaultdict(list)
        for number, group in enumerate(groups):
            for index in group:
                alike[number, sign(paths[index])].append(index)
        groups = [group for group in alike.values() if len(group) > 1]
    return {copy: first for first, *others in groups for copy in others}


def _size(path: Path) -> Hashable:
    """A file's size and partition. Equal files in different partitions are not copies."""
    return path.stat().st_size, tuple(folder for folder in path.parent.parts if "=" in folder)


def _ends(path: Path) -> Hashable:
    with path.open("rb") as file:
        start = file.read(_END)
        file.seek(max(0, path.stat().st_size - _END))
        return hashlib.sha256(start + file.read()).digest()


def _digest(path: Path) -> Hashable:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()
