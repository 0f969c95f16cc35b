"""Placeholders and repeats: named where they are, and not suspected in ordinary data."""

import re

import numpy as np
import pandas as pd
import pytest

import wakeline
from wakeline import WakelineError, pipeline
from wakeline.transforms import screening

SESSIONS = {"transforms": ["sessionize", "loyalty-bin"], "mark": "flow"}


def run(frame=None, first=(), data=None, spec=SESSIONS):
    """The tables of a spec's transforms, with no drawing."""
    steps = [*first, *spec.get("transforms", ())]
    job = pipeline.Job({**spec, "transforms": steps, **({"data": data} if data else {})}, frame)
    plan = pipeline.validate(pipeline.load(job), job)
    return pipeline.transform(plan, pipeline.read(plan), until=len(first) + 1)


def warnings(*arguments, **options):
    return "\n".join(run(*arguments, **options).report.warnings)


def log(rows=2000, users=200, unit="s", span=10**6, seed=1):
    random = np.random.default_rng(seed)
    offsets = pd.to_timedelta(np.sort(random.integers(0, span, rows)), unit)
    return pd.DataFrame(
        {
            "user": [f"u{n}" for n in random.integers(0, users, rows)],
            "time": pd.Timestamp("2024-03-01") + offsets,
            "provider": random.choice(["Alder", "Rowan"], rows),
        }
    )


@pytest.mark.parametrize(
    "nobody",
    [
        "undefined",
        "Anonymous",
        "(not set)",
        "null",
        "guest",
        "00000000-0000-0000-0000-000000000000",
    ],
)
def test_a_placeholder_user_is_named_with_the_option_that_drops_it(nobody):
    frame = log()
    frame.loc[1940:, "user"] = nobody
    message = warnings(frame)
    assert f"'{nobody}' in 'user' looks like a placeholder" in message
    assert "one user with 60 rows" in message
    (written,) = re.findall(r"`missing: \[\"?(.*?)\"?\]`", message)
    mended = run(frame, data={"missing": [written]})
    assert mended.events.count() == 1940
    assert "placeholder" not in "".join(mended.report.warnings)


def test_the_number_0_is_a_user_unless_it_dwarfs_the_others():
    frame = log().assign(user=lambda f: f["user"].str[1:].astype(int))
    assert not warnings(frame)
    frame.loc[:400, "user"] = 0
    (condition,) = re.findall("`- filter: (.*)`", warnings(frame))
    assert not warnings(frame, [{"filter": condition}])


def test_a_user_may_be_called_nan():
    frame = log()
    frame.loc[1995:, "user"] = "nan"
    assert not warnings(frame)


@pytest.fixture
def exports(tmp_path):
    text = "seller,time,amount,order\nMoss,2024-03-01 09:00,10,A1\nMoss,2024-03-01 09:05,20,A2\n"
    for name in ("mar.csv", "mar (1).csv"):
        (tmp_path / name).write_text(text)
    return {"data": tmp_path, "mark": {"type": "knotline", "interval": "1d"}}


@pytest.mark.full
def test_an_export_that_was_saved_twice(exports):
    assert "mar (1).csv is a copy of mar.csv" in "".join(wakeline.compile(exports).warnings)
    chart = wakeline.compile({**exports, "transforms": ["distinct"]})
    assert chart.table("knots")["stem"].sum() == 30
    assert "copy" not in "".join(chart.warnings)
    assert "`distinct` left out 2 of 4 rows" in chart.notes


def test_equal_files_that_are_empty_or_in_other_partitions_are_no_copies(tmp_path):
    for name, rows in {
        "provider=A/a": 1,
        "provider=B/a": 1,
        "provider=B/b": 0,
        "provider=B/c": 0,
    }.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / f"{name}.csv").write_text("user,time\n" + "ann,2024-03-04\n" * rows)
    assert not warnings(data=tmp_path)


DAILY = log(unit="D", span=10, users=50)  # most of its rows are equal to another, by chance
BASKETS = log(700).loc[lambda f: f.index.repeat(3)].assign(provider=log(2100)["provider"].values)


@pytest.mark.parametrize(
    ("frame", "repeats"),
    [
        (pd.concat([log()[:1200], log()[1000:]]), 200),
        (pd.concat([log(), log().sample(300, random_state=1)]).sort_values("time"), 300),
        (DAILY.drop_duplicates().loc[lambda f: f.index.repeat(2)], len(DAILY.drop_duplicates())),
    ],
    ids=["exports that overlap", "events that fire twice", "a join that doubles"],
)
def test_many_repeated_rows(frame, repeats):
    assert f"{repeats:,} of {len(frame):,} rows repeat an earlier one" in warnings(frame)
    mended = run(frame, ["distinct"])
    assert not mended.report.warnings
    kept = mended.events.frame()[list(frame)].values.tolist()
    assert kept == frame.drop_duplicates().values.tolist()


@pytest.mark.parametrize(
    "frame",
    [DAILY, DAILY.sample(frac=1, random_state=1), pd.concat([log(), log()[::50]]), BASKETS],
    ids=["dates", "shuffled dates", "a few", "baskets"],
)
def test_ordinary_repeats_pass(frame):
    assert not warnings(frame)


def test_only_the_first_rows_are_searched_for_repeats(monkeypatch):
    monkeypatch.setattr(screening, "CELLS", 300)
    frame = log().loc[lambda f: f.index.repeat(2)]
    assert "50 of the first 100 rows" in warnings(frame)


def test_distinct_by_an_id_keeps_the_first_and_those_with_none():
    frame = log(5).assign(event=["a", None, "a", None, "b"], tags=[[1]] * 5)
    for step in ("event", ["event"], {"by": ["event"]}):
        assert run(frame, [{"distinct": step}]).events.frame()["time"].tolist() == list(
            frame["time"].drop(2)
        )
    assert run(frame, [{"distinct": "tags"}]).events.count() == 1
    with pytest.raises(WakelineError, match="no column 'evnt'"):
        run(frame, [{"distinct": "evnt"}])


def test_distinct_tells_the_two_passes_of_an_hour_apart():
    frame = pd.DataFrame({"user": "a", "time": ["2024-10-27T00:30:00Z", "2024-10-27T01:30:00Z"]})
    for step in ("distinct", {"distinct": ["user", "time"]}):
        assert run(frame, [step], {"timezone": "Europe/Berlin"}).events.count() == 2


MARKS = {
    "flow": SESSIONS,
    "knotline": {"mark": "knotline"},
    "river": {"mark": "river"},
    "arc": {"transforms": ["transitions"], "mark": "arc"},
    "tree": {"transforms": ["sessionize", "paths"], "mark": "tree"},
}


@pytest.mark.full
@pytest.mark.parametrize("mark", MARKS)
@pytest.mark.parametrize(
    ("stray", "zone"),
    [
        ("9999-12-31T23:59:59Z", "Europe/Berlin"),
        ("9999-12-31T23:59:59-05:00", "UTC"),
        ("0001-01-01T00:00:00Z", "America/Los_Angeles"),
        ("1970-01-01T00:00:00Z", "America/Los_Angeles"),
    ],
)
def test_a_placeholder_date_is_refused_in_every_mark_and_zone(mark, stray, zone):
    frame = pd.DataFrame({"time": ["2024-03-01T09:00:00Z", "2024-03-02T09:00:00Z", stray]})
    frame = frame.assign(user="u", seller="s", topic="t", value=1, lat=[1, 2, 3], lon=1)
    frame = frame.assign(place=[*"abc"], page=[*"abc"])
    spec = {**MARKS[mark], "data": {"timezone": zone}}
    with pytest.raises(WakelineError, match=r"\(row 3\).*placeholder") as caught:
        wakeline.compile(spec, frame)
    (condition,) = re.findall("`- filter: (.*)`", str(caught.value))
    assert run(frame, [{"filter": condition}], spec=spec).events.count() == 2


def test_the_placeholder_is_blamed_even_if_most_rows_have_it():
    frame = pd.DataFrame({"user": "u", "time": ["9999-12-31", "2024-03-01", "9999-12-31"]})
    with pytest.raises(WakelineError, match=r"31 Dec 9999 \(row 1\).*< '9998-01-01'"):
        run(frame)


def test_old_dates_are_no_placeholders():
    frame = pd.DataFrame({"user": "u", "time": ["1900-01-01", "1950-01-01", "2000-01-01"]})
    assert run(frame).events.count() == 3


def test_a_few_mistyped_years_are_set_aside_under_a_caveat():
    frame = log(200).astype({"time": str})
    frame.loc[[20, 21], "time"] = ["0224-03-02 10:00:00", "2019-03-02 10:00:00"]
    data = run(frame)
    assert data.events.count() == 198
    assert "mistyped (first: row 21)" in data.report.warnings[0]
    assert [caveat[1:] for caveat in data.report.caveats] == [(2, 200)]


@pytest.mark.parametrize("shared", [0, 15])
def test_files_that_overlap_are_named(tmp_path, shared):
    frame = log()
    frame[: 1000 + shared].to_csv(tmp_path / "a.csv", index=False)
    frame[1000:].to_csv(tmp_path / "b.csv", index=False)
    found = warnings(data=tmp_path)
    assert "overlap: 15 of 2,015 rows" in found if shared else not found
    assert run(first=["distinct"], data=tmp_path).events.count() == 2000
