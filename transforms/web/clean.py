"""`clean-log`: from requests to people's page views (WET, section 4.1).

The rules for addresses and agents run in Python on the distinct values, and are joined back.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

import pandas as pd
from pydantic import Field, PrivateAttr, field_validator

from wakeline.grammar.diagnostics import counted, listed
from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.options import Name, Names
from wakeline.grammar.roles import match_column
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import ROW, Sql, alias, as_text, col, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Contract, Known, Step
from wakeline.transforms.web.background import is_background, without_probes
from wakeline.transforms.web.bots import Rapid, is_known_bot, without_rapid
from wakeline.transforms.web.folding import Fold, find_folds, folded
from wakeline.transforms.web.site import MAX_PAGES
from wakeline.transforms.web.urls import ORIGIN, CleaningInfo, Naming, bare_host, host_of

REQUESTS = "_requests"  # the events before any is removed
ASSETS = tuple(
    """apng avif bmp css cur eot gif ico jpeg jpg js m3u8 m4a m4s map mjs mov mp3 mp4 ogg otf pbm
    pcx pgm png ppm svg swf tif tiff ts ttf wasm wav wbmp webm webmanifest webp woff woff2 xbm xpm
    xsl""".split()  # noqa: SIM905
)
_FOR_MACHINES = re.compile(r"/(?:robots\.txt|sitemap[\w-]*\.xml|manifest\.json|\.well-known/.*)")
# Only these are ever dropped, since a clickstream's `method` may be a way to pay.
_METHODS = set("GET POST HEAD OPTIONS PUT PATCH DELETE CONNECT TRACE PROPFIND".split())  # noqa: SIM905
_BEFORE = "case when contains($url, $mark) then split_part($url, $mark, 1) else $url end"
_REDIRECTS = (301, 302, 303, 307, 308)

# In the order in which they are tried. A request counts for the first that removes it.
RULES = (
    *("no page", "other sites", "assets", "excluded", "background", "bots", "methods"),
    *("redirects", "probes", "rapid sessions"),
)
_NO_PAGE, _OTHER_SITE, _ASSET, _EXCLUDED, _BACKGROUND = range(5)
_BOT, _METHOD, _REDIRECT, _PROBE, _RAPID = range(5, 10)


class CleanLog(Step):
    """Keep people's page views, and give each page one name. A bare string is the site."""

    short_form = "site"

    site: Names = ()
    """The site's host, or all the hosts that it goes by. `www.` and ports are ignored. By
    default it is told from the data."""
    assets: Names = ASSETS
    """The endings of files that are not pages. `[]` keeps every file."""
    exclude: Names = ()
    """More addresses to drop, as patterns such as `/api/**`."""
    background: bool = False
    """Whether to drop what scripts and feed readers fetch, such as `admin-ajax.php`, `/api/**` and
    `/feed`, and probes for pages that never existed."""
    bots: bool = True
    """Whether to drop the agents on CrawlerDetect's list of bots, feed readers and scripts."""
    agents: Names = ()
    """More agents to drop: any that contains one of these, in any case."""
    methods: Names = ("GET", "POST")
    """The request methods to keep, where there is a column `method`."""
    rapid: Rapid | None = Field(default_factory=Rapid)
    """Which sessions to drop as robots, or `false` to keep them all."""
    query: Names = ()
    """The query parameters that tell pages apart, or `"*"` for all. The rest are dropped."""
    lowercase: bool = False
    """Whether paths that differ only in case are one page."""
    groups: dict[Name, Name] = Field(default_factory=dict, max_length=200)
    """Patterns and the page that each stands for, as in `{/item/*: /item}`. `*` is any text
    within a folder's name and `**` any text at all. The first that matches counts."""
    fold_ids: bool = False
    """Whether ids and slugs with many siblings become one page, such as `/item/:id`."""
    _folds: dict[str, Fold] | None = PrivateAttr(None)

    @classmethod
    def long_form(cls, value: Any) -> Any:
        value = super().long_form(value)
        if isinstance(value, dict) and str(value.get("rapid")).lower() in ("true", "false"):
            return {**value, "rapid": {} if str(value["rapid"]).lower() == "true" else None}
        return value

    @field_validator("groups", "exclude")
    @classmethod
    def _simple_patterns(cls, patterns: Any) -> Any:
        for pattern in patterns:
            if len(re.findall(r"\*+", pattern)) > 4:  # more could take very long to match
                raise ValueError(f"'{pattern}' has more than four wildcards. Use one `**`.")
        return patterns

    def contract(self, known: Known) -> Contract:
        timed = ("user", "time") if self.rapid and "time" in known.roles else ()
        return Contract(
            roles=("page", *timed),
            optional=("referrer", "agent", "status", *(["user"] if self.background else [])),
            adds_tables=("cleaning", REQUESTS),
        )

    def apply(self, data: Dataset) -> Dataset:
        engine, data = data.engine, data.adding(**{REQUESTS: data.events})
        addresses = self._distinct(data, self._address(data.role("page")), "addresses")
        referrers = (
            self._distinct(data, self._address(data.role("referrer")), "referrers")
            if "referrer" in data.roles
            else Counter()
        )
        hosts: Counter[str] = Counter()
        if column := _host_column(data):
            hosts = self._distinct(data, as_text(col(column)), "hosts")
        site = self._site(data, addresses, referrers, hosts)
        naming = Naming(site, self.query, self.lowercase, tuple(self.groups.items()))
        judged = self._classified(data, naming, addresses, referrers, hosts)
        tally = "select __rule, count(*) from $judged group by __rule"
        removed = Counter(dict(engine.rows(sql(tally, judged=judged))))
        total, kept = removed.total(), removed[None]
        columns = [col(name) for name in data.events.types]
        query = sql("select $all from $judged where __rule is null", all=columns, judged=judged)
        data = replace(data, filled=data.filled | {data.roles["page"]})
        data = data.adding(events=engine.store("views", query, (ROW,)))
        if self.background and kept and "status" in data.roles:
            data, removed[_PROBE] = without_probes(data)
            kept -= removed[_PROBE]
        if self.rapid and kept and "time" in data.roles:
            data, removed[_RAPID] = without_rapid(data, self.rapid)
            kept -= removed[_RAPID]
        causes = ", ".join(f"{rule} {removed[n]:,}" for n, rule in enumerate(RULES) if removed[n])
        if not kept:
            raise WakelineError(
                f"`clean-log` leaves none of the {counted(total, 'row')} (removed: {causes}). "
                "Check `site`, `assets`, `bots` and `methods`."
            )
        data.report.note(
            f"clean-log kept {kept:,} of {counted(total, 'row')}"
            + (f" (removed: {causes})" if causes else "")
        )
        if self.fold_ids:
            data, naming = self._folded(data, naming)
        optional = {_EXCLUDED: self.exclude, _BACKGROUND: self.background, _PROBE: self.background}
        tried = [rule for rule in range(len(RULES)) if optional.get(rule, True)]
        frame = pd.DataFrame(
            [(RULES[n], removed[n], n, removed[n] / total) for n in tried],
            columns=["rule", "removed", "__order", "share"],
        )
        table = engine.load("cleaning", frame, ("__order",))
        return data.adding(cleaning=CleaningInfo(naming=naming).on(table))

    def settled(self, result: Dataset) -> Self:
        naming = CleaningInfo.of(result.tables["cleaning"]).naming
        same = self.model_copy(update={"site": tuple(filter(None, naming.hosts))})
        same._folds = naming.folds
        return same

    def _folded(self, data: Dataset, naming: Naming) -> tuple[Dataset, Naming]:
        """Fold ids in page names, judged by people's page views. `groups` keep their names."""
        views = self._distinct(data, data.role("page"), "pages")
        grouped = set(self.groups.values())
        if (folds := self._folds) is None:
            folds = find_folds({p: n for p, n in views.items() if p not in grouped}, _broken(data))
        roles = [role for role in ("page", "referrer") if role in data.roles]
        names = {name for role in roles for name in self._distinct(data, data.role(role), "pages")}
        changed = {
            old: new for old in sorted(names - grouped) if (new := folded(old, folds)) != old
        }
        if not changed:
            return data, naming
        table = data.engine.load("folds", pd.DataFrame(changed.items(), columns=["old", "new"]))
        for role in roles:
            query = """select e.*, f."new" as __folded from $events as e
                       left join $folds as f on f."old" = $name"""
            joined = sql(query, events=data.events, folds=table, name=col(data.roles[role], "e"))
            name = sql("coalesce(__folded, $name)", name=data.role(role))
            columns = [
                alias(name, c) if c == data.roles[role] else col(c) for c in data.events.types
            ]
            renamed = sql("select $columns from $joined", columns=columns, joined=joined)
            data = data.adding(events=data.engine.view("events", renamed, (ROW,)))
        made = Counter(changed[page] for page in views if page in changed)
        data.report.note(
            f"clean-log folded {counted(made.total(), 'page')} into "
            f"{listed(name for name, _ in made.most_common())}"
        )
        return data, replace(naming, folds=folds)

    def _address(self, url: Sql) -> Sql:
        """A URL without the parts that make most URLs unique, so that few are left to name."""
        stem = sql(_BEFORE, url=url, mark="#")
        return stem if self.query else sql(_BEFORE, url=stem, mark="?")

    def _distinct(self, data: Dataset, value: Sql, noun: str) -> Counter[str]:
        query = """select $value as found, count(*) from $events where $value is not null
                   group by 1 limit $most"""
        most = 5 * MAX_PAGES
        rows = data.engine.rows(sql(query, value=value, events=data.events, most=most + 1))
        if len(rows) > most:
            raise WakelineError(
                f"the log has more than {most:,} different {noun}. Name fewer parameters in "
                "`query`, or shorten them with `derive` first."
            )
        return Counter(dict(sorted(rows)))

    def _site(
        self, data: Dataset, addresses: Counter[str], referrers: Counter[str], hosts: Counter[str]
    ) -> tuple[str, ...]:
        served: Counter[str] = Counter()
        for name, count in hosts.items():
            served[bare_host(name)] += count
        referring: Counter[str] = Counter()
        plain, pages = Naming(), None
        for url, count in referrers.items():
            if name := host_of(url) or "":
                # Search engines give only their origin, so a deeper page of ours is the evidence.
                pages = pages or {plain.name(address) for address in addresses}
                path = plain.name(url)
                referring[name] += count if path != "/" and path in pages else 0
        if not served:  # a few requests in any log ask for another site, to find an open proxy
            for url, count in addresses.items():
                served["" if url.startswith("/") else host_of(url) or ""] += count
            if served.pop("", 0) > served.total():
                served.clear()
        if self.site:
            site = tuple(map(bare_host, self.site))
            if (known := served or referring) and not set(site) & set(known):
                hint = suggest(site[0], [name for name, _ in known.most_common(200)])
                data.report.warn(f"the log never names the site '{site[0]}'. {hint.rstrip('.')}")
            return site
        if not (candidates := +served or +referring):
            if referring:
                data.report.warn(
                    "cannot tell which referrers are the site's own, so none counts as a link. "
                    "Name its host in `clean-log`'s `site`"
                )
            return ("",) if referring else ()
        ((best, _),) = candidates.most_common(1)
        tell = data.report.warn if len(+served) > 1 else data.report.note
        tell(f"clean-log takes the site to be {best}. Set `site` to confirm or change that")
        return (best,)

    def _classified(
        self,
        data: Dataset,
        naming: Naming,
        addresses: Counter[str],
        referrers: Counter[str],
        hosts: Counter[str],
    ) -> Table:
        """The events with their pages renamed, and in `__rule` the rule that removes each."""
        engine, types = data.engine, data.events.types

        def loaded(label: str, **columns: Sequence[str | None]) -> Table:
            return engine.load(label, pd.DataFrame(columns, dtype="string"))

        def optional(found: str | None) -> Sql:
            return sql("cast($c as varchar)", c=col(found, "e") if found else None)

        def role(name: str, kind: str = "varchar") -> Sql:
            bound = name in data.roles
            return col(data.roles[name], "e") if bound else sql(f"cast(null as {kind})")

        sources = [
            naming.name(url) if naming.is_ours(host_of(url)) else re.match(ORIGIN, url)[0]  # type: ignore[index]
            for url in referrers
        ]
        verdicts = self._page_rules(list(addresses), naming, self._shown(data, naming, referrers))
        names, faults = [name for name, _ in verdicts], [rule for _, rule in verdicts]
        agents = self._distinct(data, data.role("agent"), "agents") if "agent" in data.roles else ()
        renamed = {data.roles["page"]: sql("p.name")}
        if "referrer" in data.roles:
            renamed[data.roles["referrer"]] = sql("nullif(r.name, '-')")
        query = sql(
            """select $columns,
                      case when p.address is null then $no_page
                           when h.host is not null then $other_site
                           when p.fault is not null then cast(p.fault as integer)
                           when b.agent is not null then $bot
                           when upper($method) in ($unwanted) then $wrong_method
                           when $status in ($redirects) then $redirect end as __rule
               from $events as e
               left join $pages as p on p.address = $address
               left join $referrers as r on r.address = $referrer
               left join $bots as b on b.agent = $agent
               left join $strangers as h on h.host = $host""",
            columns=[alias(renamed.get(name, col(name, "e")), name) for name in types],
            events=data.events,
            pages=loaded("addresses", address=list(addresses), name=names, fault=faults),
            referrers=loaded("referrers", address=list(referrers), name=sources),
            bots=loaded("bots", agent=[agent for agent in agents if self._is_bot(agent)]),
            strangers=loaded("hosts", host=[h for h in hosts if not naming.is_ours(bare_host(h))]),
            address=self._address(role("page")),
            referrer=self._address(role("referrer")),
            agent=role("agent"),
            status=role("status", "integer"),
            host=optional(_host_column(data)),
            method=optional(match_column("method", types)),
            unwanted=sorted(_METHODS - {method.upper() for method in self.methods}) or [None],
            redirects=_REDIRECTS,
            no_page=_NO_PAGE,
            other_site=_OTHER_SITE,
            bot=_BOT,
            wrong_method=_METHOD,
            redirect=_REDIRECT,
        )
        return engine.view("judged", query)

    def _shown(self, data: Dataset, naming: Naming, referrers: Counter[str]) -> set[str]:
        """Pages that look like background requests, but led a browser to an ordinary page."""
        plain = replace(naming, groups=())

        def in_background(url: str) -> bool:
            return is_background(plain.name(url).partition("?")[0])

        ours = (url for url in referrers if self.background and naming.is_ours(host_of(url)))
        if not (urls := [url for url in ours if in_background(url)]):
            return set()
        query = sql(
            """select distinct $referrer, $page from $events
               where $page is not null and $referrer in (select url from $urls)""",
            referrer=self._address(data.role("referrer")),
            page=self._address(data.role("page")),
            events=data.events,
            urls=data.engine.load("background_referrers", pd.DataFrame({"url": urls})),
        )
        return {naming.name(url) for url, to in data.engine.rows(query) if not in_background(to)}

    def _page_rules(
        self, addresses: list[str], naming: Naming, shown: set[str]
    ) -> list[tuple[str, str | None]]:
        """Each address's page, and the number of the rule that removes it."""
        endings = tuple("." + ending.lower().lstrip(".") for ending in self.assets)
        plain = replace(naming, groups=())
        excluded = Naming(groups=tuple((pattern, "") for pattern in self.exclude))
        verdicts = []
        for address in addresses:
            page, rule = plain.name(address), None
            path = page.partition("?")[0]
            is_file = path.startswith("/") and path.lower().endswith(endings)
            if page in ("", "*", "-"):
                rule = _NO_PAGE
            elif not address.startswith("/") and not naming.is_ours(host_of(address)):
                rule = _OTHER_SITE
            elif is_file or (endings and _FOR_MACHINES.fullmatch(path)):
                rule = _ASSET
            elif not excluded.group(path):
                rule = _EXCLUDED
            elif self.background and is_background(path) and naming.group(page) not in shown:
                rule = _BACKGROUND
            verdicts.append((naming.group(page), None if rule is None else str(rule)))
        return verdicts

    def _is_bot(self, agent: str) -> bool:
        if any(word.lower() in agent.lower() for word in self.agents):
            return True
        return self.bots and is_known_bot(agent)


def _broken(data: Dataset) -> set[str]:
    """The pages of which most views failed."""
    if "status" not in data.roles:
        return set()
    query = """select $page from $events group by $page
               having 2 * count(case when $status >= 400 then 1 end) > count(*)"""
    names = {"page": data.role("page"), "status": data.role("status"), "events": data.events}
    return {page for (page,) in data.engine.rows(sql(query, **names))}


def _host_column(data: Dataset) -> str | None:
    """The column `host`, unless it plays a role: old logs call the visitor that."""
    column = match_column("host", data.events.columns)
    bound = data.run.spec.fields.bound().values()  # type: ignore[attr-defined]
    taken = {match_column(name, data.events.columns) for names in bound for name in names}
    return None if column in taken else column
