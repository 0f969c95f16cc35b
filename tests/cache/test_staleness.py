"""Whatever a result depends on is noticed."""

import os
import sqlite3
import sys
import time
from contextlib import closing
from importlib import import_module

import pytest

import wakeline
from wakeline import WakelineError
from wakeline.cache import identity


def providers(spec):
    return set(wakeline.compile(spec).table("layers")["provider"])


def rewrite(path, old, new):
    """With the same size, inode and time of writing."""
    before = path.stat()
    time.sleep(0.02)
    path.write_bytes(path.read_bytes().replace(old, new))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.full
@pytest.mark.parametrize("large", [False, True])
def test_a_changed_added_replaced_or_removed_file(large, spec, log, tmp_path, monkeypatch, reads):
    if large:
        monkeypatch.setattr(identity, "_MAX_HASHED_BYTES", 0)
        monkeypatch.setattr(identity, "_MTIME_RESOLUTION", 0)
    spec["data"] = str(tmp_path / "*.csv")
    assert providers(spec) == providers(spec) == {"Aster", "Birch", "Cedar"}
    assert len(reads) == 1
    rewrite(tmp_path / "log.csv", b"Aster", b"Alder")
    assert providers(spec) == {"Alder", "Birch", "Cedar"}
    log.assign(provider="Daisy").to_csv(tmp_path / "more.csv", index=False)
    assert providers(spec) == {"Alder", "Birch", "Cedar", "Daisy"}
    (tmp_path / "more.csv").replace(tmp_path / "log.csv")
    assert providers(spec) == {"Daisy"}


def test_a_large_file_that_was_just_written_is_not_trusted(spec, monkeypatch, folder):
    monkeypatch.setattr(identity, "_MAX_HASHED_BYTES", 0)
    monkeypatch.setattr(identity, "_MTIME_RESOLUTION", 3600 * 10**9)
    wakeline.compile(spec)
    assert not list(folder.iterdir())


def test_a_file_that_changes_while_it_is_read_leaves_no_entry(spec, tmp_path, monkeypatch):
    from wakeline.sources.read import Reader

    read, path = Reader.read, tmp_path / "log.csv"
    original = path.read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(Reader, "read", lambda *a: (rewrite(path, b"Aster", b"Alder"), read(*a))[1])
        assert "Alder" in providers(spec)
    path.write_bytes(original)
    assert "Aster" in providers(spec)


def test_a_table_is_not_computed_from_a_file_that_has_since_changed(spec, tmp_path):
    wakeline.compile(spec)
    chart = wakeline.compile(spec)
    rewrite(tmp_path / "log.csv", b"Aster", b"Alder")
    with pytest.raises(WakelineError, match=r"log\.csv has changed"):
        chart.table("events")


def test_a_second_table_and_the_options(spec, tmp_path):
    (owners := tmp_path / "owners.csv").write_text("provider,owner\nAster,X\nBirch,X\nCedar,Y\n")
    spec["fields"] = {"provider": "owner"}
    spec["transforms"].insert(0, {"lookup": {"data": str(owners), "on": "provider"}})
    assert providers(spec) == {"X", "Y"}
    rewrite(owners, b"Y", b"Z")
    assert providers(spec) == {"X", "Z"}
    spec["transforms"].insert(1, {"filter": "owner = 'Z'"})
    spec["mark"] = "flow"
    assert providers(spec) == {"Z"}


@pytest.mark.full
def test_a_key_of_the_spec_that_a_step_reads(reads):
    spec = {"extends": "fake-orders"}
    scores = [wakeline.compile(spec | more).notes for more in ({}, {"seed": 1})]
    assert len(reads) > 1
    assert scores[1] == wakeline.compile(spec | {"seed": 1, "cache": False}).notes


@pytest.mark.full
def test_a_database_is_cached_only_for_as_long_as_asked(spec, log, tmp_path, monkeypatch, reads):
    def run(statement):
        with closing(sqlite3.connect(tmp_path / "log.db")) as database, database:
            statement(database)

    run(lambda database: log.to_sql("log", database, index=False))
    monkeypatch.setenv("EVENTS", f"sqlite:///{tmp_path}/log.db")
    for source in ({"path": str(tmp_path / "log.db")}, {"database-env": "EVENTS"}):
        spec["data"] = source | {"table": "log"}
        reads.clear()
        assert providers(spec) == providers(spec)
        assert len(reads) == 2

    spec["cache"] = "1h"
    assert "Aster" in providers(spec)
    run(lambda db: db.execute("update log set provider = 'Alder' where provider = 'Aster'"))
    assert "Aster" in providers(spec)
    assert "Alder" in providers(spec | {"cache": True})
    # The words need the rows again, and must not meet counts from before.
    assert "Alder" in providers(spec | {"mark": {"type": "flow", "views": ["words"]}})
    run(lambda db: db.execute("update log set provider = 'Aspen' where provider = 'Alder'"))
    assert "Aspen" in providers(spec | {"cache": "1ms"})


def test_edited_or_newly_installed_code_is_other_code(tmp_path, monkeypatch):
    (tmp_path / "own_steps").mkdir()
    (helper := tmp_path / "own_steps" / "helper.py").write_text("RATE = 1\n")
    (tmp_path / "own_steps" / "__init__.py").write_text(
        "from wakeline.extend import Step\nclass Own(Step): pass\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    step = import_module("own_steps").Own()
    try:
        keys = [identity.Inputs({}).digest(step) for _ in range(2)]
        rewrite(helper, b"1", b"2")
        assert keys[0] == keys[1] != identity.Inputs({}).digest(step)
        code = identity.code()
        (tmp_path / "duckdb-9.0.dist-info").mkdir()
        assert identity.code() != code
        monkeypatch.setattr(identity, "_IMPORTED", helper.stat().st_ctime_ns - 1)
        with pytest.raises(identity.Uncacheable):
            identity.Inputs({}).digest(step)
    finally:
        del sys.modules["own_steps"]


def test_other_code_finds_no_entry(spec, monkeypatch, reads):
    wakeline.compile(spec)
    monkeypatch.setattr(identity, "VERSION", "99")
    wakeline.compile(spec)
    assert len(reads) == 2
