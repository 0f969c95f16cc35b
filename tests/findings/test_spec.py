"""`findings: {show, hide}` and `${table.column}`."""

import json

import pytest
import yaml

import wakeline
from tests.findings.conftest import weekly
from wakeline import WakelineError

RATE = {"mean": "bought"}
TOTALS = {
    "aggregate": {
        "name": "totals",
        "measures": {
            "everyone": {"distinct": "user"},
            "rate": RATE,
            "odd": {"max": "'*${totals.rate}* <b>'"},
            "most": {"max": "spend"},
        },
    }
}


def quoting(**keys):
    spec = weekly(RATE, **keys)
    spec["transforms"].append(TOTALS)
    return spec


def said(chart):
    return json.dumps(chart.to_vega(), ensure_ascii=False)


@pytest.mark.parametrize("word", ["shift", "conversion"])
def test_a_pattern_or_a_measure_can_be_hidden(one_store_lost, word):
    assert "fell from" in said(wakeline.compile(weekly(RATE, findings=1), one_store_lost))
    chart = wakeline.compile(weekly(RATE, findings={"hide": word}), one_store_lost)
    assert "fell from" not in said(chart) and "shift" not in list(
        chart.findings["pattern"].dropna()
    )


def test_a_chart_hides_more_than_its_report(one_store_lost):
    spec = weekly(RATE)
    mark = spec.pop("mark")
    spec["charts"] = [{"mark": mark, "findings": {"hide": ["shift"]}}, {"mark": mark}]
    assert list(wakeline.compile(spec, one_store_lost).findings["chart"]) == [2]


@pytest.mark.parametrize(
    ("keys", "written", "message"),
    [
        ({"findings": {"hide": ["seasn"]}}, "seasn", "no pattern or measure 'seasn'.*'season'"),
        ({"findings": {"hide": "gossip"}}, "gossip", "no pattern or measure 'gossip'"),
        ({"title": "${total.rate}"}, "${total.", "no table 'total'.*'totals'"),
        ({"description": "${totals.rat}"}, "${totals.rat}", "no column 'rat' in 'totals'.*'rate'"),
        ({"title": "${weekly.conversion}"}, "${weekly", "one row, and 'weekly' has 24"),
        ({"title": "${events.user}", "privacy": {"min-users": 5}}, "${events", "single people"),
    ],
)
def test_a_fault_has_its_place(tmp_path, one_store_lost, keys, written, message):
    text = yaml.safe_dump(quoting(**keys))
    (tmp_path / "spec.yaml").write_text(text)
    with pytest.raises(WakelineError, match=message) as error:
        wakeline.compile(tmp_path / "spec.yaml", one_store_lost)
    assert written in text.splitlines()[error.value.faults[0].position.line - 1]


def test_a_title_quotes_numbers_beside_params(one_store_lost):
    title = "${totals.everyone} $who, ${totals.rate} buying; $${totals.rate} and $$5 stay"
    chart = wakeline.compile(quoting(title=title, params={"who": "people"}), one_store_lost)
    users, rate = one_store_lost["user"].nunique(), one_store_lost["bought"].mean()
    assert f"{users:,} people, {rate:.0%} buying; ${{totals.rate}} and $5 stay" in said(chart)


def test_quoted_text_stays_text_and_counts_all_facets(one_store_lost):
    spec = quoting(facet="device", locale="de")
    spec["charts"] = [{"text": "${totals.odd} of ${totals.everyone}"}, {"mark": spec.pop("mark")}]
    users = f"{one_store_lost['user'].nunique():,}".replace(",", ".")
    assert f"*${{totals.rate}}* <b> of {users}" in said(wakeline.compile(spec, one_store_lost))


def test_privacy_quotes_the_protected_copy(one_store_lost):
    spec = quoting(title="Most: ${totals.most}")
    assert f"Most: {one_store_lost['spend'].max():.1f}" in said(
        wakeline.compile(spec, one_store_lost)
    )
    assert "Most: –" in said(
        wakeline.compile({**spec, "privacy": {"min-users": 5}}, one_store_lost)
    )
