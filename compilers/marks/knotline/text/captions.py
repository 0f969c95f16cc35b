"""Titles, the small print, the help and the alt text."""

from __future__ import annotations

from collections.abc import Iterator

from wakeline.compilers.marks.knotline.options import KnotlineOptions
from wakeline.compilers.marks.knotline.text.names import Names
from wakeline.compilers.scene.model import Omission
from wakeline.compilers.text.metrics import abridge
from wakeline.compilers.text.wording import capital, joined

HINT = "Drag on the map, or the bars above it, to filter. Click a knot; Shift-click for several."


def title(names: Names) -> str:
    words = names.words
    if names.data.summary.is_scored:
        return f"The most salient {words.many('seller')}"
    return f"{capital(words.many('transaction'))} over time"


def strip_title(names: Names) -> str:
    what = names.measure("amount" if names.has_money else None)
    return f"{capital(what)} per {names.data.summary.periods.noun}"


def overflow_keys(names: Names) -> Iterator[str]:
    for index, rows, amount in names.data.summary.overview.overflow:
        money = f", {names.money(amount, compact=True)}" * names.has_money
        yield f"{names.interval(index)}: {names.words.counted(rows, 'transaction')}{money}"


def _overflow(names: Names) -> Iterator[str]:
    summary, many = names.data.summary, names.words.many("transaction")
    for index, *_ in summary.overview.overflow:
        is_early = index == summary.overflow.early
        side, reach = ("left", "back to") if is_early else ("right", "up to")
        dates = f"{names.interval(index)}, {reach} {names.words.date(summary.extent[not is_early])}"
        yield f"The shaded column at the {side} holds all {many} dated {dates}."


def check_name(names: Names, sign: str) -> str:
    limit = names.money((names.data.scoring and names.data.scoring.limit) or 0)
    return {
        "size": "Far from the usual size or price",
        "pace": f"In a burst from one {names.words.one('seller')}",
        "repeat": "Exact repeats",
        "repeat-later": "An invoice and amount again, later",
        "split": f"Split under the limit of {limit}",
        "routine": "Large but regular, so routine",
    }[sign]


def map_title(names: Names) -> str:
    summary, many = names.data.summary, names.words.many("transaction")
    what = {
        "share": f"Share of {many} that are salient",
        "mean": "Mean saliency",
        "count": capital(many),
    }[summary.shade]
    per = summary.intervals.noun
    per = per if summary.per_column == 1 else f"{summary.per_column} intervals of {per}"
    return f"{what}, per {per}"


def lanes_title(names: Names, options: KnotlineOptions) -> str:
    summary, words = names.data.summary, names.words
    first = "the most salient first" if summary.is_scored else "the busiest first"
    order = first if options.order == "saliency" else f"like {words.many('category')} together"
    return f"{words.counted(names.seller_count, 'seller')}, {order}"


def notes(names: Names, options: KnotlineOptions) -> list[str]:
    summary, words = names.data.summary, names.words
    by = f" in one {words.one('category')}" * ("category" in summary.roles)
    only = ""
    if options.threshold is not None:
        only += f" with a saliency of {words.compact(options.threshold)} or more"
    if options.categories:
        only += f" in {words.counted(len(options.categories), 'category')}"
    many = words.many("transaction")
    knot = f"A knot is one {words.one('seller')}’s {many} per {summary.intervals.noun}{by}."
    knot += f" Only those{only} are drawn." * bool(only)
    caveats = [*_overflow(names), *_unchecked(names), *_withheld(names)]
    return [f"{knot} {_origin(names)}".strip(), *caveats]


def _unchecked(names: Names) -> Iterator[str]:
    scoring, roles = names.data.scoring, names.data.summary.roles
    if not scoring or not (checked := scoring.checked):
        return
    if "amount" not in roles:
        yield "With no amounts, nothing was checked for odd prices, repeats or split purchases."
        return
    skipped = {
        "unit prices (no quantities)": "quantity" not in roles,
        "exact repeats (equal rows are too common here)": "repeat" not in checked,
        "invoices paid twice (no invoice numbers)": "repeat-later" not in checked,
        "purchases split under an approval limit (none is given)": "split" not in checked,
    }
    if "repeat" in checked and scoring.id_columns and not names.data.anonymous:
        ids = joined([f"“{abridge(name, 30)}”" for name in scoring.id_columns[:3]])
        yield f"An exact repeat is equal in every column but {ids}."
    if found := [check for check, is_skipped in skipped.items() if is_skipped]:
        yield f"Not checked: {joined(found)}."


def _withheld(names: Names) -> Iterator[str]:
    if withheld := names.data.summary.overview.withheld:
        rows = names.words.counted(sum(party.rows for party in withheld), "transaction")
        label = "" if names.data.anonymous else f" (“{names.seller_of(withheld[0])}”)"
        seller = names.words.one("seller")
        yield f"The name is withheld on {rows}{label}, so they are not treated as one {seller}’s."


def _origin(names: Names) -> str:
    summary, scoring, words = names.data.summary, names.data.scoring, names.words
    if not summary.is_scored:
        return ""
    if scoring and (quality := scoring.held_out):
        model = "a decision tree" if scoring.origin == "tree" else "gradient boosting"
        by = words.one("seller") if scoring.folded_by == "seller" else scoring.folded_by
        precision, base = (
            words.percent(share, 1) for share in (quality.average_precision, quality.base_rate)
        )
        return (
            f"Scored by {model} from {words.number(quality.rows)} labels. In folds by {by}, "
            f"average precision is {precision} (base rate {base})."
        )
    if scoring and scoring.origin == "signs":
        return (
            f"Salient means far from what is usual for {_peers(names)}: a reason to look, no proof."
        )
    return (
        f"Salient means {names.measure(names.score_column)} over {words.compact(summary.cutoff)}."
    )


def _peers(names: Names) -> str:
    words, groups = names.words, [f"all {names.words.many('transaction')}"]
    if (names.data.scoring and names.data.scoring.peers) or "category" in names.data.summary.roles:
        groups = [f"the {names.peer}"]
    return joined([*groups, f"the {words.one('seller')}"], "or")


def guide(names: Names) -> list[str]:
    summary, words = names.data.summary, names.words
    lines = [
        f"A line joins the stems of one {words.one('seller')}. Knots and stems are on logarithmic "
        "scales, and the map and its bars on square-root scales.",
        "Drag the knotlines, or Shift and scroll, to move through them. Ctrl and scroll zooms.",
    ]
    if summary.shade == "share" and summary.min_cell > 1:
        least = words.counted(summary.min_cell, "transaction")
        lines.append(f"A cell of the map with fewer than {least} is shaded as if it had that many.")
    return lines


def omitted(names: Names, count: int, tables: bool) -> list[Omission]:
    words, sellers, found = names.words, names.seller_count, []
    if count < names.data.summary.sellers:
        text = (
            f"Lines are kept for the top {words.number(min(count, sellers))} of "
            f"{words.counted(sellers, 'seller')}; the map counts every {words.one('transaction')}."
        )
        advice = "To reach the others, state `select`, a `window`, `categories` or a `threshold`."
        found.append(Omission(text, advice))
    if not tables:
        text = f"Tables are left out, and rings go by each knot’s main {words.one('buyer')} only."
        found.append(Omission(text, "Raise `max-bytes`."))
    return found


def summary_of(names: Names, count: int) -> str:
    summary, words = names.data.summary, names.words
    first, last = names.interval(summary.first), names.interval(summary.last).removeprefix("from ")
    return (
        f"A map of {words.counted(summary.transactions, 'transaction')} from {first} to {last}, "
        f"and knotlines for {words.number(count)} of {words.counted(summary.sellers, 'seller')}. "
        f"The first is {names.sellers[0]}."
    )
