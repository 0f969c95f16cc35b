"""What the cache saves, and that the result is the same with it as without."""

import pandas as pd
import pytest

import wakeline
from wakeline import pipeline


def same(one, other):
    assert one.to_bytes(".vg.json") == other.to_bytes(".vg.json")
    assert (one.warnings, one.notes, one.tables) == (other.warnings, other.notes, other.tables)


@pytest.mark.full
@pytest.mark.parametrize(
    "template",
    [
        "brand-switching",
        "subscriptions",
        "fake-orders",
        "hashtag-rivalry",
        "store-cannibalisation",
        "landing-page-paths",
    ],
)
def test_a_second_compile_reads_nothing_and_gives_the_same(template, reads):
    first = wakeline.compile({"extends": template})
    assert reads
    reads.clear()
    second = wakeline.compile({"extends": template})
    assert not reads
    same(first, second)
    for name in first.tables:
        pd.testing.assert_frame_equal(first.table(name), second.table(name), obj=name)


@pytest.mark.full
def test_the_mark_title_notes_and_theme_change_without_a_read(spec, reads):
    wakeline.compile(spec)
    changed = spec | {
        "title": "Another",
        "theme": "dark",
        "annotations": [{"at": "2024-01-15", "text": "Sale"}],
        "mark": spec["mark"] | {"providers": ["Birch"], "window": ["2024-01-08", "2024-01-28"]},
    }
    reads.clear()
    chart = wakeline.compile(changed)
    assert not reads
    assert any("with no user (first: line 9)" in warning for warning in chart.warnings)
    same(chart, wakeline.compile(changed | {"cache": False}))


@pytest.mark.full
def test_a_mark_that_needs_the_events_again_gets_them(spec, reads):
    wakeline.compile(spec)
    changed = spec | {"mark": {"type": "flow", "views": ["words", "density"]}}
    chart = wakeline.compile(changed)
    same(chart, wakeline.compile(changed | {"cache": False}))
    reads.clear()
    same(chart, wakeline.compile(changed))
    assert not reads


@pytest.mark.full
def test_a_fault_after_a_hit_still_names_its_line(spec, log):
    log.assign(dwell=log["dwell"].mask(log.index == 20)).to_csv(spec["data"], index=False)
    spec["fields"] = {"amount": "dwell"}
    wakeline.compile(spec)
    spec["transforms"][1] = {"loyalty-bin": {"measure": "amount"}}
    assert any("no amount (first: line 22)" in text for text in wakeline.compile(spec).warnings)


@pytest.mark.full
def test_reports_and_facets_are_reused(spec, reads):
    total = {"aggregate": {"name": "total", "measures": {"dwell": {"sum": "dwell"}}}}
    cohorts = {
        "x": {"field": "age", "type": "ordinal"},
        "y": {"field": "users", "type": "quantitative"},
    }
    spec["charts"] = [
        {"mark": spec.pop("mark"), "facet": {"by": "provider", "max": 2}},
        {"transforms": [total], "mark": {"type": "numbers", "table": "total"}},
        {"mark": {"type": "vega-lite", "table": "cohorts", "mark": "bar", "encoding": cohorts}},
    ]
    first = wakeline.compile(spec)
    reads.clear()
    second = wakeline.compile(spec)
    assert not reads
    same(first, second)
    assert first.table("sessions").equals(second.table("sessions"))
    spec["charts"][0]["facet"]["max"] = 3
    same(wakeline.compile(spec), wakeline.compile(spec | {"cache": False}))


def test_what_auto_chose_is_repeated(spec, reads):
    spec["transforms"][1] = {"loyalty-bin": {"period": "auto"}}
    jobs = [pipeline.Job(spec), pipeline.Job(spec)]
    for job in jobs:
        pipeline.compile_chart(job)
    first, second = (job.report for job in jobs)
    assert len(reads) == 1
    assert "loyalty-bin.period" in second.choices
    assert (first.choices, first.guesses) == (second.choices, second.guesses)


def test_the_events_are_not_written(spec, log, folder):
    log.assign(remark="a private remark").to_csv(spec["data"], index=False)
    wakeline.compile(spec)
    assert (entries := list(folder.iterdir()))
    assert not any(b"a private remark" in entry.read_bytes() for entry in entries)
