"""A site under `privacy`: only the pages and links that enough visitors used."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.grammar.errors import within
from wakeline.sources.sql import Sql, col, cols, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.privacy.copies import Withheld, with_protected
from wakeline.transforms.privacy.counting import (
    WHO,
    enough,
    protected_figures,
    with_users,
    withheld,
)
from wakeline.transforms.web.site import MAX_LINKS, MAX_PAGES, Site, fetch
from wakeline.transforms.web.visits import ViewsInfo, Visits, with_figures

REST = "(other pages)"
_COUNTED = {
    "views": "true",
    "entries": "position = 2",
    "exits": "stayed is null",
    "errors": "failed",
}


def protected_site(site: Site, visits: Visits) -> Site:
    """The site with rarely visited pages unnamed and not `inside`. Page numbers stay the same."""
    query = sql(
        """select source, page as target, count(*) as clicks,
                  case when $back then count(case when previous <> source then 1 end) else 0 end
                      as after_back
           from $steps where source is not null group by source, page having $enough""",
        steps=visits.with_users(visits.steps),
        back=enough(visits.min_users, sql("previous <> source")),
        enough=enough(visits.min_users),
    )
    links = fetch(visits.engine, query, MAX_LINKS, "links")
    links = links.merge(site.links[["source", "target", "broken"]])
    pages = with_figures(site.pages[["page"]], _figures(visits))
    # A page that is only ever a referrer has as many behind it as its links have.
    named = (pages["visitors"] > 0).to_numpy() | np.isin(pages.index, links["source"])
    safe = Site.of(pages.assign(page=pages["page"].where(named, "")), links, site.origin)
    inside = site.inside & named
    usual = safe.pages["section"][inside].iloc[:1].tolist() or [""]
    pages = safe.pages.assign(section=safe.pages["section"].where(named, usual[0]))
    return replace(safe, pages=pages).narrowed(inside, site.origin.focus)


def with_site(data: Dataset, site: Site) -> Dataset:
    """With the site's tables. `pages` and `links` count the sessions that start in the window."""
    data, visits = site.added_to(data), Visits.of(data, site)
    if visits and data.window:
        with within(rooted=True):
            visits = visits.within(data.window)
        site = visits.recount(site)
        shown = site.added_to(data).tables
        data = data.adding(pages=shown["pages"], links=shown["links"])
    if visits and visits.min_users and "user" in data.roles:
        return _with_copies(data, site, visits)
    return data


def _with_copies(data: Dataset, site: Site, visits: Visits) -> Dataset:
    """Add the protected copies. The row `REST` holds the counts of the suppressed pages."""
    safe = protected_site(site, visits)
    pages = safe.pages[safe.inside]
    if site.inside.all() and any((rest := _rest(visits)).values()):
        row = {"page": REST, "section": REST, "state": "working", **rest}
        pages = pd.concat([pages, pd.DataFrame([row])], ignore_index=True)
    counts = list(_COUNTED)  # as 0, a chart would say that there are none
    pages = pages.assign(**pages[counts].astype("Int64").where(pages[counts] > 0))
    links = safe.added_to(data).tables["links"]
    return with_protected(
        data,
        pages=data.engine.load("pages", pages, ("page",)),
        links=withheld_clicks(visits).on(links),
    )


def withheld_clicks(visits: Visits) -> Withheld:
    clicks = sql(
        "select * from $steps where source is not null", steps=visits.with_users(visits.steps)
    )
    counted = visits.engine.view("counted", with_users(clicks, cols(["source", "page"])))
    return withheld(counted, visits.min_users, "click", lit(1))


def _figures(visits: Visits) -> pd.DataFrame:
    """The pages' metrics, in the form that `measure` gives."""
    facts = ViewsInfo.of(visits.views)
    counts = {name: (name, "count", sql(test)) for name, test in _COUNTED.items()}
    measures: list[tuple[str, str, Sql]] = [
        counts["views"],
        ("visitors", "distinct", col(WHO)),
        counts["entries"],
        counts["exits"],
        ("time_on_page", "mean", sql("stayed / 1000000")),
        counts["errors"],
        *((name, kind, col(f"value_{n}")) for n, (name, kind) in enumerate(facts.kinds.items())),
    ]
    by = [("page", col("page"))]
    query = protected_figures(visits.views, col(WHO), by, measures, visits.min_users)
    pages = fetch(visits.engine, query, MAX_PAGES, "pages").astype({"page": "str"})
    seconds = pages["time_on_page"].astype(float).round(3) if facts.own_times else np.nan
    return pages.assign(time_on_page=seconds)


def _rest(visits: Visits) -> dict[str, int]:
    query = """select case when $enough then count(*) else 0 end
               from $rows where __users < $min_users"""
    found = {}
    for name, test in _COUNTED.items():
        rows = sql(f"select page, who from $views where {test}", views=visits.views)
        counted, min_users = with_users(rows, [col("page")]), visits.min_users
        (found[name],) = visits.engine.row(
            sql(query, rows=counted, enough=enough(min_users), min_users=min_users)
        )
    return found
