"""Requests that no person made as a page view: those of scripts and feeds, and probes."""

from __future__ import annotations

import re

import pandas as pd

from wakeline.sources.sql import ROW, col, sql
from wakeline.transforms.dataset import Dataset

_BACKGROUND = re.compile(
    r"^/(?:api|graphql|rpc|cdn-cgi|_next|socket\.io|sockjs)(?:/(?!.*\.html?$)|$)"
    r"|^/(?:healthz?|healthcheck|livez|readyz|ping|metrics|server-status|apple-app-site-association)$"
    r"|/(?:wp-json|ajax|xhr)(?:/|$)"
    r"|/(?:admin-ajax|ajax|wp-cron|xmlrpc|cron)\.php$"
    r"|/(?:feed|rss2?|atom)(?:\.xml|\.php)?$"
    r"|/(?:browserconfig|crossdomain|opensearch|wlwmanifest|index)\.xml$|/(?:app-)?ads\.txt$"
    r"|\.(?:json|rss|atom|rdf)$",
    re.IGNORECASE,
)
_PROBE = re.compile(
    r"/\.\w|/wp-|admin|phpinfo|cgi-bin|actuator|xmlrpc|/vendor/|/etc/passwd|/user/register|/node/add"
    r"|(?:login|config|setup|install|shell|eval)[\w-]*\.(?:php|aspx?|jsp|cgi)$|\.(?:sql|bak|env)$",
    re.IGNORECASE,
)


def is_background(path: str) -> bool:
    return path.startswith("/") and _BACKGROUND.search(path) is not None


def without_probes(data: Dataset) -> tuple[Dataset, int]:
    """Drop requests for pages that never worked, where the address is one that scanners try, or
    nothing referred a user who never saw a working page. Other failures are broken links."""
    engine = data.engine
    names = {"page": data.role("page"), "status": data.role("status"), "events": data.events}
    query = "select $page from $events group by $page having min($status) >= 400"
    dead = sorted(page for (page,) in engine.rows(sql(query, **names)))
    if not dead:
        return data, 0
    scanned = [_PROBE.search(page) is not None for page in dead]
    user = data.roles.get("user", ROW)
    query = """select e.*, d.page is not null and (d.scanned or (s.who is not null and $unreferred))
                      as __probe
               from $events as e
               left join $dead as d on d.page = $asked
               left join (select $user as who from $events group by $user
                          having min($status) >= 400) as s on s.who = $asker"""
    referrer = data.roles.get("referrer")
    marked = sql(
        query,
        dead=engine.load("dead_pages", pd.DataFrame({"page": dead, "scanned": scanned})),
        asked=col(data.roles["page"], "e"),
        user=col(user),
        asker=col(user, "e"),
        unreferred=sql("$r is null", r=col(referrer, "e")) if referrer else True,
        **names,
    )
    (removed,) = engine.row(sql("select count(*) from $marked where __probe", marked=marked))
    columns = [col(name) for name in data.events.types]
    kept = sql("select $columns from $marked where not __probe", columns=columns, marked=marked)
    return data.adding(events=engine.view("events", kept, (ROW,))), int(removed)
