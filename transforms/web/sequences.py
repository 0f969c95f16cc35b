"""The paths that sessions really took: their prefix tree, and who took a tree's whole paths."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from wakeline.grammar.errors import WakelineError
from wakeline.sources.sql import Sql, alias, col, sql
from wakeline.transforms.arrays import Flags, Integers
from wakeline.transforms.dataset import Run
from wakeline.transforms.privacy.counting import is_enough, small_groups
from wakeline.transforms.web.graph import NONE, Hierarchy
from wakeline.transforms.web.sources import SOURCES
from wakeline.transforms.web.visits import Visits

# Nodes that are not pages. They are numbered on from the site's last page.
VIRTUAL_PAGES = ("outside", *SOURCES, "other")
OUTSIDE, FIRST_SOURCE, OTHER = 0, 1, len(VIRTUAL_PAGES) - 1
MAX_SEQUENCES = 5_000_000
MAX_BRANCHES = 100_000
_MAX_PATH_LENGTH = 12  # pages; a longer path would not fit in a sentence
MAX_DEPTH = 100  # levels of a tree in which whole paths are counted; each is a query

Anchor = Literal["start", "after", "before"]
"""Sessions from their first page; or from their first view of a page, onwards or backwards."""


def sequences(
    visits: Visits, anchor: Anchor, page: int | None, steps: int, sources: bool
) -> tuple[Integers, Integers, Integers]:
    """The different runs of up to `steps` pages, padded with NONE, and the sessions that took each.

    A last column says whether the session goes on. With `sources`, a first one has the source.
    Where users are counted, a run comes once for each, and the third array numbers them (or is -1).
    """
    runs = _runs(visits, anchor, page, steps)
    keys = [col(f"p{n}") for n in range(steps + 1)]
    if sources:
        query = "select r.*, a.origin from $runs as r join $arrivals as a on a.visit = r.visit"
        runs, keys = sql(query, runs=runs, arrivals=visits.arrivals), [col("origin"), *keys]
    who = [col("who")] * visits.run.counts_users
    rows = visits.query(
        "select $keys, count(*) as sessions from $runs where $wanted group by $keys limit $most",
        keys=[*keys, *who],
        runs=visits.with_users(runs),
        wanted=True if page is None else sql("p0 = $page", page=page),
        most=MAX_SEQUENCES + 1,
    )
    users = pd.factorize(rows.pop("who"))[0] if who else np.zeros(len(rows), np.int64)
    found = rows.to_numpy(np.int64, copy=True)
    if len(found) > MAX_SEQUENCES:
        message = f"sessions take more than {MAX_SEQUENCES:,} different paths. Lower `steps`."
        raise WakelineError(message, at=("steps",))
    if sources:
        found[:, 0] += visits.size + FIRST_SOURCE
    return found[:, :-1], found[:, -1], users


def commonest_path(visits: Visits) -> tuple[list[int], int]:
    """The commonest whole path of 2 to `_MAX_PATH_LENGTH` pages, and the sessions that took it."""
    found = visits.query(
        """select $keys, count(*) as sessions from $runs where p1 <> $none and $beyond = $none
           group by $keys having $enough order by sessions desc, $keys limit 1""",
        keys=[col(f"p{n}") for n in range(_MAX_PATH_LENGTH)],
        beyond=col(f"p{_MAX_PATH_LENGTH}"),
        runs=visits.with_users(_runs(visits, "start", None, _MAX_PATH_LENGTH)),
        none=NONE,
    )
    if found.empty:
        return [], 0
    *pages, sessions = found.to_numpy(np.int64)[0].tolist()
    return [page for page in pages if page != NONE], sessions


def _runs(visits: Visits, anchor: Anchor, page: int | None, steps: int) -> Sql:
    """A row for each session: its pages as `p0` and on, and in the last whether it goes on."""
    first = "1" if anchor == "start" else "min(case when page = $page then turn end) over whole"
    step = f"{first} - turn" if anchor == "before" else f"turn - {first}"
    placed = sql(
        f"""select visit, page, {step} as step
            from (select visit, page,
                         row_number() over (partition by visit order by position) as turn
                  from $steps where position % 2 = 0) as seen
            window whole as (partition by visit)""",
        steps=visits.steps,
        page=page,
    )
    pick = "coalesce(max(case when step = $n then $what end), $none)"
    columns: list[Sql] = [
        alias(sql(pick, n=n, what=col("page") if n < steps else 0, none=NONE), f"p{n}")
        for n in range(steps + 1)
    ]
    query = "select visit, $columns from $placed where step between 0 and $last group by visit"
    return sql(query, columns=columns, placed=placed, last=steps)


def prefix_tree(
    runs: Integers,
    counts: Integers,
    users: Integers,
    named: Flags,
    other: int,
    min_sessions: int,
    run: Run,
) -> pd.DataFrame:
    """A row for each prefix of `runs`, which share their first column. Parents come first.

    Pages that are not `named`, and branches of fewer than `min_sessions`, join an `other` that
    has no children. `ended` are the sessions that go no further, and `folded` the pages in a row.
    A branch of too few `users` joins it too, and an `other` of too few has no row. A row is
    `exposed` if its sessions, less those that end and those of its children, are of too few.
    """

    def too_few(groups: Integers, among: Flags | slice = slice(None)) -> Flags:
        return small_groups(run, groups[among], users[among], groups.max() + 1)

    remainders = []  # each run that a row counts and none of its parts does: the row and the user
    levels, made, size = [], 0, len(named)
    above = np.full(len(runs), NONE)
    for depth in range(runs.shape[1] - 1):
        pages = runs[:, depth]
        exact, place = np.unique(above * size + pages, return_inverse=True)
        rare = (np.bincount(place, counts) < min_sessions) | ~named[exact % size] | too_few(place)
        rare &= depth > 0
        keys, joined = np.unique(
            np.where(rare, exact // size * size + other, exact), return_inverse=True
        )
        node, goes_on = joined[place], runs[:, depth + 1] != NONE
        hidden, few_end = too_few(node), too_few(node, ~goes_on)
        onward = goes_on & ~rare[place]
        unlisted = np.where(goes_on, ~onward | (depth == runs.shape[1] - 2), few_end[node])
        lost = hidden[node] | unlisted
        remainders.append((np.where(hidden[node], above, node + made)[lost], users[lost]))
        level = {
            "up": keys // size,
            "page": keys % size,
            "depth": depth,
            "sessions": np.bincount(node, counts),
            "ended": np.bincount(node, counts * ~goes_on) * ~few_end,
            "hidden": hidden,
            "folded": np.bincount(joined),
        }
        levels.append(pd.DataFrame(level))
        runs, counts, above = runs[onward], counts[onward], node[onward] + made
        users, made = users[onward], made + len(keys)
        if not len(runs):
            break
    rows = pd.concat(levels, ignore_index=True).astype(np.int64)
    kept = (rows.pop("hidden") == 0).to_numpy()
    if not kept[0]:
        return rows[:0]
    row, user = np.concatenate(remainders, axis=1)
    rows["exposed"] = small_groups(run, row, user, len(rows)) & rows.index.isin(row)
    numbers = np.append(kept.cumsum() - 1, NONE)
    return rows.assign(up=numbers[rows["up"]])[kept].reset_index(drop=True)


class Start(NamedTuple):
    """A tree, and whether only the paths that start at its root count."""

    tree: Hierarchy
    landing: bool


def whole_paths(visits: Visits, starts: Sequence[Start]) -> list[Integers]:
    """For each tree and page, the sessions that followed every link from the root to it in turn.

    A detour that the back button undid does not break a path. Below `MAX_DEPTH`, it is NONE,
    as is a count that is suppressed.
    """
    engine, size = visits.engine, visits.size
    edges = pd.concat(
        pd.DataFrame({"tree": n, "source": tree.parent[pages], "page": pages})
        for n, (tree, _) in enumerate(starts)
        for pages in [np.flatnonzero(tree.reached)]
    )
    names = {
        "steps": visits.steps,
        "edges": engine.load("tree_edges", edges.reset_index(drop=True)),
    }
    if starts[0].tree.root >= size:
        first = """select e.tree, a.visit, 2 as position, a.page from $arrivals as a
                   join $edges as e on e.page = a.page
                   where e.source = $outside or e.source = $outside + $first + a.origin"""
        more = {"arrivals": visits.arrivals, "outside": size + OUTSIDE, "first": FIRST_SOURCE}
        query = sql(first, **names, **more)
    else:
        first = """select e.tree, s.visit, s.position, s.page
                   from $steps as s join $edges as e on e.page = s.page and e.source < 0
                   where s.landing = s.page or e.tree not in ($landing)"""
        query = sql(first, **names, landing=[NONE, *(n for n, s in enumerate(starts) if s.landing)])
    onward = """select r.tree, s.visit, s.position, s.page
                from $reached as r join $steps as s on s.visit = r.visit and s.parent = r.position
                join $edges as e on e.tree = r.tree and e.source = r.page and e.page = s.page"""
    tally = """select tree, page, count(distinct visit) as sessions from $reached
               group by tree, page having $enough"""
    counts = np.full(
        (len(starts), starts[0].tree.graph.size), 0 if is_enough(visits.run, 0) else NONE
    )
    for _ in range(min(MAX_DEPTH, max(int(start.tree.depth.max()) for start in starts)) + 1):
        reached = engine.store("reached", query)
        found = visits.query(tally, reached=visits.with_users(reached)).to_numpy(np.int64)
        if not len(found):
            break
        counts[found[:, 0], found[:, 1]] = found[:, 2]
        query = sql(onward, reached=reached, **names)
    else:
        counts[np.array([start.tree.depth > MAX_DEPTH for start in starts])] = NONE
    return list(counts)
