import io
import json

import pandas as pd
import pytest
from PIL import Image

import wakeline
from tests.flow.reference import log_of, spec
from tests.support import HOSTILE, assert_sound, shared
from wakeline import WakelineError
from wakeline.sources.synthetic.loyalty import loyalty_log


@pytest.fixture(scope="module")
def example():
    return wakeline.compile(shared("examples/flow.yaml"))


def test_the_example_has_the_known_figures(example):
    assert [len(example.table(name)) for name in ("sessions", "loyalty")] == [39_138, 26_648]
    assert 0 < len(example.table("switches")) <= 11_533 - 11_242
    march = example.table("layers").query("provider == 'Maker 103' and period == '2017-03-01'")
    assert march["users"].tolist() == [335, 152, 95, 50]
    assert [said for said in example.warnings if "repeat an earlier" not in said] == []


def test_the_released_rule_for_switches_can_be_had():
    chart = wakeline.compile(shared("examples/flow.yaml"), params={"sessionize.switches": "rows"})
    assert len(chart.table("switches")) == 11_533


def test_the_example_is_sound_and_readable(example, open_chart):
    assert_sound(example)
    page = open_chart(example)
    assert page.overlapping_text() == page.clipped_text() == []
    assert any(text.startswith("None stands out") for text in page.texts())
    page.hover_item("cells_0", t=2, source=0)
    assert page.tooltip() == {
        "Of": "Maker 103",
        "Period": "Mar 2017",
        "Level": "1 session",
        "Count": "335 users",
        "Share": "53.0%",
    }


def test_the_example_saves_in_every_format(example, tmp_path):
    starts = {".vg.json": b'{"$schema', ".vl.json": b'{"$schema', ".svg": b"<svg", ".pdf": b"%PDF"}
    for ending, start in {**starts, ".html": b"<!doctype html", ".png": b"\x89PNG"}.items():
        example.save(tmp_path / f"chart{ending}")
        assert (tmp_path / f"chart{ending}").read_bytes().lower().startswith(start.lower())
    assert Image.open(io.BytesIO((tmp_path / "chart.png").read_bytes())).width == 2 * 960
    assert len(example.to_altair().to_dict(validate=False)["layer"]) > 10


def test_the_histogram_counts_where_leavers_went(example, open_chart):
    loyalty = example.table("loyalty")
    march, april = (loyalty[loyalty["period"] == day] for day in ("2017-03-01", "2017-04-01"))
    ours = [set(month["user"][month["provider"] == "Maker 103"]) for month in (march, april)]
    size = example.table("events").groupby("provider")["household_id"].nunique()
    used = set(loyalty[["provider", "user", "period"]].itertuples(index=False, name=None))
    is_new = [  # they took it up in April, or in March
        not {(provider, user, "2017-02-01"), (provider, user, "2017-03-01")} <= used
        for provider, user in zip(april["provider"], april["user"], strict=True)
    ]
    went = april[april["user"].isin(ours[0] - ours[1]) & pd.Series(is_new, april.index)].assign(
        size=lambda r: r["provider"].map(size)
    )
    went = went.sort_values(["sessions", "size"]).groupby("user")["provider"].last()
    page = open_chart(example)
    names, bars = page.signal("rivals"), page.items("switches_0", t=2, way=-1)
    assert {names[bar.datum["slot"]]: bar.datum["users"] for bar in bars} == dict(
        went.value_counts()
    )
    assert len({round(bar.bounds.height / bar.datum["users"], 1) for bar in bars}) == 1


def test_the_same_input_gives_the_same_bytes_and_no_ids():
    log = loyalty_log(300, 9_000, 6)
    log["user"] = "person-" + log["user"].astype(str)
    first, second = (wakeline.compile(spec(), log).to_bytes(".vg.json") for _ in range(2))
    assert first == second
    assert b"person" not in first


@pytest.mark.full
def test_a_large_chart_is_sampled_to_fit_and_says_so():
    log, one = loyalty_log(6_000, 200_000, 10), {"providers": "Aster"}
    chart = wakeline.compile({**spec(one), "max-bytes": 150_000}, log)
    assert 135_000 < len(chart.to_bytes(".vg.json")) <= 150_000
    assert "is an estimate" in chart.warnings[0]
    assert "is an estimate" in json.dumps(chart.to_vegalite())
    daily = wakeline.compile({**spec(one, period="day"), "max-bytes": 120_000}, log)
    assert "branches are left out" in daily.warnings[1]
    with pytest.raises(WakelineError, match="`max-bytes` is 10,000"):
        wakeline.compile({**spec(), "max-bytes": 10_000}, log)


@pytest.mark.full
@pytest.mark.parametrize(
    "rows",
    [
        [("u", "2024-01-01", "a")],
        [("u", "2024-01-01", "a"), ("u", "2024-03-01", "b")],
        [(user, "2024-01-01", provider) for user in "uvw" for provider in "ab"],
        [(user, day, "a") for user in "uvw" for day in ("2024-01-01", "2024-01-08")],
    ],
    ids=["one row", "one user", "one period", "all equal"],
)
def test_tiny_logs_give_a_chart(rows, open_chart):
    chart = wakeline.compile(spec(), log_of(*rows).assign(dwell=40, text="same words"))
    assert_sound(chart)
    page = open_chart(chart)
    page.click_item("cells_0", t=0, source=0)
    assert page.signal("head_count") == len({row[0] for row in rows})
    assert page.overlapping_text() == page.clipped_text() == []


def test_no_rows_is_a_clear_message():
    with pytest.raises(WakelineError, match="no rows"):
        wakeline.compile(spec(), log_of(("u", "2024-01-01")).iloc[:0])


def test_hostile_text_stays_text(open_chart):
    log = pd.DataFrame(
        {
            HOSTILE[0]: [user for user in HOSTILE for _ in HOSTILE] * 2,
            "time": pd.to_datetime(["2024-01-01", "2024-01-08"]).repeat(len(HOSTILE) ** 2),
            "provider": list(HOSTILE) * len(HOSTILE) * 2,
            "text": list(HOSTILE) * len(HOSTILE) * 2,
        }
    )
    hostile = spec({"providers": HOSTILE[:3]}, bins=[1, 2], names=HOSTILE[1:3])
    chart = wakeline.compile({**hostile, "title": HOSTILE[0], "fields": {"user": HOSTILE[0]}}, log)
    assert_sound(chart)
    page = open_chart(chart)
    page.click_item("cells_0", t=0, source=0)
    page.hover_item("cells_0", t=1, source=0)
    assert page.tooltip()["Of"] == HOSTILE[0]
    page.assert_inert()


@pytest.mark.parametrize(
    ("mark", "message"),
    [
        ({"providers": ["Astor"]}, "Did you mean 'Aster'"),
        ({"scale": "day"}, "Add it to its `scales`"),
        ({"window": ["2030", "2031"]}, "nothing is in the window"),
        ({"select": {"period": "2025-01-01", "level": 0}}, "choose a period from week of 1 Jan"),
        ({"select": {"period": "2024-01-01", "level": 9}}, "numbered from 0"),
        ({"select": {"period": "2024-01-01", "source": 0}}, "both `source` and `target`"),
        ({"views": ["density"]}, "needs a dwell"),
    ],
)
def test_faulty_options_are_explained(mark, message):
    with pytest.raises(WakelineError, match=message):
        wakeline.compile(spec(mark), loyalty_log(50, 900, 4).drop(columns="dwell"))
