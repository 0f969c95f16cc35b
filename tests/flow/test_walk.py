"""An ordered log is counted in one pass, with the same result as by sorting."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest

import wakeline
from wakeline import pipeline
from wakeline.sources.synthetic.loyalty import loyalty_log
from wakeline.transforms import tally, walk


@pytest.fixture
def walks(monkeypatch):
    """Whether each pass came through. Small logs take one too, in many blocks."""
    done, of = [], walk.Walk.of

    def noting(*arguments):
        found = of(*arguments)
        done.extend([found is not None] * (walk.MIN_EVENTS < 10**9))
        return found

    monkeypatch.setattr(walk.Walk, "of", noting)
    monkeypatch.setattr(walk, "MIN_EVENTS", 50)
    monkeypatch.setattr(walk, "BATCH", 97)
    monkeypatch.setattr(walk, "BLOCK", 41)
    monkeypatch.setattr(tally, "HELD", 20)
    return done


def tangled(start="2024-03-27", rows=3_000):
    """Equal times, gaps of exactly 30 minutes, many switches, and sessions over midnight."""
    rng = np.random.default_rng(0)
    minutes = np.sort(rng.integers(0, 6 * 24 * 9, rows)) * 10
    return pd.DataFrame(
        {
            "user": rng.choice(["é", "10", "9", "Z", "a", "b", "c"], rows),
            "time": pd.Timestamp(start, tz="UTC") + pd.to_timedelta(minutes, "min"),
            "provider": rng.choice(list("ABCD"), rows, p=[0.6, 0.2, 0.1, 0.1]),
            "text": rng.choice(["red shoes", "blue hats"], rows),
        }
    )


def a_little_late(log):
    seconds = np.random.default_rng(1).integers(0, 200, len(log))
    return log.assign(time=log["time"] + pd.to_timedelta(seconds, "s"))


DAYS = {"period": "day", "scales": {"week": {}, "month": {}}, "week-start": "sunday"}
CASES = {
    "ties": (tangled, DAYS, {}),
    "a change of the clocks": (tangled, DAYS, {"data": {"timezone": "Europe/Paris"}}),
    "before 1970": (lambda: tangled("1959-12-27"), DAYS, {}),
    "by user": (lambda: tangled().sort_values("user", kind="stable"), DAYS, {}),
    "late lines": (lambda: a_little_late(tangled()), DAYS, {}),
    "no order": (lambda: tangled().sample(frac=1, random_state=0), DAYS, {}),
    "no order, in a zone": (lambda: tangled()[::-1], DAYS, {"data": {"timezone": "Europe/Paris"}}),
    "one row far out of order": (lambda: tangled().iloc[[*range(1, 3_000), 0]], DAYS, {}),
    "one provider": (lambda: tangled().drop(columns="provider"), DAYS, {}),
    "numbers as ids": (lambda: loyalty_log(40, 3_000, 12), {"period": "auto"}, {}),
}


def both(log, binning, more, monkeypatch):
    spec = {"transforms": ["sessionize", {"loyalty-bin": binning}], "mark": "flow", **more}
    walked = wakeline.compile(spec, log)
    monkeypatch.setattr(walk, "MIN_EVENTS", 10**9)
    by_sorting = wakeline.compile(spec, log)
    for name in ("loyalty", "layers", "branches"):
        pd.testing.assert_frame_equal(walked.table(name), by_sorting.table(name), obj=name)
    assert walked.to_bytes(".vg.json") == by_sorting.to_bytes(".vg.json")
    return walked, by_sorting


@pytest.mark.full
@pytest.mark.parametrize("case", CASES)
def test_the_pass_equals_the_sort(case, walks, monkeypatch):
    make, binning, more = CASES[case]
    charts = both(make(), binning, more, monkeypatch)
    assert walks == [True]
    if case != "one provider":
        found = [chart._data.tables["_switches"].frame() for chart in charts]
        one, other = (rows.sort_values([*rows.columns], ignore_index=True) for rows in found)
        pd.testing.assert_frame_equal(one, other)


def test_the_order_is_stable_where_times_need_more_bits_than_are_left():
    values = np.random.default_rng(0).choice([0, 1, 2, 2**61, 2**61 + 1], 999)
    assert (walk._stable_order(values) == np.argsort(values, kind="stable")).all()


@pytest.mark.full
def test_the_engine_sorts_a_log_that_is_too_large_for_memory(walks, monkeypatch):
    monkeypatch.setattr(walk, "MAX_SORTED", 2_999)
    log = tangled()
    both(pd.concat([log[1:], log[:1]]), DAYS, {}, monkeypatch)
    assert walks == [False]


def test_memory_does_not_follow_the_events(walks, monkeypatch):
    monkeypatch.setattr(walk, "BATCH", 5_000)
    monkeypatch.setattr(walk, "BLOCK", 5_000)
    monkeypatch.setattr(walk, "MAX_SWITCHES", 100)
    monkeypatch.setattr(tally, "HELD", 1_000)
    peaks = []
    for rows in (30_000, 300_000):
        spec = {"transforms": ["sessionize", "loyalty-bin"], "mark": "flow"}
        job = pipeline.Job(spec, tangled(rows=rows))
        plan = pipeline.validate(pipeline.load(job), job)
        runs = walk.Runs.of(pipeline.transform(plan, pipeline.read(plan), until=1))
        assert runs.providers
        tracemalloc.start()
        walk.Walk.of(runs, [walk.Calendar("day")])
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert walks == [True, True]
    assert peaks[1] < 2 * peaks[0]
