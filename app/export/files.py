"""Atomic writes: a failure keeps the earlier output and leaves no temporary file."""

from __future__ import annotations

import errno
import os
import shutil
import signal
import stat
import tempfile
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from wakeline.grammar.errors import WakelineError

_FIXES = {
    errno.ENOSPC: "Free some space, or write to another disk.",
    errno.EDQUOT: "Free some space, or write to another disk.",
    errno.EACCES: "Close it if another program has it open, or choose a place you may write to.",
    errno.EISDIR: "Name a file inside it.",
    errno.ENOTDIR: "Part of the path is a file; choose another folder.",
}


def write_atomically(path: str | Path, content: bytes | str) -> None:
    """Replace `path` with `content`. Text is written as UTF-8, with its line ends unchanged."""
    write_all({Path(path): content.encode() if isinstance(content, str) else content})


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Write every file, or none: all are on the disk in full before the first is replaced."""
    with ExitStack() as stack:
        drafts = []
        for path, content in contents.items():
            draft = stack.enter_context(_pending_file(Path(path)))
            with _blaming(path):
                draft.temporary.write_bytes(content)
            drafts.append(draft)
        _commit(drafts)


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a path to write to, which replaces `path` if the block ends without an exception.

    It has the same file name and does not exist yet, as some writers require.
    """
    with _pending_file(Path(path)) as draft:
        with _blaming(path):
            yield draft.temporary
        _commit([draft])


@dataclass(frozen=True)
class _PendingFile:
    """A file that is being written. `target` is `path` with symbolic links resolved."""

    path: Path
    target: Path
    temporary: Path
    earlier: os.stat_result | None

    @property
    def is_stream(self) -> bool:
        return self.earlier is not None and not stat.S_ISREG(self.earlier.st_mode)

    def seal(self) -> None:
        # Some file systems report a full disk only when the data is flushed.
        with self.temporary.open("r+b") as file:
            os.fsync(file.fileno())
        if self.earlier is not None:
            self.temporary.chmod(stat.S_IMODE(self.earlier.st_mode))


@contextmanager
def _pending_file(path: Path) -> Iterator[_PendingFile]:
    with ExitStack() as cleanup:
        with _blaming(path), _uninterrupted():
            earlier = _existing(path)
            target = Path(os.path.realpath(path))
            # A rename is atomic only within one file system. Pipes and devices are not renamed.
            beside = earlier is None or stat.S_ISREG(earlier.st_mode)
            for parent in reversed(target.parents if beside else ()):
                if not parent.exists():
                    parent.mkdir(exist_ok=True)
                    cleanup.callback(_remove_if_empty, parent)
            folder = tempfile.mkdtemp(prefix=".wakeline-", dir=target.parent if beside else None)
            cleanup.callback(shutil.rmtree, folder, ignore_errors=True)
        yield _PendingFile(path, target, Path(folder, path.name), earlier)


def _existing(path: Path) -> os.stat_result | None:
    try:
        found = path.stat()
    except FileNotFoundError:
        return None
    if stat.S_ISDIR(found.st_mode):
        raise OSError(errno.EISDIR, "It is a folder")
    if not os.access(path, os.W_OK):  # a rename would get round the file's protection
        raise OSError(errno.EACCES, "It is read-only")
    return found


def _commit(drafts: Sequence[_PendingFile]) -> None:
    for draft in drafts:
        with _blaming(draft.path):
            if draft.is_stream:
                with draft.temporary.open("rb") as source, draft.path.open("wb") as stream:
                    shutil.copyfileobj(source, stream)
            else:
                draft.seal()
    with _uninterrupted():
        for draft in drafts:
            if not draft.is_stream:
                with _blaming(draft.path):
                    draft.temporary.replace(draft.target)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


@contextmanager
def _blaming(path: str | Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or str(error)
        fix = _FIXES.get(error.errno or 0, "Choose another path.")
        raise WakelineError(f"cannot write {path}: {cause[:1].lower()}{cause[1:]}. {fix}") from None


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Defer Ctrl-C until the block ends."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if held:
            signal.raise_signal(signal.SIGINT)
