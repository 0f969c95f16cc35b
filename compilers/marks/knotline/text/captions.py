"""Titles, the small print, the help and the alt text."""

from __future__ import annotations

from wakeline.compilers.marks.knotline.options import KnotlineOptions
from wakeline.compilers.marks.knotline.text.names import Names
from wakeline.compilers.scene.model import Omission
from wakeline.compilers.text.wording import capital

HINT = "Drag on the map, or the strip above it, to filter. Click a knot; Shift-click for several."


def title(names: Names) -> str:
    words = names.words
    if names.data.summary.is_scored:
        return f"The most salient {words.many('seller')}"
    return f"{capital(words.many('transaction'))} over time"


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
    return f"{words.counted(summary.sellers, 'seller')}, {order}"


def notes(names: Names, options: KnotlineOptions) -> list[str]:
    summary, words = names.data.summary, names.words
    by = f" in one {words.one('category')}" * ("category" in summary.roles)
    only = ""
    if options.threshold is not None:
        only += f" with a saliency of {words.compact(options.threshold)} or more"
    if options.categories:
        only += f" in {words.counted(len(options.categories), 'category')}"
    many = words.many("transaction")
    knot = f"A knot is one {words.one('seller')}'s {many} per {summary.intervals.noun}{by}."
    knot += f" Only those{only} are drawn." * bool(only)
    return [f"{knot} {_origin(names)}".strip()]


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
        return "Salient means far from what is usual: a reason to look, and no proof."
    return f"Salient means {names.measure(names.score_column)} over {words.compact(summary.bar)}."


def guide(names: Names) -> list[str]:
    summary, words = names.data.summary, names.words
    lines = [
        f"A line joins the stems of one {words.one('seller')}. Knots and stems are on logarithmic "
        "scales, and the map and its bars on square-root scales.",
        "Drag the knotlines, or Shift and scroll, to move through them. Ctrl and scroll zooms.",
    ]
    if summary.shade == "share" and summary.least_cell > 1:
        least = words.counted(summary.least_cell, "transaction")
        lines.append(f"A cell of the map with fewer than {least} is shaded as if it had that many.")
    return lines


def omitted(names: Names, count: int, rich: bool) -> list[Omission]:
    words, sellers, found = names.words, names.data.summary.sellers, []
    if count < sellers:
        text = (
            f"Lines are kept for the top {words.number(count)} of "
            f"{words.counted(sellers, 'seller')}; the map counts every {words.one('transaction')}."
        )
        advice = "To reach the others, state `select`, a `window`, `categories` or a `threshold`."
        found.append(Omission(text, advice))
    if not rich:
        text = (
            f"Knots list no {words.many('transaction')}, and rings go by each knot's main "
            f"{words.one('buyer')} only."
        )
        found.append(Omission(text, "Raise `max-bytes`."))
    return found


def summary_of(names: Names, count: int) -> str:
    summary, words = names.data.summary, names.words
    first, last = (words.period(summary.intervals, end) for end in (summary.first, summary.last))
    return (
        f"A map of {words.counted(summary.transactions, 'transaction')} from {first} to {last}, "
        f"and knotlines for {words.number(count)} of {words.counted(summary.sellers, 'seller')}. "
        f"The first is {names.sellers[0]}."
    )
