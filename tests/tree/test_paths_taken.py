"""`method: paths`, `entrances`, `sessions` and `window`, against plain counts."""

import random
from collections import Counter
from itertools import groupby

import pandas as pd
import pytest

from tests.tree.conftest import WALK, rows, run
from tests.tree.test_transforms import links, views
from wakeline import WakelineError
from wakeline.transforms.web.sources import SOURCES, source_of

RANDOM = random.Random(3)
WALKS = [RANDOM.choices("/abcd", [5, 4, 3, 2, 1], k=RANDOM.randint(1, 9)) for _ in range(300)]
TAKEN = [[page for page, _ in groupby(walk)] for walk in WALKS]
LOG = views(*map(" ".join, WALKS)).drop(columns="referrer")


def plain(runs, most):
    reached = Counter(tuple(run[:n]) for run in runs for n in range(1, min(len(run), most) + 1))
    ended = Counter(map(tuple, runs))
    return {path: (count, ended[path]) for path, count in reached.items()}


def counted(data, way=1):
    found = rows(data, "tree", "path", "sessions", "ended")
    return {tuple(path.split(" > ")[::way]): (sessions, ended) for path, sessions, ended in found}


@pytest.mark.full
@pytest.mark.parametrize(
    ("mark", "runs", "most"),
    [
        ({}, [["(outside)", *run] for run in TAKEN], 6),
        ({"root": "a"}, [run for run in TAKEN if run[0] == "a"], 5),
        ({"root": "b", "over": "links"}, [run[run.index("b") :] for run in TAKEN if "b" in run], 5),
        ({"goal": "d"}, [run[run.index("d") :: -1] for run in TAKEN if "d" in run], 5),
    ],
)
def test_the_paths_taken_equal_a_plain_count(mark, runs, most):
    data = run(LOG, WALK, {"method": "paths", "steps": 5, **mark})
    assert counted(data, -1 if "goal" in mark else 1) == plain(runs, most)


def test_rare_branches_fold_and_nobody_is_lost():
    data = run(LOG, WALK, {"method": "paths", "min-sessions": 10, "steps": 9})
    tree = data.tables["tree"].frame()
    named = tree[tree["page"] != "(other)"]
    assert len(named) < len(tree)
    assert set(named["path"]) == {
        " > ".join(path)
        for path, (count, _) in plain([["(outside)", *run] for run in TAKEN], 10).items()
        if count >= 10
    }
    onward = named["node"].map(tree.groupby("parent_node")["sessions"].sum()).fillna(0)
    assert (onward + named["ended"] == named["sessions"]).all()


@pytest.mark.full
@pytest.mark.parametrize("method", ["usage", "structure"])
def test_sessions_took_the_whole_path(method):
    walks = [*TAKEN, *[list("/dxy")] * 2, *[list("xyz")] * 9]
    data = run(views(*map(" ".join, walks)), WALK, {"method": method, "over": "links"})
    parents = dict(rows(data, "tree", "page", "parent"))
    for page, sessions in rows(data, "tree", "page", "sessions"):
        path = page
        while parents[path[0]]:
            path = parents[path[0]] + path
        assert sessions == sum(path in "".join(walk) for walk in walks)
    assert rows(data, "tree", "page", "clicks", "sessions")[-1] == ("z", 9, 0)


def test_the_back_button_does_not_break_a_path_and_a_session_counts_once():
    data = run(views("/ a</ x<a b<a", "/ a</ /<a a</", "a b<a"), WALK, {})
    assert dict(rows(data, "tree", "page", "sessions")) == {"/": 2, "a": 2, "x": 1, "b": 1}


@pytest.mark.parametrize("method", ["paths", "usage"])
def test_entrances_are_sources_and_then_landing_pages(method):
    sessions = ["a<https://www.google.de/x b<a"] * 3 + ["c<https://t.co/1", "d<http://x.org", "/"]
    data = run(views(*sessions), WALK, {"method": method, "entrances": True})
    assert set(rows(data, "tree", "parent", "page", "sessions")) == {
        (None, "(outside)", 6),
        *[("(outside)", "(search)", 3), ("(search)", "a", 3), ("a", "b", 3)],
        *[("(outside)", "(social)", 1), ("(social)", "c", 1)],
        *[("(outside)", "(other sites)", 1), ("(other sites)", "d", 1)],
        *[("(outside)", "(direct)", 1), ("(direct)", "/", 1)],
    }


@pytest.mark.parametrize(
    ("referrer", "source"),
    [
        ("https://www.google.co.uk", "search"),
        ("https://uk.search.yahoo.com", "search"),
        ("android-app://com.google.android.googlequicksearchbox", "search"),
        ("bing", "search"),
        ("https://mail.google.com", "other sites"),
        ("https://notgoogle.com", "other sites"),
        ("https://l.facebook.com", "social"),
        ("-", "direct"),
        ("/gone", "own site"),
    ],
)
def test_sources(referrer, source):
    assert SOURCES[source_of(referrer)] == source


@pytest.mark.parametrize(("elsewhere", "outside"), [(1, False), (4, True)])
def test_auto_starts_outside_where_few_start_at_the_root(elsewhere, outside):
    data = run(views(*["/ a"] * 4, *["a"] * elsewhere), WALK, {"entrances": "auto"})
    assert data.report.choices["mark.entrances"][0] is outside
    assert rows(data, "tree", "page")[0] == ("(outside)" if outside else "/",)


@pytest.mark.parametrize("method", ["paths", "usage"])
def test_a_window_holds_the_sessions_that_start_in_it_whole(method):
    log = views("/ a", "/ b c", "/ d")
    starts = {"u0": "-1min", "u1": "86390s", "u2": "1D"}
    log["time"] += pd.to_timedelta(log["user"].map(starts))
    data = run(log, WALK, {"method": method, "window": "2024-03-05"})
    assert rows(data, "tree", "page", "sessions") == [("/", 1), ("b", 1), ("c", 1)]
    assert data.tables["pages"].count() == 5
    with pytest.raises(WakelineError, match=r"nothing is in the window.*2024-03-04 to 2024-03-06"):
        run(log, WALK, {"window": 2020})


def test_a_cell_is_a_session_or_as_many_as_its_count():
    cells = pd.DataFrame({"page": ["a;b;c", "a;a;b", "b", "c"], "count": [3, 2, 1, 0]})
    steps, mark = [{"unnest": "page"}, "clean-log", "paths"], {"method": "paths", "entrances": True}
    runs = [["(outside)", *walk] for walk in ["abc"] * 3 + ["ab"] * 2 + ["b"]]
    data = run(cells, steps, mark)
    assert counted(data) == plain(runs, 9)
    assert data.tables["pages"].frame()["time_on_page"].isna().all()
    assert data.tables["paths"].frame()["session"].nunique() == 6
    assert rows(run(cells[["page"]], steps, mark), "tree", "sessions")[0] == (4,)


@pytest.mark.parametrize(
    ("frame", "transforms", "mark", "message"),
    [
        (links("/,a,1"), [], {"method": "paths"}, "needs sessions"),
        (links("/,a,1"), [], {"entrances": True}, "Remove `entrances`"),
        (links("/,a,1"), [], {"window": 2024}, "Remove `window`"),
        (LOG, WALK, {"goal": "a", "root": "b"}, "Keep one"),
        (LOG, WALK, {"goal": "a", "method": "usage"}, "only `paths`"),
        (LOG, WALK, {"goal": "nowhere"}, "mark.goal.*no page 'nowhere'"),
        (LOG[["user", "page"]], ["paths"], {}, "needs a time"),
        (
            LOG[["page"]].assign(count=0.5),
            [{"unnest": {"column": "page", "by": ";"}}, "paths"],
            {},
            "whole",
        ),
    ],
)
def test_refusals(frame, transforms, mark, message):
    with pytest.raises(WakelineError, match=message):
        run(frame, transforms, mark)
