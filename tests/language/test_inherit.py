"""`inherit`: a spec's lists around its template's."""

import jsonschema
import pandas as pd
import pytest

import wakeline
from wakeline import WakelineError, pipeline
from wakeline.compilers import MARKS
from wakeline.grammar.schema import json_schema
from wakeline.transforms import TRANSFORMS

TEAM = """\
    transforms:
      - filter: amount > 0
      - aggregate: {name: totals, measures: {people: {distinct: user}}}
    annotations: [{at: 2024-01-02, text: Launch}]
    mark: {type: numbers, table: totals}
    """
ROWS = pd.DataFrame({"user": list("abcd"), "amount": [0, 1, 2, 3]})
COUNT = "{aggregate: {name: totals, measures: {people: {distinct: user}}}}"


@pytest.fixture
def child(write):
    write(TEAM, "team.yaml")
    return lambda text: write("extends: team.yaml\nannotations:\n" * ("annot" not in text) + text)


def test_the_templates_steps_run_where_inherit_stands(child):
    chart = wakeline.compile(child("transforms: [{filter: amount < 3}, inherit]"), ROWS)
    assert chart.table("totals")["people"].tolist() == [2]
    assert not chart.warnings


def test_charts_and_notes_are_inherited_through_several_templates(child, write):
    write("extends: team.yaml\ncharts: [{text: Hello}, inherit]", "middle.yaml")
    spec = "extends: middle.yaml\ncharts: [inherit, {text: Bye}]\n"
    notes = "annotations: [{at: 2024-01-01, text: Beta}, inherit]"
    program = pipeline.load(pipeline.Job(child(spec + notes)))
    assert [one.options.text or one.mark.name for one in program.charts] == [
        "Hello",
        "numbers",
        "Bye",
    ]
    assert [note.text for note in program.spec.annotations] == ["Beta", "Launch"]
    assert not program.faults


def test_dropping_a_filter_warns_unless_the_spec_repeats_it(child):
    chart = wakeline.compile(child(f"transforms: [{COUNT}]"), ROWS)
    assert chart.table("totals")["people"].tolist() == [4]
    assert "drops its `filter`" in chart.warnings[0] and "`- inherit`" in chart.warnings[0]
    assert not wakeline.compile(child(f"transforms: [filter: amount > 0, {COUNT}]"), ROWS).warnings


@pytest.mark.parametrize("parent", ["payment-audit", "retention-report", "site-health"])
def test_an_error_from_a_replaced_list_points_at_that_list(write, parent):
    path = write(f"extends: {parent}\ntransforms:\n  - filter: 1 = 1\n")
    job = pipeline.Job(path)
    with pytest.raises(WakelineError) as caught:
        pipeline.validate(pipeline.load(job), job)
    for fault in caught.value.faults:
        assert (fault.position.file, fault.position.line) == (str(path), 2)
        assert "`- inherit`" in fault.message


def test_an_error_with_another_cause_does_not_blame_the_list(child):
    with pytest.raises(WakelineError, match="no column 'amont'") as caught:
        wakeline.compile(child(f"transforms: [filter: amont > 0, {COUNT}]"), ROWS)
    assert "inherit" not in str(caught.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("extends: churn-by-plan\ntransforms: [inherit, inherit]", "only once"),
        ("data: {sample: searches}\ncharts: [inherit, text: Hi]", "extends none"),
        ("extends: churn-by-plan\ncharts: [{mark: flow, transforms: [inherit]}]", "shared ones"),
    ],
)
def test_an_inherit_that_stands_for_nothing_is_refused(write, text, cause):
    (fault,) = pipeline.load(pipeline.Job(write(text))).faults
    assert cause in fault.message and fault.position.line == 2


def test_advice_to_add_a_step_mentions_inherit_where_a_list_would_replace_one(write):
    team = "transforms: [sessionize, aggregate: {name: t}]\nmark: {type: numbers, table: t}"
    spec = {"extends": str(write(team))}
    times = pd.date_range("2024-01-01", periods=100, freq="7001s")
    repeated = pd.concat([pd.DataFrame({"user": range(100), "time": times, "page": "/"})] * 2)
    (warning,) = wakeline.compile(spec, repeated).warnings
    assert "`- distinct`" in warning and "`- inherit`" in warning
    (warning,) = wakeline.compile({**spec, "transforms": ["inherit"]}, repeated).warnings
    assert "inherit" not in warning


def test_the_schema_allows_it():
    lists = dict.fromkeys(("transforms", "charts", "annotations"), ["inherit"])  # noqa: RUF024
    jsonschema.validate({"extends": "site-health", **lists}, json_schema(TRANSFORMS, MARKS))
