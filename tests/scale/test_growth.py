"""More events cost the engine work and disk, and cost Python nothing."""

import duckdb
import pandas as pd
import pytest

import wakeline
from tests.support import LAID_OUT
from tests.test_saved_forms import thinned
from wakeline import pipeline
from wakeline.grammar.document import read_yaml
from wakeline.grammar.templates import templates
from wakeline.sources.synthetic.loyalty import loyalty_log

# Between them these use every mark, and the transforms that feed them.
JOBS = [
    "brand-switching",
    "fake-orders",
    "hashtag-rivalry",
    "store-cannibalisation",
    "seasonal-traffic",
    "landing-page-paths",
]


def sample_of(job):
    return read_yaml(templates()[job])[0]["data"]["sample"]


def test_the_jobs_cover_every_mark():
    programs = (pipeline.load(pipeline.Job({"extends": job})) for job in JOBS)
    assert {program.mark.name for program in programs} == {*LAID_OUT}


@pytest.mark.full
@pytest.mark.parametrize("job", JOBS)
def test_only_reduced_tables_come_into_python(job, moved, tmp_path):
    once = thinned(sample_of(job))
    # A model learns in Python, so the copies have no labels.
    copy = once.assign(**{label: pd.NA for label in ("fake", "relevant") if label in once})
    params = {"step": "1w"} if job == "hashtag-rivalry" else {}  # more posts would shorten it
    totals = []
    for copies in (6, 12):
        pd.concat([once, *[copy] * copies]).to_parquet(path := tmp_path / f"{copies}.parquet")
        moved.clear()
        wakeline.compile({"extends": job}, path, params)
        totals.append(sum(moved))
    assert totals[0] > 0
    assert totals[1] - totals[0] < len(once) / 10


@pytest.mark.full
def test_duckdb_spills_under_its_memory_limit(tmp_path, monkeypatch):
    connect = duckdb.connect  # each thread needs memory of its own, so fix their number
    monkeypatch.setattr(duckdb, "connect", lambda config: connect(config={**config, "threads": 2}))
    log = loyalty_log(2_000, 2_000_000, 8)[["user", "time"]][::-1]  # so that it must be sorted
    log.to_parquet(tmp_path / "log.parquet", row_group_size=50_000)
    spec = {"transforms": ["sessionize", "loyalty-bin"], "mark": "flow"}
    free, held = (
        wakeline.compile({**spec, "engine": {"memory-limit": limit}}, tmp_path / "log.parquet")
        for limit in (None, "50MB")
    )
    assert held.to_vega() == free.to_vega()
    assert [(chart._data.engine.scratch / "spill").exists() for chart in (free, held)] == [
        False,
        True,
    ]
    with pytest.raises(wakeline.WakelineError, match=r"Raise `engine\.memory-limit`"):
        wakeline.compile({**spec, "engine": {"memory-limit": "2MB"}}, tmp_path / "log.parquet")
