"""Robots: those on the CrawlerDetect project's list, and those that are too fast."""

from __future__ import annotations

from datetime import timedelta
from functools import lru_cache

from pydantic import Field

from wakeline.grammar.options import Duration, Options
from wakeline.sources.sql import INSTANT, ROW, col, sql
from wakeline.transforms.dataset import Dataset

_MAX_AGENT_LENGTH = 500  # characters of an agent; some of the list's patterns are slow on long text


def is_known_bot(agent: str) -> bool:
    """CrawlerDetect's own two steps, but with the slow second one cached: once the usual browser
    words and their versions are gone, most agents are alike."""
    from crawlerdetect.crawlerdetect import get_compiled_exclusions_regex

    rest = get_compiled_exclusions_regex().sub("", agent[:_MAX_AGENT_LENGTH].strip())
    return bool(rest) and _is_listed(rest)


@lru_cache(maxsize=100_000)
def _is_listed(rest: str) -> bool:
    from crawlerdetect.crawlerdetect import get_compiled_crawler_regex

    return get_compiled_crawler_regex().search(rest) is not None


class Rapid(Options):
    """Sessions that are too long and too fast for a person."""

    pages: int = Field(50, ge=1)
    """Drop a session that has more pages than this, if it is also as fast as `average`."""
    average: Duration = Field("10s", validate_default=True)
    """The longest mean time between pages that counts as too fast."""
    gap: Duration = Field("30m", validate_default=True)
    """The idle time that ends a session, for this rule."""


def without_rapid(data: Dataset, rule: Rapid) -> tuple[Dataset, int]:
    """The paper's heuristic for robots that pass as browsers."""
    micro = timedelta(microseconds=1)
    names = {"user": data.role("user"), "instant": col(INSTANT), "row": col(ROW)}
    rapid = data.engine.store(
        "rapid",
        sql(
            """select who, min(instant) as opened, max(instant) as closed, count(*) as pages
               from (select who, instant, sum(opens) over (
                         partition by who order by instant, position
                         rows between unbounded preceding and current row) as visit
                     from (select $user as who, $instant as instant, $row as position,
                                  case when $instant - lag($instant) over (
                                       partition by $user order by $instant, $row) <= $gap
                                  then 0 else 1 end as opens
                           from $events
                           where $instant is not null and $user in (
                               select $user from $events group by $user having count(*) > $pages)
                          ) as steps) as numbered
               group by who, visit
               having count(*) > $pages
                  and max(instant) - min(instant) <= $average * (count(*) - 1)""",
            events=data.events,
            pages=rule.pages,
            gap=rule.gap // micro,
            average=rule.average // micro,
            **names,
        ),
    )
    (removed,) = data.engine.row(sql("select sum(pages) from $rapid", rapid=rapid))
    if not removed:
        return data, 0
    kept = sql(
        """select e.* from $events as e
           left join $rapid as r on r.who = $user and $instant between r.opened and r.closed
           where r.who is null""",
        events=data.events,
        rapid=rapid,
        user=col(data.roles["user"], "e"),
        instant=col(INSTANT, "e"),
    )
    return data.adding(events=data.engine.view("events", kept, (ROW,))), int(removed)
