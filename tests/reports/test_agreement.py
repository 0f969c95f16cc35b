"""A report's headline numbers equal a plain computation, and its main chart's own figures."""

import itertools
import json

import numpy as np
import pandas as pd
import pytest
import yaml

import wakeline
from tests.support import ROOT
from wakeline import pipeline
from wakeline.grammar.templates import templates
from wakeline.transforms.privacy.copies import withheld_from

START, END = pd.Timestamp("2024-03-01"), pd.Timestamp("2024-06-01")
PLACES = {"Quay": (51.5, -0.12), "Mill": (51.53, -0.05), "Park": (51.46, -0.02), "Dock": (51.5, 0)}


def log(seed):
    """Synthetic: half a year of visits of one to three events, by users who come and go."""
    rng, count = np.random.default_rng(seed), 2500
    user = rng.integers(240, size=count)
    day = (user * 7 % 150 + rng.exponential(45, count)).astype(int) % 182
    start = pd.Timestamp("2024-01-01") + pd.to_timedelta(day * 24 + rng.integers(2, 22, count), "h")
    visits = pd.DataFrame({"user": user, "time": start}).drop_duplicates()
    rows = visits.loc[visits.index.repeat(rng.integers(1, 4, len(visits)))]
    rows = rows.assign(time=rows["time"] + pd.to_timedelta(rows.groupby(level=0).cumcount(), "m"))
    size, place = len(rows), rng.choice(list(PLACES), len(rows), p=[0.5, 0.3, 0.19, 0.01])
    return rows.assign(
        area=np.where(rows["user"] % 3, "North", "South"),
        brand=rng.choice(["Aster", "Birch", "Cedar"], size),
        page=rng.choice(["/", "/shop", "/help", "/rare"], size, p=[0.5, 0.3, 0.198, 0.002]),
        status=rng.choice([200, 500], size, p=[0.9, 0.1]),
        place=place,
        lat=[PLACES[name][0] for name in place],
        lon=[PLACES[name][1] for name in place],
        seller=rng.choice(list("ABCDEFGH"), size),
        amount=rng.gamma(2, 20, size).round(2),
    ).sort_values(["user", "time"], ignore_index=True)


def inside(times, window):
    return times.between(START, END, inclusive="left") if window else times.notna()


def retention(rows, window, marked, keys):
    month = rows["time"].dt.month[inside(rows["time"], window)]
    active = [set(users) for _, users in rows["user"].groupby(month)]
    pairs = list(itertools.pairwise(active))
    expected = {
        "everyone": len(set().union(*active)),
        "active": np.mean([len(users) for users in active]),
        "stayed": sum(len(a & b) for a, b in pairs),
        "before": sum(len(a) for a, _ in pairs),
    }
    if "provider" not in keys["fields"]:  # with providers, the flow's returns are to the same one
        rate = marked.words.percent(expected["stayed"] / expected["before"])
        assert any(rate in finding.text for finding in marked.findings)
    return expected


def site(rows, window, marked, keys):
    starts = rows.groupby(["user", rows["time"].dt.floor("h")])["time"].transform("min")
    views = rows[inside(starts, window)]
    sessions = int((views["time"] == starts[views.index]).sum())
    assert marked.data.tables["tree"].frame()["sessions"].max() == sessions
    return {"sessions": sessions, "views": len(views), "errors": (views["status"] > 200).sum()}


def network(rows, window, marked, keys):
    before = rows.groupby("user")[["place", "time"]].shift()
    moved = before["place"].notna() & (before["place"] != rows["place"])
    moves = int((moved & inside(before["time"], window)).sum())
    drawn = marked.data.tables["places"].frame()["arrivals"].sum()
    hidden = sum(part.share for part in withheld_from(marked.data.tables["places"]))
    if "privacy" in keys and not hidden:  # too few are hidden to be added to the total
        return {"moves": drawn}
    assert drawn == pytest.approx(moves * (1 - hidden), abs=0.5)
    return {"moves": moves}


def payments(rows, window, marked, keys):
    rows = rows[inside(rows["time"], window)]
    drawn = marked.data.tables["_map"].meta
    assert (drawn["transactions"], drawn["sellers"]) == (len(rows), rows["seller"].nunique())
    return {"rows": len(rows), "sellers": rows["seller"].nunique(), "total": rows["amount"].sum()}


def conversion(rows, window, marked, keys):
    entries = rows[(rows["page"] == "/") & inside(rows["time"], window)]
    pairs = entries.merge(rows[rows["page"] == "/shop"], on="user")
    done = (pairs["time_y"] - pairs["time_x"]).between(pd.Timedelta(0), pd.Timedelta("7D"))
    counts = [entries["user"].nunique(), pairs["user"][done].nunique()]
    assert marked.seen.tables["funnel"].frame()["users"].tolist() == counts
    return dict(zip(("entered", "finished"), counts, strict=True))


REPORTS = {
    "conversion-report": (
        conversion,
        {"params": {"steps": ["/", "/shop"], "within": "7d", "by": None}},
    ),
    "retention-report": (retention, {"params": {"period": "month"}}),
    "site-health": (site, {}),
    "store-network": (network, {"places": None}),
    "payment-audit": (payments, {}),
}
VARIANTS = {
    "provider": {"fields": {"provider": "brand"}},
    "window": {"window": ["2024-03", "2024-05"]},
    "facet": {"facet": "area"},
    "privacy": {"privacy": {"min-users": 10}},
}
MIXES = ["", "window", "privacy", "facet privacy window", "provider", "provider privacy window"]
CASES = [
    (name, mix)
    for name in REPORTS
    for mix in MIXES
    if name == "retention-report" or "provider" not in mix
    if (name, mix) != ("payment-audit", "privacy")
]


def test_every_report_template_is_checked():
    reports = {n for n, path in templates().items() if "charts" in yaml.safe_load(path.read_text())}
    assert reports == set(REPORTS)


@pytest.mark.full
@pytest.mark.parametrize(("name", "mix"), CASES)
def test_the_numbers_agree(name, mix):
    oracle, keys = REPORTS[name]
    keys = {"extends": name, "fields": {}, **keys}
    for variant in mix.split():
        keys |= VARIANTS[variant] if (name, variant) != ("payment-audit", "privacy") else {}
    rows = log(seed=CASES.index((name, mix)))
    job = pipeline.Job(keys, rows)
    plan = pipeline.validate(pipeline.load(job), job)
    tiles, chart, *_ = pipeline.Runner(plan, pipeline.transform(plan, pipeline.read(plan))).results
    assert set(tiles.marks) == ({"North", "South"} if "facet" in mix else {""})
    for facet, marked in tiles.marks.items():
        own = rows[rows["area"] == facet] if facet else rows
        expected = oracle(own, "window" in mix, chart.marks[facet], keys)
        shown = marked.seen.tables[marked.mark.table].frame().iloc[0]
        assert shown[list(expected)].to_dict() == pytest.approx(expected)


def test_tiles_name_the_period_and_the_grid_has_its_numbers():
    rows = log(seed=0)
    spec = {"extends": "retention-report", "fields": {"provider": "brand"}, "width": 800}
    written = json.dumps(wakeline.compile(spec, rows, {"period": "month"}).to_vega())
    months = rows.groupby("user")["time"].agg(lambda times: set(times.dt.month))
    february = [active for active in months if min(active) == 2]
    later = sum(4 in active for active in february) / len(february)
    assert "an average month" in written
    assert f'"{len(february)}"' in written and f'"{later:.0%}"' in written


def test_a_spec_with_its_own_copy_of_the_released_steps_still_compiles():
    released = ROOT / "tests/release/released/e716454/templates"
    for name in ("retention-report", "site-health"):
        steps = yaml.safe_load((released / f"{name}.yaml").read_text())["transforms"]
        job = pipeline.Job({"extends": name, "transforms": steps}, log(seed=0))
        plan = pipeline.validate(pipeline.load(job), job)
        assert (
            "totals" in pipeline.prepare(plan, pipeline.transform(plan, pipeline.read(plan))).tables
        )


def test_failures_are_counted_among_all_requests():
    rows = log(seed=0)
    images = rows.head(500).assign(page="/logo.png", status=404)
    job = pipeline.Job({"extends": "site-health"}, pd.concat([rows, images]))
    plan = pipeline.validate(pipeline.load(job), job)
    tables = pipeline.prepare(plan, pipeline.transform(plan, pipeline.read(plan))).tables
    traffic = tables["traffic"].frame()[["requests", "failed", "views"]].sum().tolist()
    assert traffic == [len(rows) + 500, (rows["status"] > 200).sum() + 500, len(rows)]
