import errno
import os
import signal
from pathlib import Path

import pytest

from wakeline.export.files import replacing, write_all, write_atomically
from wakeline.grammar.errors import WakelineError


@pytest.fixture
def earlier(tmp_path):
    path = tmp_path / "chart.svg"
    path.write_text("earlier")
    return path


def assert_untouched(earlier):
    assert earlier.read_text() == "earlier"
    assert list(earlier.parent.iterdir()) == [earlier]


def test_makes_folders_and_follows_the_umask(tmp_path):
    path = tmp_path / "new folder" / "é" / "chart.html"
    before = os.umask(0o027)
    try:
        write_atomically(path, "東\n")
    finally:
        os.umask(before)
    assert path.read_bytes() == "東\n".encode()
    assert path.stat().st_mode & 0o777 == 0o640
    assert list(path.parent.iterdir()) == [path]


def test_follows_a_link_and_keeps_permissions(earlier):
    earlier.chmod(0o604)
    link = earlier.with_name("link.svg")
    link.symlink_to(earlier.name)
    write_atomically(link, b"later")
    assert link.is_symlink()
    assert (earlier.read_text(), earlier.stat().st_mode & 0o777) == ("later", 0o604)


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(pipe, b"through")
    assert os.read(reader, 100) == b"through"
    os.close(reader)
    assert pipe.is_fifo()


def test_ctrl_c_while_writing_changes_nothing(earlier):
    with pytest.raises(KeyboardInterrupt), replacing(earlier) as temporary:
        temporary.write_text("half")
        raise KeyboardInterrupt
    assert_untouched(earlier)


def test_ctrl_c_between_renames_waits_for_the_last(earlier, monkeypatch):
    rename = Path.replace
    monkeypatch.setattr(
        Path, "replace", lambda *paths: (rename(*paths), signal.raise_signal(signal.SIGINT))
    )
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        write_all({earlier: b"later", earlier.with_name("second"): b"later"})
    signal.signal(signal.SIGINT, handler)
    assert [path.read_text() for path in earlier.parent.iterdir()] == ["later", "later"]


def test_a_disk_that_fills_at_the_second_file_changes_nothing(earlier, monkeypatch):
    def flush(descriptor):
        if os.fstat(descriptor).st_size > 10:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", flush)
    with pytest.raises(WakelineError, match=r"big\.png: no space left on device\. Free"):
        write_all({earlier: b"later", earlier.parent / "a" / "b" / "big.png": bytes(100)})
    assert_untouched(earlier)


@pytest.mark.parametrize(("name", "cause"), [(".", "is a folder"), ("chart.svg/a", "is a file")])
def test_an_impossible_path_is_explained(earlier, name, cause):
    with pytest.raises(WakelineError, match=cause):
        write_all({earlier: b"later", earlier.parent / name: b""})
    assert_untouched(earlier)
