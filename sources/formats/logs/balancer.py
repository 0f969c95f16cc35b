"""The logs of AWS's Application and Classic Load Balancers. They hold no referrer."""

from __future__ import annotations

from dataclasses import dataclass, replace

from wakeline.sources.formats.logs.clock import ISO, Clock
from wakeline.sources.formats.logs.format_string import FormatString
from wakeline.sources.formats.logs.layout import raw
from wakeline.sources.sql import Sql, sql

_STAGES = ("request_processing_time", "target_processing_time", "response_processing_time")
_CLASSIC = (
    f"$time_iso8601 $balancer $remote_addr $upstream ${' $'.join(_STAGES)} "
    '$status $upstream_status $bytes_in $bytes_sent "$request" "$http_user_agent"'
)
_ORIGIN = "^[a-z]+://([^/]*)"


@dataclass(frozen=True)
class Balancer(FormatString):
    @classmethod
    def named(cls, name: str) -> Balancer:
        """`alb` or `elb`. AWS adds new fields at the end of the line."""
        form = cls.of(("$type " if name == "alb" else "") + _CLASSIC, name, open_ended=True)
        return replace(form, clock=Clock((("time", ISO),)))

    @property
    def columns(self) -> list[str]:
        return [*(name for name in super().columns if name not in _STAGES), "host", "seconds"]

    def cut(self, name: str, line: Sql) -> Sql:
        text = super().cut(name, line)
        if name == "client":  # always with a port, even behind an IPv6 address with no brackets
            return sql("regexp_replace($text, ':[0-9]+$', '', 'g')", text=text)
        return text

    def value(self, name: str) -> Sql:
        if name in ("page", "host"):  # the request holds the whole URL
            part = "regexp_replace($url, $origin, '', 'g')"
            part = part if name == "page" else "regexp_extract($url, $origin, 1)"
            return sql(f"nullif({part}, '')", url=super().value("page"), origin=_ORIGIN)
        if name == "seconds":  # a stage that did not happen is -1
            a, b, c = (sql("nullif(try_cast($t as double), -1)", t=raw(s)) for s in _STAGES)
            return sql("$a + $b + $c", a=a, b=b, c=c)
        return super().value(name)
