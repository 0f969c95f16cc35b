"""A saliency that needs no labels: the strongest of a few named signs.

A sign's strength is a distance on a logarithmic scale, in spreads. Every spread has 1 added in
quadrature, so a fixed price that is off by a tenth is no outlier. Taking the strongest, and not a
sum, keeps weak signs from drowning a strong one.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from datetime import timedelta

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import INSTANT, ROW, Sql, as_text, col, decode, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.periods import Calendar, grain_of_events
from wakeline.transforms.saliency import checks, routine, usual
from wakeline.transforms.saliency.features import Feature
from wakeline.transforms.saliency.scoring import FIGURE, REPEAT, ROUTINE, SIGN, SPLIT

PRIOR = "__prior"
"""The column of the saliency that the signs give."""
SALIENT_STRENGTH = 3.0  # the strength whose saliency is one half
BESIDE_PRICE = 0.5  # where there is a unit price, the weight of a large amount or quantity
HABIT, PACE = 0.7, 0.8
HABITUAL = 0.75  # the weight of a large amount from a seller whose amounts are all large
LARGE = 2.0  # the distance from which amounts are searched for a schedule
_WEEK = 7 * 86400 * 10**6
_MEASURES = {"price": "unit price", "amount": "amount", "quantity": "quantity"}


@dataclass(frozen=True)
class Sign:
    strength: Sql
    name: Sql
    """A key of `scoring.REASONS`."""
    figure: Sql
    """The number in its reason."""
    feature: Feature


@dataclass(frozen=True)
class Signed:
    data: Dataset
    """The events with `PRIOR`, `SIGN`, `FIGURE` and what the features read."""
    features: list[Feature]
    slot: str
    """The stretch of time in which the pace is counted."""
    checked: list[str]
    id_columns: list[str]
    """As in `Scoring`."""


def with_signs(data: Dataset, peers: str | None, limit: float | None) -> Signed | None:
    """None where the roles allow no sign."""
    finder = _SignFinder(data)
    finder.sizes(as_text(col(peers)) if peers else None)
    slot = finder.pace() if {"seller", "time"} <= data.roles.keys() else ""
    if {"seller", "time", "amount"} <= data.roles.keys():
        finder.repeats()
    if limit:
        finder.splits(limit)
    if not (signs := finder.signs):
        return None
    strengths = {f"__strength_{name}": sign for name, sign in signs.items()}
    scored = finder.joined.with_columns(
        {name: sql("coalesce($s, 0)", s=sign.strength) for name, sign in strengths.items()}
    )
    top = sql("greatest(0, $all)", all=[col(name) for name in strengths])
    scored = scored.with_columns({"__top": top})
    # Rounded, since engines differ in the last bit of a logarithm.
    rounded = "floor($parts * __top * __top / (__top * __top + $bar) + $half) / $parts"
    prior = sql(rounded, bar=SALIENT_STRENGTH**2, parts=1e6, half=0.5)
    scored = scored.with_columns(
        {
            PRIOR: prior,
            SIGN: decode(col("__top"), [(col(n), sign.name) for n, sign in strengths.items()]),
            FIGURE: decode(col("__top"), [(col(n), sign.figure) for n, sign in strengths.items()]),
        }
    )
    overall = Feature("saliency without labels", "number", col(PRIOR), public=True)
    features = [overall, *(sign.feature for sign in signs.values())]
    return Signed(scored, features, slot, finder.checked, finder.id_columns)


class _SignFinder:
    """Each method adds the signs that the data allows, and joins what they read."""

    def __init__(self, data: Dataset) -> None:
        self.data = self.joined = data
        self.named = routine.named_sellers(data)
        """The rows for the signs that are about one seller."""
        self.signs: dict[str, Sign] = {}
        self.checked: list[str] = []
        self.id_columns: list[str] = []
        self.weight_of_money: Sql = lit(0)
        """From 0 up: how large the amount is, so that a large repeat outranks a small one."""

    def _join(self, table: Table, match: Sql) -> None:
        query = "select * from $events left join $other on $match"
        joined = sql(query, events=self.joined.events, other=table, match=match)
        self.joined = self.joined.adding(events=self.data.engine.view("events", joined, (ROW,)))

    def sizes(self, peer: Sql | None) -> None:
        roles = self.data.roles
        given = {r: usual.logarithm_of(roles[r]) for r in ("amount", "quantity") if r in roles}
        if not given:
            return
        columns = {f"__{role}": value for role, value in given.items()}
        logged = self.joined = self.data.with_columns(columns)
        logs: dict[str, Sql] = {role: col(f"__{role}") for role in given}
        if len(given) == 2:
            logs = {"price": sql("__amount - __quantity"), **logs}
        overalls, peers = usual.of_peers(logged, logs, peer)
        if peers and peer:
            self._join(peers, sql("$peer = __peer", peer=peer))
        weight = BESIDE_PRICE if "price" in overalls else 1.0
        for name in (name for name in logs if name in overalls):
            distance, sign = _against_peers(name, logs[name], overalls[name], bool(peers), weight)
            self.signs[name] = sign
            if name == "amount":
                self.weight_of_money = sql("least(greatest(coalesce($d, 0), 0), 5)", d=distance)
        self.checked += ["size"] * bool(overalls)
        if "amount" in overalls and "seller" in roles:
            named = logged if self.named is self.data else self.named.with_columns(columns)
            self._habit(named, overalls["amount"], weight)
            if "time" in roles:
                self._routine(named, overalls["amount"])

    def _routine(self, logged: Dataset, whole: usual.Overall) -> None:
        """A large amount that recurs on a schedule is no sign, though its unit price may be."""
        self.checked.append("routine")
        least = whole.median + LARGE * math.hypot(1, whole.spread)
        if recurring := routine.recurring(logged, col("__amount"), least):
            self._join(recurring, sql("$row = __routine_row", row=col(ROW)))
            for name in {"amount", "quantity", "habit"} & self.signs.keys():
                sign, unless = self.signs[name], "case when $days is null then $strength end"
                strength = sql(unless, days=col(ROUTINE), strength=sign.strength)
                self.signs[name] = replace(sign, strength=strength)

    def _habit(self, logged: Dataset, whole: usual.Overall, weight: float) -> None:
        amount, weight = col("__amount"), weight * HABIT
        least = (
            SALIENT_STRENGTH / 2 / weight
        )  # nearer to the seller's mean, a row is within its habit
        habits = usual.of_sellers(logged, amount, whole, least)
        self._join(habits, sql("$seller = __seller", seller=self.data.role("seller")))
        mean, scale = usual.habit(amount, whole)
        over = "case when __amount - $mean >= $least then __amount - $mean end"
        self.joined = self.joined.with_columns({"__over": sql(over, mean=mean, least=least)})
        large = self.signs["amount"]
        eased = sql("$s * (1 - $cut * coalesce(__large, 0))", s=large.strength, cut=1 - HABITUAL)
        self.signs["amount"] = replace(large, strength=eased)
        strength = "case when __over is not null then $weight * __over / $scale end"
        self.signs["habit"] = Sign(
            sql(strength, weight=weight, scale=scale),
            lit("habit"),
            _times(col("__over")),
            _ratio("amount over the seller's usual", sql("coalesce(__over, 0)")),
        )

    def pace(self) -> str:
        data = self.data
        query = sql("select max($i) - min($i) from $events", i=col(INSTANT), events=data.events)
        brief = (data.engine.row(query)[0] or 0) < _WEEK
        hourly = brief and grain_of_events(data, Calendar(timedelta(hours=1))) is None
        calendar = Calendar(timedelta(hours=1) if hourly else "day")
        slots = calendar.index(data.role("time"))
        self.checked.append("pace")
        if bursts := usual.bursts(self.named, slots):
            match = "$seller = __burst_seller and $slot = __slot"
            self._join(bursts, sql(match, seller=data.role("seller"), slot=slots))
            pace = sql("coalesce(__pace, 0)")
            # Many rows share a burst, so it never outranks a blatant single row.
            strength = sql(
                "least($weight * $pace, $most)", weight=PACE, pace=pace, most=SALIENT_STRENGTH + 0.5
            )
            feature = _ratio("pace over the seller's usual", pace)
            figure = sql("cast(__burst as double)")
            self.signs["pace"] = Sign(strength, lit("pace"), figure, feature)
        return calendar.noun

    def repeats(self) -> None:
        if (checked := checks.repeats(self.named)) is None:
            return
        repeats, ids = checked
        self.checked += ["repeat", "repeat-later"][: 1 + ("invoice" in self.data.roles)]
        if not repeats.is_empty():
            self.id_columns = ids
            self._join(repeats, sql("$row = __repeat_row", row=col(ROW)))
            kind = col(REPEAT)
            base = decode(
                kind,
                [(checks.EXACT, SALIENT_STRENGTH + 0.05), (checks.LATER, SALIENT_STRENGTH - 0.4)],
            )
            found = sql("$kind is not null", kind=kind)
            self.signs["repeat"] = Sign(
                sql("$base + $share * $size", base=base, share=0.25, size=self.weight_of_money),
                decode(kind, [(checks.EXACT, "repeat")], "repeat-later"),
                lit(1.0),
                Feature("it repeats an earlier one", "flag", found, "it is no repeat"),
            )

    def splits(self, limit: float) -> None:
        seller, buyer, day = checks.split_keys(self.data)
        match = "$seller = __part_0 and $buyer = __part_1 and $day = __part_2"
        splits = checks.splits(self.named, limit)
        self._join(splits, sql(match, seller=seller, buyer=buyer, day=day))
        self.checked.append("split")
        parts = sql("case when $under then __parts end", under=checks.just_under(self.data, limit))
        self.joined = self.joined.with_columns({SPLIT: parts})
        strength = "case when $n is not null then $bar + $step * least($n, 6) end"
        found = sql("$n is not null", n=col(SPLIT))
        self.signs["split"] = Sign(
            sql(strength, n=col(SPLIT), bar=SALIENT_STRENGTH, step=0.15),
            lit("split"),
            sql("cast($n as double)", n=col(SPLIT)),
            Feature("it is split under the limit", "flag", found, "it is not split"),
        )


def _against_peers(
    name: str, value: Sql, whole: usual.Overall, grouped: bool, weight: float
) -> tuple[Sql, Sign]:
    """The signed distance, and the sign. A price may be too low; the others only too high."""
    above = overall = sql("$value - $median", value=value, median=whole.median)
    scale, quoted, group = lit(math.hypot(1, whole.spread)), overall, sql("false")
    if grouped:
        centre, median, rows = (col(f"__{name}_{part}") for part in ("centre", "median", "n"))
        above = sql("$v - coalesce($centre, $all)", v=value, centre=centre, all=whole.median)
        scale = sql("coalesce($own, $all)", own=col(f"__{name}_scale"), all=scale)
        # A reason quotes a true median: the group's, unless the distance is mostly from the whole.
        own = sql("$value - $median", value=value, median=median)
        group = sql(
            "$rows >= $least and 2 * abs($own) >= abs($above)",
            rows=rows,
            least=usual.MIN_GROUP,
            own=own,
            above=above,
        )
        quoted = sql("case when $g then $own else $all end", g=group, own=own, all=overall)
    distance = sql("$above / $scale", above=above, scale=scale)
    strength = sql("abs($d)" if name == "price" else "$weight * $d", d=distance, weight=weight)
    key = sql(
        """concat($name, case when $quoted < 0 then '-low' else '' end,
                  case when $group then '' else '-all' end)""",
        name=name,
        quoted=quoted if name == "price" else lit(0),
        group=group,
    )
    feature = _ratio(f"{_MEASURES[name]} over its peers' usual", above)
    return distance, Sign(strength, key, _times(sql("abs($q)", q=quoted)), feature)


def _times(logarithm: Sql) -> Sql:
    """The ratio to two figures."""
    digits = sql("least($log, 34) / ln(10)", log=logarithm)
    unit = sql("power(10, greatest(floor($digits) - 1, 0))", digits=digits)
    return sql("floor(power(10, $digits) / $unit + 0.5) * $unit", digits=digits, unit=unit)


def _ratio(name: str, logarithm: Sql) -> Feature:
    value = sql("case when $log < 300 then round(exp($log), 4) end", log=logarithm)
    return Feature(name, "number", value, public=True)
