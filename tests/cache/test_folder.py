"""The folder is private and bounded, and no accident to it reaches a chart."""

import os
import random
import signal
import subprocess
import sys

import pyarrow as pa
import pytest
import yaml
from click.testing import CliRunner

import wakeline
from wakeline import WakelineError
from wakeline.cache.folder import Folder
from wakeline.cli import cli


def vega(spec):
    return wakeline.compile(spec).to_bytes(".vg.json")


@pytest.fixture
def path(spec, tmp_path):
    (tmp_path / "spec.yaml").write_text(yaml.safe_dump(spec))
    return tmp_path / "spec.yaml"


def test_it_is_private(spec, folder):
    folder.mkdir(0o755, parents=True)
    wakeline.compile(spec)
    assert folder.stat().st_mode & 0o777 == 0o700
    assert {entry.stat().st_mode & 0o777 for entry in folder.iterdir()} == {0o600}


def test_another_users_folder_or_none_at_all_is_not_used(spec, folder, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(os, "geteuid", lambda: os.getuid() + 1)
        chart = vega(spec)
    assert not list(folder.iterdir())
    monkeypatch.setenv("WAKELINE_CACHE_DIR", spec["data"])  # a file
    assert vega(spec) == chart


def test_what_was_used_longest_ago_goes_first(folder):
    (store := Folder(folder, 350_000)).prepare()
    keys, rows = [letter * 64 for letter in "abcd"], pa.table({"n": range(12_000)})
    for age, key in enumerate(keys[:3]):
        store.write(key, "{}", [rows])
        os.utime(folder / f"{key}.zip", (age, age))
    assert store.read(keys[0]) == ({}, [rows])
    store.write(keys[3], "{}", [rows])
    assert [bool(store.read(key)) for key in keys] == [True, False, True, True]
    assert store.usage()[1] <= 350_000


@pytest.mark.full
def test_tables_that_do_not_fit_are_computed_again(spec, monkeypatch):
    monkeypatch.setenv("WAKELINE_CACHE_SIZE", "30KB")
    assert vega(spec) == vega(spec) == vega(spec | {"cache": False})
    assert 0 < Folder.chosen().usage()[1] <= 30_000


def test_no_damaged_byte_is_believed(folder):
    (store := Folder(folder, 10**6)).prepare()
    key, content = "a" * 64, ({"said": "so"}, [pa.table({"n": [1, 2, 3]})])
    store.write(key, '{"said": "so"}', content[1])
    whole = (entry := folder / f"{key}.zip").read_bytes()
    for at in range(0, len(whole), 3):
        entry.unlink()
        entry.write_bytes(whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1 :])
        assert store.read(key) in (None, content)


@pytest.mark.full
def test_damaged_and_missing_entries_are_made_again(spec, folder, reads):
    chart, rng = vega(spec), random.Random(0)
    for _ in range(3):
        one, other = rng.sample(sorted(folder.iterdir()), 2)
        one.write_bytes(one.read_bytes()[:-40])
        other.unlink()
        assert vega(spec) == chart
    reads.clear()
    assert vega(spec) == chart
    assert not reads


@pytest.mark.full
def test_a_killed_run_and_two_at_once_lose_nothing(path, folder):
    dying = (
        "import os, pathlib, sys, wakeline\n"
        "pathlib.Path.replace = lambda *_: os.kill(os.getpid(), 9)\n"
        "wakeline.compile(sys.argv[1])"
    )
    assert subprocess.run([sys.executable, "-c", dying, path]).returncode == -signal.SIGKILL
    (left,) = folder.iterdir()
    os.utime(left, (0, 0))
    command = [sys.executable, "-m", "wakeline", "compile", path]
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(2)]
    first, second = (run.communicate()[0] for run in runs)
    written = {entry: entry.stat().st_ino for entry in folder.iterdir()}
    assert first == second == subprocess.check_output(command)
    assert {entry: entry.stat().st_ino for entry in folder.iterdir()} == written  # all were whole
    assert {entry.suffix for entry in folder.iterdir()} == {".zip"}


@pytest.mark.full
def test_the_commands(path, folder, reads):
    def run(*arguments):
        result = CliRunner().invoke(cli, [str(argument) for argument in arguments])
        assert result.exit_code == 0, result.output
        return result.stdout

    plain = run("compile", path, "--no-cache")
    assert run("compile", path, "--set", "cache=false") == plain
    assert not folder.exists()
    assert run("compile", path) == run("compile", path) == plain
    assert len(reads) == 3
    assert "-- table file" in run("explain", path)
    assert f"{len(list(folder.iterdir()))} entries" in run("cache")
    (folder / "mine.txt").write_text("not an entry")
    assert "removed" in run("cache", "clear")
    assert [entry.name for entry in folder.iterdir()] == ["mine.txt"]


def test_bad_settings_are_explained(spec, monkeypatch):
    with pytest.raises(WakelineError, match="true, false or a duration such as 1h, not 'always'"):
        wakeline.compile(spec | {"cache": "always"})
    monkeypatch.setenv("WAKELINE_CACHE_SIZE", "lots")
    with pytest.raises(WakelineError, match="WAKELINE_CACHE_SIZE is 'lots'"):
        wakeline.compile(spec)
