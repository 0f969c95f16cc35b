import gzip
import random
from collections import Counter

import networkx as nx
import pandas as pd
import pytest
from crawlerdetect import CrawlerDetect

from tests.support import HOSTILE, shared
from tests.tree.conftest import WALK, line, rows, run
from wakeline import WakelineError
from wakeline.export.graphml import write_graphml
from wakeline.sources.synthetic import clicks
from wakeline.transforms.web.bots import is_known_bot
from wakeline.transforms.web.urls import Naming

SITE = "https://www.a.org"


def views(*sessions, **columns):
    """Each session is text such as `/ a<- b<a`: pages, each with any referrer after `<`."""
    found = [
        (
            f"u{user}",
            pd.Timestamp("2024-03-05") + pd.Timedelta(seconds=20 * step),
            page,
            source or None,
        )
        for user, session in enumerate(sessions)
        for step, (page, _, source) in enumerate(word.partition("<") for word in session.split())
    ]
    return pd.DataFrame(found, columns=["user", "time", "page", "referrer"]).assign(**columns)


def links(text):
    found = [word.split(",") for word in text.split()]
    return pd.DataFrame(found, columns=["source", "target", "clicks"]).astype({"clicks": int})


@pytest.mark.parametrize(
    ("url", "options", "name"),
    [
        ("https://A.org:8080", {}, "/"),
        ("/a//b/./c/../index.html?x=1#top", {}, "/a/b"),
        (r"/caf%C3%a9/\xc3\xa9%20x/", {}, "/café/é x"),
        ("/a%2fb%ff", {}, "/a%2Fb%FF"),
        ("/a;jsessionid=12", {}, "/a"),
        ("/A?utm=1&p=2&id=3", {"query": ("id", "p"), "lowercase": True}, "/a?id=3&p=2"),
        ("/item/12/", {"groups": (("/item/*", "/item"),)}, "/item"),
        ("/item/12/reviews", {"groups": (("/item/*", "/item"), ("/item/**", "/more"))}, "/more"),
        ("Check out", {}, "Check out"),
    ],
)
def test_a_page_has_one_name(url, options, name):
    assert Naming(**options).name(url) == name


def test_known_bots_are_those_of_crawlerdetect():
    with gzip.open(shared("data/semicomplete-access-log/access.log.gz"), "rt") as file:
        agents = {text.split('"')[5] for text in file}
    bots = set(filter(CrawlerDetect().is_crawler, agents))
    assert set(filter(is_known_bot, agents)) == bots
    assert 20 < len(bots) < len(agents) / 2


def test_each_rule_of_clean_log_reports_what_it_removed(log):
    lines = [
        line("/a/", referrer=f"{SITE}/index.html?x"),
        line("/b", referrer="https://other.org/a"),
        line("/c", status=404),
        line().replace("GET / HTTP/1.1", "-"),
        line("http://other.org/"),
        *(line(page) for page in ("/x.CSS?v=2", "/robots.txt", "/api/v1/x")),
        *(line(agent=agent) for agent in ("Googlebot/2.1", "Our Uptime Thing")),
        line(method="HEAD"),
        line("/a", status=301),
        *(line("/fast", 10 * n, "10.0.0.2") for n in range(51)),
        line("/later", 9000, "10.0.0.2"),
        *(line("/fifty", n, "10.0.0.3") for n in range(50)),
        *(line("/slow", 10 * n + n // 50, "10.0.0.4") for n in range(51)),
    ]
    options = {"site": "a.org", "agents": "our uptime", "exclude": "/api/**"}
    data = run(log(*lines), [{"clean-log": options}, *WALK])
    assert dict(rows(data, "cleaning", "rule", "removed")) == {
        "no page": 1,
        "other sites": 1,
        "assets": 2,
        "excluded": 1,
        "bots": 2,
        "methods": 1,
        "redirects": 1,
        "rapid sessions": 51,
    }
    assert Counter(rows(data, "events", "page", "referrer")) == {
        ("/a", "/"): 1,
        ("/b", "https://other.org"): 1,
        ("/c", None): 1,
        ("/later", None): 1,
        ("/fifty", None): 50,
        ("/slow", None): 51,
    }
    assert "kept 105 of 165 rows" in data.report.notes[0]
    lenient = run(
        log(*lines), [{"clean-log": {"site": "a.org", "rapid": False, "bots": False}}, *WALK]
    )
    assert lenient.events.count() == 105 + 51 + 2 + 1


def test_the_site_is_told_from_referrers_or_virtual_hosts(log):
    searched = [line("/a", referrer="https://search.example/")] * 5
    data = run(log(*searched, line("/b", referrer=f"{SITE}/a")), [{"clean-log": {}}, *WALK])
    assert rows(data, "links", "source", "target") == [("/a", "/b")]
    hosts = [f"{host} {line()}" for host in ("a.org:80", "www.a.org:443", "b.org:80")]
    data = run(log(*hosts), [{"clean-log": {}}, *WALK])
    assert data.events.count() == 2
    assert "takes the site to be a.org" in data.report.warnings[0]
    data = run(log(*searched, line(referrer=SITE)), [{"clean-log": "aa.org"}, *WALK])
    assert "Did you mean 'a.org'" in data.report.warnings[0]


def test_back_links_splits_and_cached_pages():
    data = run(views("h a<h a<h b<h x c<b d<x", "b<h a<h z", "h a b"), WALK)
    found = {}
    for session, path, page, move in rows(data, "paths", "session", "path", "page", "move"):
        found.setdefault((session, path), []).append(
            {"back": "←", "cached": "~"}.get(move, "") + page
        )
    assert {key: " ".join(pages) for key, pages in found.items()} == {
        ("u0#1", 1): "h a ←h b c",
        ("u0#1", 2): "x d",
        ("u1#1", 1): "~h b ←h a",
        ("u1#1", 2): "z",
        ("u2#1", 1): "h a ←h b",
    }
    assert rows(data, "links", "source", "target", "clicks", "after_back", "share")[1:3] == [
        ("h", "a", 3, 1, 0.5),
        ("h", "b", 3, 2, 0.5),
    ]


def plain_paths(sessions):
    """Clicks by landing page, source and target, one view at a time."""
    parsed = []
    for session in sessions:
        steps = [word.partition("<")[::2] for word in session.split()]
        steps = [step for n, step in enumerate(steps) if not n or step[0] != steps[n - 1][0]]
        parsed.append([(page, "" if source == page else source) for page, source in steps])
    known = {(source, page) for steps in parsed for page, source in steps}
    counts = Counter()
    for steps in parsed:
        seen = []
        for page, source in steps:
            earlier = [s for s in seen if (s[0] == source if source else (s[0], page) in known)]
            if earlier:
                source, landing = earlier[-1]
            elif source not in ("", "outside"):
                landing = source
            else:
                source, landing = None, page
            counts[landing, source, page] += source is not None
            seen.append((page, landing))
    return +counts


@pytest.mark.parametrize("seed", range(2))
def test_paths_equal_a_plain_walk_through_random_sessions(seed):
    rng, pages = random.Random(seed), [f"p{n}" for n in range(25)]
    sessions = []
    for _ in range(40):
        walk = rng.choices(pages, k=rng.randint(1, 30))
        sources = [
            rng.choice(
                ["", "outside", rng.choice(pages), *walk[max(n - 1, 0) : n] * 5, *walk[:n][:2]]
            )
            for n in range(len(walk))
        ]
        sessions.append(" ".join(map("<".join, zip(walk, sources, strict=True))))
    found = Counter()
    for _, path in run(views(*sessions), WALK).tables["paths"].frame().groupby(["session", "path"]):
        walk, moves = path["page"].tolist(), path["move"].tolist()
        found.update((walk[0], *walk[n - 1 : n + 1]) for n, m in enumerate(moves) if m == "link")
    assert found == plain_paths(sessions)


def test_without_referrers_each_page_links_to_the_next_unless_a_crawl_knows_better(tmp_path):
    frame = views("/ /a /b /c").drop(columns="referrer")
    pairs = [("/", "/a"), ("/a", "/b"), ("/b", "/c")]
    assert rows(run(frame, WALK), "links", "source", "target") == pairs
    ignored = run(views("/<ad /a<ad /b<ad /c<ad"), [WALK[0], {"paths": {"referrers": False}}])
    assert rows(ignored, "links", "source", "target") == pairs
    crawl = tmp_path / "links.csv"
    crawl.write_text("source,target,status\n/,/a/,200\n/index.html,/b,200\n/b,/gone,404\n")
    data = run(frame, [{"clean-log": {}}, WALK[0], {"paths": {"crawl": str(crawl)}}])
    assert rows(data, "links", "source", "target", "clicks", "after_back", "broken") == [
        ("/", "/a", 1, 0, False),
        ("/", "/b", 1, 1, False),
        ("/b", "/gone", 0, 0, True),
    ]
    assert rows(data, "pages", "page", "views", "state")[-1] == ("/gone", 0, "broken")


def test_a_clickstream_may_bring_its_own_sessions():
    data = run(views("a b c d", session=["1", "1", "2", None]), [{"paths": {}}])
    assert rows(data, "links", "source", "target") == [("a", "b")]
    assert "the session is empty in 1 row" in data.report.warnings[0]


def test_page_metrics_equal_pandas():
    frame = clicks.clickstream(400)
    metrics = {"Worst": {"max": "status"}, "found": {"mean": "status = 200"}}
    data = run(frame, [WALK[0], {"paths": {"metrics": metrics}}])
    frame = frame.sort_values(["user", "time"], kind="stable")
    gaps = frame.groupby("user")["time"].diff().dt.total_seconds()
    opens = ~(gaps <= 1800)
    closes = opens.shift(-1, fill_value=True)
    frame = frame.assign(opens=opens, closes=closes, stay=gaps.shift(-1).where(~closes))
    expected = frame.groupby("page").agg(
        views=("user", "size"),
        visitors=("user", "nunique"),
        entries=("opens", "sum"),
        exits=("closes", "sum"),
        time_on_page=("stay", "mean"),
        errors=("status", lambda codes: (codes >= 400).sum()),
        Worst=("status", "max"),
        found=("status", lambda codes: (codes == 200).mean()),
    )
    found = data.tables["pages"].frame().set_index("page")[expected.columns]
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, atol=1e-3)


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ({"top": 1}, "/ a b c"),
        ({"share": 0.75}, "/ a b c d"),
        ({"top": 2, "max-levels": 2}, "/ d e"),
        ({"max-nodes": 3}, "/ d e"),
        ({"top": 1, "by": "degree", "focus": "d"}, "/ d"),
    ],
)
def test_subgraph_joins_the_pages_of_interest_to_the_focus(options, kept):
    table = links("/,a,1 a,b,1 b,c,60 /,d,20 d,e,5 c,/,1 d,/,1 island,far,1000")
    data = run(table, [{"subgraph": options}], {})
    pages = set(kept.split())
    assert {page for (page,) in rows(data, "pages", "page")} == pages
    among = {
        (s, t) for s, t in zip(table["source"], table["target"], strict=True) if {s, t} <= pages
    }
    assert set(rows(data, "links", "source", "target")) == among
    assert {page for (page,) in rows(data, "tree", "page")} == pages


@pytest.mark.full
def test_usage_counts_the_paths_from_the_root_or_all_links():
    frame = views(*["/ a</ b<a"] * 2, "/ b</", "/ c</", *["c b<c"] * 9)

    def tree(**mark):
        return rows(run(frame, WALK, mark), "tree", "page", "parent", "depth", "clicks")

    assert tree() == [("/", None, 0, 0), ("a", "/", 1, 2), ("c", "/", 1, 1), ("b", "a", 2, 2)]
    assert tree(over="links")[-1] == ("b", "c", 2, 9)
    assert ("b", "/", 1, 1) in tree(method="structure")
    assert tree(root="a") == [("a", None, 0, 0), ("b", "a", 1, 2)]  # nobody starts there
    assert tree(root="b") == [("b", None, 0, 0)]
    maxima = rows(run(frame, WALK, {}), "local_maxima", "method", "kept", "total")
    assert maxima == [("structure", 2, 3), ("usage", 3, 3), ("usage", 3, 3)]


@pytest.mark.parametrize(
    ("frame", "transforms", "mark", "message"),
    [
        (links("/,about,1"), [], {"root": "abut"}, "no page 'abut'. Did you mean 'about'"),
        (links("/,a,-1"), [], {}, r"'clicks' is negative.*\(first: row 1\)"),
        (links("/,a,1"), [{"subgraph": {"by": "veiws"}}], {}, "no numeric metric 'veiws'"),
        (links("/,a,1 b,a,1"), [{"subgraph": {}}], {"root": "b"}, "left out the page 'b'"),
        (links("/,a,1"), [], {"subgraph": 5000}, "max-nodes.*2000"),
        (views("/ a"), [], {}, "Add `- paths"),
        (views("/ a"), [{"paths": {}}], {}, "Add `- sessionize"),
        (views("/ a"), [WALK[0], {"paths": {"metrics": {"views": {"sum": "1"}}}}], {}, "Rename"),
        (views("/ a"), [WALK[0], {"paths": {"metrics": {"m": {"sum": "page"}}}}], {}, "metrics.m"),
        (views("/a.png"), [{"clean-log": {}}, *WALK], {}, r"leaves none.*assets 1"),
    ],
)
def test_refusals(frame, transforms, mark, message):
    with pytest.raises(WakelineError, match=message):
        run(frame, transforms, mark)


def test_graphml_holds_the_graph_and_its_metrics(tmp_path):
    names = [*HOSTILE, "bell\x07"]
    table = pd.DataFrame({"source": "/", "target": names, "clicks": range(1, len(names) + 1)})
    write_graphml(run(table, mark={}), tmp_path / "site.graphml")
    graph = nx.read_graphml(tmp_path / "site.graphml")
    assert list(graph.successors("/")) == sorted([*HOSTILE, r"bell\x07"])
    assert graph.nodes["=cmd"]["clicks_in"] == graph.edges["/", "=cmd"]["weight"] == 17
    assert (graph.nodes["=cmd"]["depth"], graph.edges["/", "=cmd"]["in_tree"]) == (1, True)
    write_graphml(run(views("/ a</"), WALK), tmp_path / "site.graphml")
    graph = nx.read_graphml(tmp_path / "site.graphml")
    assert [page.get("time_on_page") for page in graph.nodes.values()] == [20, None]
