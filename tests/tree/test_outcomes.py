"""Outcomes, whole paths, durations, tied steps and step rates: planted, and in real files."""

import random

import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.support import assert_sound, shared
from tests.tree.conftest import WALK, line, rows, run
from tests.tree.test_transforms import views
from wakeline.transforms.web.forest import Forest

PATHS = {"transforms": WALK, "mark": {"type": "tree", "method": "paths"}}
SHOP = ["/", "/product", "/cart", "/pay", "/thanks"]


def headlines(chart):
    return " ".join(chart.findings["text"][:3])


def process(path, **keys):
    spec = {"extends": "ways-in", "params": {"gap": "3650d"}, **keys}
    return wakeline.compile({**spec, "data": str(shared(f"data/as-found/{path}"))})


def shop(last_step):
    """3,000 sessions over eight weeks. `last_step(day, device)` is the chance of paying."""
    rng, found = random.Random(1), []
    for user in range(3000):
        day, device = rng.random() * 56, rng.choice(["android", "iphone", "desktop"])
        chances = [1, 0.85, 0.85, 0.9, last_step(day, device)]
        for step, (page, chance) in enumerate(zip(SHOP, chances, strict=True)):
            if rng.random() > chance:
                break
            time = pd.Timestamp("2023-01-02") + pd.Timedelta(days=day, seconds=40 * step)
            found.append((user, time.floor("s"), page, device))
    return pd.DataFrame(found, columns=["user", "time", "page", "device"])


@pytest.mark.full
def test_a_step_that_breaks_comes_first_and_an_outcome_is_no_loss(open_chart):
    log = shop(lambda day, _: 0.9 if day < 42 else 0.05)
    chart = wakeline.compile(PATHS, log)
    first, said = chart.findings.iloc[0], " ".join(chart.findings["text"])
    assert (first["pattern"], first["subject"]) == ("shift", "/pay › /thanks")
    assert first["period"] == "2023-02-13"
    assert [first["before"], first["after"]] == pytest.approx([0.9, 0.05], abs=0.025)
    bought = (log["page"] == "/thanks").sum() / 3000
    assert f"{bought:.0%} of 3,000 sessions reach /thanks (after a median of 2.7 minutes)" in said
    assert "loses most is /pay" in said
    assert_sound(chart)
    page = open_chart(chart)
    before, after = page.items("strip_0_levels")
    assert before["y"] < after["y"] and before["x2"] == after["x"]
    assert page.overlapping_text() == page.clipped_text() == []


def test_a_change_is_traced_to_its_device():
    log = shop(lambda day, device: 0.1 if day >= 35 and device == "android" else 0.9)
    chart = wakeline.compile({**PATHS, "drivers": ["device"]}, log)
    driver = chart.table("drivers").iloc[0]
    assert (driver["rank"], driver["value"], driver["effect"]) == (1, "android", "rate")


def test_steady_steps_are_no_news():
    chart = wakeline.compile(PATHS, shop(lambda *_: 0.9))
    assert "unusual" not in set(chart.findings["kind"])


def test_reach_and_rates_equal_a_plain_count():
    log = shop(lambda *_: 0.6)
    log = pd.concat(
        [
            log,
            log[log["page"] == "/product"].assign(time=lambda f: f["time"] + pd.Timedelta("9min")),
        ]
    )
    forest = Forest.of(run(log, WALK, {"method": "paths"}))
    start = log.groupby("user")["time"].transform("min")
    firsts = log.assign(seconds=(log["time"] - start).dt.total_seconds()).groupby(["page", "user"])
    expected = firsts["seconds"].min().groupby("page").agg(["size", "median"])
    found = forest.reach.set_index(np.array(forest.names)[forest.reach["page"]]).sort_index()
    assert found[["sessions", "seconds"]].to_numpy().tolist() == expected.to_numpy().tolist()
    step = forest.info.timeline.steps.index(tuple(map(forest.names.index, ("/pay", "/thanks"))))
    by_day = pd.crosstab(start.dt.date.to_numpy(), log["page"].to_numpy())
    assert forest.step_rates[f"reached_{step}"].tolist() == by_day["/pay"].tolist()
    assert forest.step_rates[f"took_{step}"].tolist() == by_day["/thanks"].tolist()


def test_a_page_at_which_many_give_up_is_no_outcome():
    log = views(*["Open Browse Paywall"] * 70, *["Open Browse Paywall Buy"] * 30)
    forest = Forest.of(run(log.drop(columns="referrer"), WALK, {"method": "paths"}))
    assert [forest.names[page] for page in forest.outcomes] == ["Buy"]


def test_the_last_of_two_steps_is_no_loss():
    chart = wakeline.compile(PATHS, views(*["/view /buy"] * 85, *["/view"] * 15))
    assert "85% of 100 sessions reach /buy" in headlines(chart)
    assert "loses most is /view" in " ".join(chart.findings["text"])


def clinic(shuffled=True):
    rng, found = random.Random(2), []
    for case in range(100):
        tests = rng.sample(["Scan", "Swab", "Weigh"], 3) if shuffled else ["Weigh", "Scan", "Swab"]
        steps = [("Arrive", 0), ("Greet", 0.1), *((test, 0.3) for test in tests), ("Dose", 1)]
        steps += [("Ward", 5), ("Home", 72), *[("Come back", 400)] * (case < 28)]
        start = pd.Timestamp("2024-01-01") + pd.Timedelta(hours=case)
        found += [(case, start + pd.Timedelta(hours=hours), step) for step, hours in steps]
    return pd.DataFrame(found, columns=["user", "time", "page"])


CASES = [{"sessionize": "3650d"}, "paths"]


def test_steps_at_one_time_are_one_step_and_the_tree_runs_to_its_outcome(open_chart):
    chart = wakeline.compile({**PATHS, "transforms": CASES}, clinic())
    route = ["Arrive", "Greet", "Scan + Swab + Weigh", "Dose", "Ward", "Home", "Come back"]
    assert chart.table("tree")["page"].tolist() == route
    assert chart.table("tree")["sessions"].tolist() == [100] * 6 + [28]
    assert "All 100 sessions reach Home (after a median of 3 days) and 28% reach" in headlines(
        chart
    )
    assert f"for 72% of sessions, is {' › '.join(route[:-1])}." in headlines(chart)
    assert set(chart.table("pages")["page"]) >= {"Scan", "Swab", "Weigh"}
    assert [item["text"] for item in open_chart(chart).items("paths_labels")] == route


@pytest.mark.parametrize(
    ("log", "mark", "branches"),
    [(clinic(shuffled=False), {}, 1), (clinic(), {"merge-ties": False}, 3)],
)
def test_ties_keep_the_order_of_their_rows_where_that_is_steady_or_asked_for(log, mark, branches):
    tree = run(log, CASES, {"method": "paths", **mark}).tables["tree"].frame()
    assert len(tree[tree["depth"] == 2]) == branches
    assert not tree["page"].str.contains("+", regex=False).any()


def test_a_few_private_addresses_are_not_visitors():
    def caveats(address):
        log = views(*["/ /a"] * 60).drop(columns="referrer")
        number = log["user"].str[1:].astype(int)
        log = log.assign(user=number.map(address), time=log["time"] + number * pd.Timedelta("3h"))
        return wakeline.compile(PATHS, log).findings["text"][0]

    assert "come from 6 private addresses, as behind a proxy" in caveats(
        lambda n: f"10.0.0.{n % 6}"
    )
    assert "private" not in caveats(lambda n: f"10.0.0.{n}")


def test_a_request_that_refers_to_itself_is_still_in_the_background(log):
    visits = [line("/", 60 * n, f"198.51.100.{n}") for n in range(20)]
    attacks = [line("/xmlrpc.php", n, f"203.0.113.{n}", method="POST") for n in range(30)]
    attacks.append(line("/xmlrpc.php?rsd", 99, "203.0.113.99", "https://a.org/xmlrpc.php?rsd"))
    data = run(
        log(*visits, *attacks), [{"clean-log": {"site": "a.org", "background": True}}, *WALK]
    )
    assert rows(data, "pages", "page", "entries") == [("/", 20)]


def test_excluded_pages_are_not_called_images(log):
    lines = [line(page, n) for n, page in enumerate(["/", "/a.png", *["/private"] * 8])]
    steps = [{"clean-log": {"exclude": "/private"}}, *WALK]
    chart = wakeline.compile({**PATHS, "transforms": steps, "data": log(*lines)})
    removed = chart.table("cleaning").set_index("rule")["removed"]
    assert (removed["assets"], removed["excluded"]) == (1, 8)
    assert "mainly addresses that the author excluded (80%)" in " ".join(chart.findings["text"])


@pytest.mark.parametrize("folder", ["", "/blog"])
def test_folding_keeps_a_blogs_main_articles_and_its_missing_page_apart(log, folder):
    pages = [f"{folder}/post-about-{n}" for n in range(40) for _ in range(8 if n < 3 else 3)]
    lines = [line(page, n, f"192.0.2.{n}") for n, page in enumerate(["/", *pages])]
    lines += [line(f"{folder}/lost-page", 5, "192.0.2.0", "https://a.org/", status=404)]
    data = run(log(*lines), [{"clean-log": {"site": "a.org", "fold-ids": True}}, *WALK])
    states = dict(rows(data, "pages", "page", "state"))
    assert set(states) >= {f"{folder}/post-about-{n}" for n in range(3)}
    assert [page for page, state in states.items() if state == "broken"] == [f"{folder}/lost-page"]
    assert (f"{folder}/:slug" in states) == bool(folder)


@pytest.mark.full
def test_sepsis(open_chart):
    fields = {"user": "Case ID", "time": "Complete Timestamp", "page": "Activity"}
    chart = process("sepsis.csv.gz", fields=fields)
    assert "64% of 1,050 sessions reach Release A" in headlines(chart)
    assert "28% reach Return ER" in headlines(chart)
    assert "10% of sessions pass through Admission IC" in headlines(chart)
    page = open_chart(chart)
    (care,) = page.items("reach", name="Admission IC")
    assert (care.datum["sessions"], care.datum["cell_2"]) == (110, "10%")
    assert "CRP + LacticAcid + Leucocytes" in page.texts()
    assert any("at the same time have no order" in text for text in page.texts())
    assert page.overlapping_text() == page.clipped_text() == []


def test_one_bad_day_comes_before_the_main_path():
    chart = wakeline.compile(PATHS, shop(lambda day, _: 0.3 if int(day) == 30 else 0.9))
    assert chart.findings.iloc[0][["pattern", "subject"]].tolist() == ["spike", "/pay › /thanks"]


@pytest.mark.full
def test_helpdesk():
    chart = process("helpdesk.xes.gz")
    assert "of 4,580 sessions reach Closed (after a median of 40 days)" in headlines(chart)
    path = "Assign seriousness › Take in charge ticket › Resolve ticket › Closed"
    assert f"for 60% of sessions, is {path}." in headlines(chart)
    tree = chart.table("tree").set_index("path")
    assert tree.loc[path.replace("›", ">"), "sessions"] == 2771


@pytest.mark.full
def test_course_events():
    fields = {"time": "timecreated", "page": "Action"}
    chart = process("course-events.csv.gz", fields=fields, params={})
    fall = chart.findings[:3].query("measure == 'volume'").iloc[0]
    assert "2019-10-12" <= fall["period"] <= "2019-10-21"
    assert fall["after"] < 0.55 * fall["before"]
    assert "of the earlier users were still active" in fall["text"]
