"""A site under `privacy`: only the pages and links that enough visitors used."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, col, cols, sql
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.privacy.copies import warn_of_differences, with_withheld
from wakeline.transforms.privacy.counting import (
    WHO,
    enough,
    exposed_totals,
    is_large,
    protected_figures,
    with_users,
    withheld,
)
from wakeline.transforms.web.site import MAX_LINKS, MAX_PAGES, Site, fetch, site_of
from wakeline.transforms.web.visits import ViewsInfo, Visits, visits_in_window, with_figures

OTHER_PAGES = "(other pages)"
_ADVICE = "Join similar pages with `clean-log`'s `groups`"
_COUNTED = {
    "views": "true",
    "entries": "position = 2",
    "exits": "stayed is null",
    "errors": "failed",
}


def protected_site(site: Site, visits: Visits) -> Site:
    """The site with rarely visited pages unnamed and not `inside`. Page numbers stay the same."""
    if not visits.run.min_users:
        return site
    query = sql(
        """select source, page as target, count(*) as clicks,
                  case when $back then count(case when previous <> source then 1 end) else 0 end
                      as after_back
           from $steps where source is not null group by source, page having $enough""",
        steps=visits.with_users(visits.steps),
        back=visits.enough("previous <> source"),
        enough=enough(visits.run),
    )
    links = fetch(visits.engine, query, MAX_LINKS, "links")
    links = links.merge(site.links[["source", "target", "broken"]])
    pages = with_figures(site.pages[["page"]], _figures(visits))
    # A page that is only ever a referrer has as many users as its links.
    named = (pages["visitors"] > 0).to_numpy() | np.isin(pages.index, links["source"])
    safe = Site.of(pages.assign(page=pages["page"].where(named, "")), links, site.origin)
    inside = site.inside & named
    usual = safe.pages["section"][inside].iloc[:1].tolist() or [""]
    pages = safe.pages.assign(section=safe.pages["section"].where(named, usual[0]))
    return replace(safe, pages=pages).narrowed(inside, site.origin.focus)


def protect_pages(data: Dataset) -> dict[str, Table]:
    """The copies of `pages` and `links`. The row `OTHER_PAGES` sums the suppressed pages."""
    site = site_of(data)
    visits = visits_in_window(data, site)
    assert visits
    safe = protected_site(site, visits)
    pages = safe.pages[safe.inside]
    if site.inside.all() and any((rest := _suppressed_counts(visits)).values()):
        row = {"page": OTHER_PAGES, "section": OTHER_PAGES, "state": "working", **rest}
        pages = pd.concat([pages, pd.DataFrame([row])], ignore_index=True)
    counts = list(_COUNTED)  # as 0, a chart would say that there are none
    pages = pages.assign(**pages[counts].astype("Int64").where(pages[counts] > 0))
    links = safe.added_to(data).tables["links"]
    return {
        "pages": data.engine.load("pages", pages, ("page",)),
        "links": with_withheld(links, withheld(data.run, _clicks(visits), "click")),
    }


def checked_links(forest: Table, site: Site, visits: Visits) -> Table:
    """A tree's table with the share of clicks that it lacks. Warns where a page's own counts,
    less those of its links, leave too few users."""
    if not (run := visits.run).min_users:
        return forest
    clicks = _clicks(visits)
    differences = [
        f"the views of '{site.names[page]}' less its {rest}"
        for end, rest in (("source", "exits and links out"), ("page", "entries and links in"))
        for page in exposed_totals(run, clicks, end)
        if site.inside[page]
    ]
    warn_of_differences(run, differences, _ADVICE)
    return with_withheld(forest, withheld(run, clicks, "click"))


def check_sources(visits: Visits) -> None:
    """Warn where the sessions, less those of the sources that are shown, leave too few users."""
    if visits.run.min_users:
        counted = with_users(visits.with_users(visits.arrivals), [col("origin")])
        if exposed_totals(visits.run, sql("select *, 0 as whole from $c", c=counted), "whole"):
            advice = "`filter` out the visits from the rarest sources"
            warn_of_differences(visits.run, ["all sessions less those of each source"], advice)


def check_branches(run: Run, branches: pd.DataFrame, names: Sequence[str]) -> None:
    """Warn of the `exposed` rows of a `prefix_tree`."""
    up, pages = branches["up"].tolist(), branches["page"].tolist()

    def path(row: int) -> str:
        return (f"{path(up[row])} > " if up[row] >= 0 else "") + names[pages[row]]

    rows = np.flatnonzero(branches["exposed"]).tolist()
    differences = [f"the sessions of '{path(row)}' less its branches and exits" for row in rows]
    warn_of_differences(run, differences, _ADVICE)


def _clicks(visits: Visits) -> Table:
    """Each click, with the number of users of its link."""
    query = "select * from $steps where source is not null"
    clicks = sql(query, steps=visits.with_users(visits.steps))
    return visits.engine.store("counted", with_users(clicks, cols(["source", "page"])))


def _figures(visits: Visits) -> pd.DataFrame:
    """The pages' metrics, in the form that `measure` gives."""
    info = ViewsInfo.of(visits.views)
    counts = {name: (name, "count", sql(test)) for name, test in _COUNTED.items()}
    measures: list[tuple[str, str, Sql]] = [
        counts["views"],
        ("visitors", "distinct", col(WHO)),
        counts["entries"],
        counts["exits"],
        ("time_on_page", "mean", sql("stayed / 1000000")),
        counts["errors"],
        *((name, kind, col(f"value_{n}")) for n, (name, kind) in enumerate(info.kinds.items())),
    ]
    by = [("page", col("page"))]
    query = protected_figures(visits.run, visits.views, col(WHO), by, measures)
    pages = fetch(visits.engine, query, MAX_PAGES, "pages").astype({"page": "str"})
    seconds = pages["time_on_page"].astype(float).round(3) if info.own_times else np.nan
    return pages.assign(time_on_page=seconds)


def _suppressed_counts(visits: Visits) -> dict[str, int]:
    query = "select case when $enough then count(*) else 0 end from $rows where not $large"
    found = {}
    for name, test in _COUNTED.items():
        rows = sql(f"select page, who from $views where {test}", views=visits.views)
        counted = visits.query(
            query, rows=with_users(rows, [col("page")]), large=is_large(visits.run)
        )
        found[name] = int(counted.iloc[0].item())
    return found
