"""Steps that share a time, and so have no order."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from wakeline.sources.sql import cols, sql
from wakeline.transforms.web.paths import follow_links
from wakeline.transforms.web.site import MAX_LINKS, Site, fetch
from wakeline.transforms.web.visits import ViewsInfo, Visits

JOINER = " + "
_MIN_SHARE = 0.05  # of the moves; fewer ties change no branch that is drawn
_MAX_SHARE = 0.6  # with more, the times are too coarse, and the rows' order is all there is
_MIN_DISAGREEMENT = 0.1  # of the ties: those that the rows list in the rarer order


def tied_pairs(visits: Visits) -> pd.DataFrame:
    """The moves from a `source` page to a `target` that take no time, with their `ties`."""
    query = sql(
        """select source, target, count(*) as ties
           from (select page as source, stayed,
                        lead(page) over (partition by visit order by position) as target
                 from $views) as moves
           where stayed = 0 and source <> target group by source, target""",
        views=visits.views,
    )
    return fetch(visits.engine, query, MAX_LINKS, "links")


def are_unordered(pairs: pd.DataFrame, moves: int) -> bool:
    """Whether ties are common, and the rows list the same tied steps in different orders.

    That both orders occur is the test for concurrency in process mining (the alpha algorithm of
    van der Aalst, Weijters and Maruster, 2004).
    """
    ties = pairs["ties"].sum()
    back = pairs.rename(columns={"source": "target", "target": "source", "ties": "back"})
    rarer = pairs.merge(back)[["ties", "back"]].min(axis=1).sum() / 2
    common = ties > 0 and _MIN_SHARE * moves <= ties <= _MAX_SHARE * moves
    return bool(common and rarer >= _MIN_DISAGREEMENT * ties)


def are_too_coarse(pairs: pd.DataFrame, moves: int) -> bool:
    """Whether most moves take no time, as in a log that has only dates."""
    return bool(pairs["ties"].sum() > _MAX_SHARE * moves)


def merged(site: Site, visits: Visits) -> tuple[Site, Visits]:
    """With the pages that a session has at one time as one page, such as `CRP + Leucocytes`."""
    engine = visits.engine
    moments = sql(
        """select *, coalesce(sum(stayed) over (partition by visit order by position
                              rows between unbounded preceding and 1 preceding), 0) as elapsed
           from $views""",
        views=visits.views,
    )
    query = sql(
        """select $kept, name as page,
                  lag(name) over (partition by visit order by position) as before
           from (select m.*, n.name from $moments as m
                 join (select visit, elapsed,
                              array_to_string(list_sort(list(distinct page)), $joiner) as name
                       from $moments group by visit, elapsed) as n
                   on n.visit = m.visit and n.elapsed = m.elapsed) as named""",
        kept=cols(name for name in visits.views.types if name not in ("page", "before")),
        moments=engine.store("moments", moments),
        joiner=JOINER,
    )
    views = ViewsInfo.of(visits.views).on(engine.store("merged_views", query))
    origin = site.origin.model_copy(update={"focus": None})
    new, steps, numbers = follow_links(views, origin, more_pages=site.pages["page"])
    left_out = new.pages["page"].isin(site.pages["page"][~site.inside]).to_numpy()
    focus = None if site.origin.focus is None else new.names.index(site.names[site.origin.focus])
    together = replace(visits, views=views, steps=steps, numbers=numbers, size=len(new.pages))
    return new.narrowed(~left_out, focus), together
