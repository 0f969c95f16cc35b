from itertools import permutations

import chdb
import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.conversion.logs import START, compiled, random_log
from wakeline.transforms.conversion import stream

STEPS = ["a", "b", "c", "d"]


def funnel(log, **options):
    return compiled(log, "funnel", {"steps": STEPS, **options})


def furthest(chart):
    return chart.table("funnel_users").set_index("user")["step"].sort_index().to_dict()


def window_funnel(log, conditions, seconds, folder, mode=""):
    log.assign(time=log["time"].dt.as_unit("s").astype("int64")).to_parquet(folder / "log.parquet")
    query = f"""select user, windowFunnel({seconds}{mode})(toUInt32(time), {conditions}) as step
                from file('{folder}/log.parquet') group by user having step > 0 order by user"""
    return chdb.query(query, "DataFrame").set_index("user")["step"].to_dict()


def rows(*events):
    frame = pd.DataFrame(events, columns=["user", "time", "page"])
    return frame.assign(time=START + pd.to_timedelta(frame["time"], "h"))


@pytest.fixture
def streaming(monkeypatch):
    monkeypatch.setattr(stream, "MIN_EVENTS", 0)
    monkeypatch.setattr(stream, "BLOCK", 300)
    whole = wakeline.sources.engines.duck.DuckEngine._batches

    def small(engine, query):
        for batch in whole(engine, query):
            yield from (batch.slice(start, 100) for start in range(0, len(batch) or 1, 100))

    monkeypatch.setattr(wakeline.sources.engines.duck.DuckEngine, "_batches", small)


@pytest.mark.parametrize(("seed", "hours"), [(0, 1), (1, 6), (2, 24), (3, 10_000)])
def test_each_user_gets_as_far_as_in_clickhouse(seed, hours, tmp_path):
    log, tests = random_log(seed), ", ".join(f"page = '{step}'" for step in STEPS)
    expected = window_funnel(log, tests, hours * 3600, tmp_path)
    chart = funnel(log, within=f"{hours}h")
    assert furthest(chart) == expected
    counts = [sum(step > n for step in expected.values()) for n in range(4)]
    assert chart.table("funnel")["users"].tolist() == counts
    assert chart.table("funnel")["share"].tolist() == [n / counts[0] for n in counts]


@pytest.mark.parametrize(
    "tests",
    [
        ["page = 'a'", "page = 'a'", "page = 'a'"],
        ["page = 'a'", "page = 'b'", "page = 'a'", "page = 'b'"],
        ["page in ('a', 'b')", "amount > 1", "page = 'b'", "amount > 2"],
    ],
)
def test_one_event_fills_only_one_step(tests):
    log = random_log(4, users=120, events=480, hours=5)
    masks = np.column_stack([log.eval(test.replace(" = ", " == ")) for test in tests])
    expected = {}
    for user, own in log.groupby("user"):
        for length in range(1, len(tests) + 1):
            for chain in permutations(own.index, length):
                if masks[chain, range(length)].all():
                    times = log["time"].to_numpy()[list(chain)]
                    if (np.diff(times) >= 0).all() and np.ptp(times) <= pd.Timedelta("2h"):
                        expected[user] = length
                        break
    assert furthest(funnel(log, steps=tests, within="2h")) == expected


@pytest.mark.full
@pytest.mark.parametrize("in_order", [True, False])
@pytest.mark.parametrize("options", [{"within": "6h"}, {"within": "3d", "by": "side"}, {}])
def test_one_pass_gives_the_tables_of_sql(options, in_order, request):
    log = random_log(5)
    log = log.sort_values("time") if in_order else log
    plain = funnel(log, period="day", **options)
    request.getfixturevalue("streaming")
    streamed = funnel(log, period="day", **options)
    assert any(
        "numbered_chains" in one.purpose + one.query.sql()
        for one in streamed._data.engine.statements
    )
    for name in ("funnel", "funnel_periods", "funnel_users"):
        pd.testing.assert_frame_equal(streamed.table(name), plain.table(name), check_dtype=False)


@pytest.mark.parametrize(("users", "hours"), [(3, 50), (10, 2000)])
def test_one_pass_is_right_for_busy_users_in_another_zone(users, hours, request):
    log = random_log(users, users=users, events=1500, hours=hours).sort_values("time")
    log["time"] = log["time"].dt.tz_localize("UTC")
    steps = [{"funnel": {"steps": STEPS, "within": "20h", "period": "day"}}]
    spec = {"data": {"timezone": "America/New_York"}, "transforms": steps, "mark": "funnel"}
    plain = wakeline.compile(spec, log)
    request.getfixturevalue("streaming")
    streamed = wakeline.compile(spec, log)
    for name in ("funnel", "funnel_periods", "funnel_users"):
        pd.testing.assert_frame_equal(streamed.table(name), plain.table(name), check_dtype=False)


def test_a_period_counts_the_chains_that_start_in_it():
    log = random_log(6, users=40, events=400, hours=100)
    expected = {}
    for user, own in log.groupby("user"):
        for entry in own[own["page"] == "a"]["time"]:
            now, step = entry, 1
            for page in STEPS[1:]:
                now = own["time"][(own["page"] == page) & (own["time"] >= now)].min()
                step += now <= entry + pd.Timedelta("12h")
            key = (str(entry.date()), user)
            expected[key] = max(step, expected.get(key, 0))
    table = funnel(log, within="12h", period="day").table("funnel_periods")
    for row in table.itertuples():
        assert row.users == sum(
            day == row.period and n >= row.step for (day, _), n in expected.items()
        )
    assert table["users"].sum() == sum(expected.values())


def test_times_are_those_of_the_quickest_chain_to_finish_first():
    log = rows((1, 0, "a"), (1, 4, "a"), (1, 5, "b"), (1, 9, "b"), (2, 0, "a"), (2, 3, "b"))
    table = funnel(log, steps=["a", "b"]).table("funnel")
    assert table["median_seconds"].isna().tolist() == [True, False]
    assert table["median_seconds"][1] == 2 * 3600


def test_strict_order_and_unless_end_a_chain():
    log = rows(
        *((1, 0, "a"), (1, 1, "b"), (1, 2, "c")),
        *((2, 0, "a"), (2, 1, "x"), (2, 2, "b"), (2, 3, "c")),
        *((3, 0, "a"), (3, 1, "x"), (3, 2, "a"), (3, 3, "b"), (3, 4, "d"), (3, 5, "c")),
        *((4, 0, "x"), (4, 0, "a"), (4, 1, "b"), (4, 2, "x"), (4, 2, "c")),
    )
    steps = ["a", "b", "c"]
    assert furthest(funnel(log, steps=steps, order="strict")) == {1: 3, 2: 1, 3: 2, 4: 3}
    assert furthest(funnel(log, steps=steps, unless="x")) == {1: 3, 2: 1, 3: 3, 4: 3}


def test_an_entry_whose_window_is_open_is_no_failure():
    log = rows((1, 0, "a"), (2, 0, "a"), (2, 1, "b"), (3, 99, "a"), (4, 100, "a"), (4, 100, "b"))
    chart = funnel(log, steps=["a", "b"], within="2h", period="day")
    assert chart.table("funnel")[["users", "open"]].to_numpy().tolist() == [[4, 1], [2, 0]]
    assert chart.table("funnel_users")["open"].tolist() == [False, False, True, False]
    assert chart.table("funnel_periods")["complete"].tolist() == [True, True, True, False]


def test_a_user_stays_in_the_group_of_their_first_entry():
    log = rows((1, 0, "a"), (1, 5, "a"), (1, 6, "b"), (2, 0, "a"), (3, 0, "a"))
    chart = funnel(log.assign(via=["ad", "mail", "mail", "mail", None]), steps=["a", "b"], by="via")
    users = chart.table("funnel").set_index(["group", "step"])["users"].unstack()
    assert users.T.to_dict("list") == {"(none)": [1, 0], "ad": [1, 1], "mail": [1, 0]}


def test_a_window_chooses_the_entries_and_lets_them_finish():
    log = rows((1, 0, "a"), (1, 30, "b"), (2, 47, "a"), (2, 50, "b"), (3, 49, "a"))
    chart = compiled(log, "funnel", {"steps": ["a", "b"]}, window="2024-01-02")
    assert furthest(chart) == {2: 2}


@pytest.mark.parametrize(
    ("options", "warns"),
    [
        ({"by": "arm"}, True),
        ({"by": "arm", "split": {"left": 2, "right": 1}}, False),
        ({"by": "side"}, False),
        ({"by": "side", "split": "equal"}, True),
    ],
)
def test_uneven_arms_get_a_warning(options, warns):
    log = random_log(7)
    chart = funnel(log.assign(arm=log["side"]), **options)
    assert any("too uneven" in warning for warning in chart.warnings) == warns
    assert ("fair trial" in str(chart.to_vega())) == warns


@pytest.mark.parametrize("step", ["chekout", "page = 'Checkout'"])
def test_a_step_that_matches_nothing_lists_the_nearest_values(step):
    log = rows((1, 0, "view"), (1, 1, "checkout"), (1, 2, "buy"))
    with pytest.raises(
        wakeline.WakelineError, match="nearest values of 'page' are 'checkout'"
    ) as error:
        funnel(log, steps=["view", step])
    assert error.value.faults[0].at[-2:] == ("steps", 1)


def test_early_entries_do_not_seem_better_for_having_had_longer():
    rng = np.random.default_rng(0)
    user, hour = rng.integers(0, 4_000, 40_000), rng.integers(0, 24 * 140, 40_000)
    buys = rng.random(len(user)) < 0.1
    log = rows(
        *zip(user, hour, "a" * len(user), strict=True),
        *zip(user[buys], hour[buys] + 1, "b" * buys.sum(), strict=True),
    )
    assert "unusual" not in funnel(log, steps=["a", "b"]).findings["kind"].tolist()


def test_pages_that_look_like_code_stay_text():
    pages = ["/search?q=1", "Sign in", "it's'); --", "x=1"]
    log = rows(*((1, hour, page) for hour, page in enumerate(pages)))
    assert funnel(log, steps=pages).table("funnel")["users"].tolist() == [1] * 4


@pytest.mark.parametrize(
    ("options", "message"),
    [({"steps": ["a"] * 11}, "at most 10"), ({"by": "user"}, "the limit is 100")],
)
def test_the_limits_are_stated(options, message):
    with pytest.raises(wakeline.WakelineError, match=message):
        funnel(random_log(0), **options)
