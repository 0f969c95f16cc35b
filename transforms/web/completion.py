"""Path completion in SQL (WET, section 4.2.1, after Cooley, Mobasher and Srivastava).

Each view gets a parent: the latest earlier view in its session whose page led to it. A view with
no parent starts a path, and every other belongs to its parent's path. A session's views have the
even positions, which leaves the odd ones for pages that only a referrer shows.
"""

from __future__ import annotations

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import sql

OUTSIDE = -1  # the referrer is not a page of the site
HISTORY = 50  # pages that a browser's back button remembers


def complete(views: Table, known: Table) -> Table:
    """The steps of `Visits`.

    `views` has `visit`, `position`, `page` and `referrer`, and no reloads. `known` has the
    `source` and `target` of every link that is known to exist.
    """
    engine = views.engine
    parts = {"views": views, "known": known, "outside": OUTSIDE}
    referred = sql(
        """select visit, position, target as page, source,
                  seen is null and position = opened as cached, coalesce(seen, opened - 1) as parent
           from (select visit, position, source, target,
                        max(case when target is null then position end) over history as seen,
                        min(position) over history as opened
                 from (select visit, position, page as source, cast(null as bigint) as target
                       from $views
                       union all
                       select visit, position, referrer as source, page as target
                       from $views where referrer > $outside) as mentions
                 window history as (partition by visit, source order by position
                                    rows between unbounded preceding and current row)) as found
           where target is not null""",
        **parts,
    )
    # Joining by stretch keeps one endless session from being compared with itself in full.
    inferred = sql(
        """select v.visit, v.position, max(e.position) as parent,
                  max_by(e.page, e.position) as source
           from (select visit, position, page, floor(position / $reach) as stretch
                 from $views where referrer is null and position > 2) as v
           join (select visit, position, page, floor(position / $reach) + shift as stretch
                 from $views cross join (select 0 as shift union all select 1) as shifts) as e
             on e.visit = v.visit and e.stretch = v.stretch
            and e.position < v.position and e.position >= v.position - $reach
           join $known as k on k.source = e.page and k.target = v.page
           group by v.visit, v.position""",
        reach=2 * HISTORY,
        **parts,
    )
    linked = sql(
        """select visit, position, page, source, parent,
                  max(case when parent is null then position end) over (
                      partition by visit order by position
                      rows between unbounded preceding and current row) as path
           from (select visit, position, page, source, parent from $referred
                 union all
                 select visit, parent, source, null, null from $referred where cached
                 union all
                 select v.visit, v.position, v.page, i.source, i.parent
                 from $views as v left join $inferred as i
                   on i.visit = v.visit and i.position = v.position
                 where v.referrer is null or v.referrer = $outside) as every_step""",
        referred=engine.store("referred", referred),
        inferred=engine.view("inferred", inferred),
        **parts,
    )
    steps = engine.store("linked", linked)
    return engine.store(
        "steps",
        sql(
            """select visit, path, position, page, source, parent,
                      first_value(page) over trail as landing, lag(page) over trail as previous
               from (select s.visit, coalesce(o.origin, s.path) as path,
                            s.position, s.page, s.source, s.parent
                     from $steps as s left join $origins as o
                       on o.visit = s.visit and o.position = s.position) as placed
               window trail as (partition by visit, path order by position)""",
            steps=steps,
            origins=_origins(steps),
        ),
    )


def _origins(steps: Table) -> Table:
    """The start of each step's path, in the few sessions that return to an earlier path.

    Elsewhere it is simply the latest start. Each round doubles how far a step looks back.
    """
    engine = steps.engine
    tangled = """select visit, position, coalesce(parent, position) as origin,
                        parent is null as settled
                 from $steps where visit in (select visit from $steps where parent < path)"""
    further = """select a.visit, a.position, b.origin, b.settled from $origins as a
                 join $origins as b on b.visit = a.visit and b.position = a.origin"""
    pending = "select 1 from $origins where not settled limit 1"
    origins = engine.store("origins", sql(tangled, steps=steps))
    while engine.rows(sql(pending, origins=origins)):
        origins = engine.store("origins", sql(further, origins=origins))
    return origins
