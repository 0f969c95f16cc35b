"""Two small tables of all transactions: who has the money, and what each check found."""

from __future__ import annotations

from functools import partial

import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.table import Column, table
from wakeline.compilers.guides.top import other_label
from wakeline.compilers.marks.knotline.text import captions
from wakeline.compilers.marks.knotline.text.names import Names
from wakeline.compilers.scene.breakpoints import Breakpoint
from wakeline.compilers.scene.model import Tip
from wakeline.compilers.text.wording import capital
from wakeline.transforms.knots.overview import TOP_SELLERS
from wakeline.transforms.top import kept_count

_MIN_SHARE = 0.05  # of the money, for the top sellers to be worth a table on their own


def draw_overview(page: Layout, names: Names) -> None:
    overview, words = names.data.summary.overview, names.words
    if not names.has_money:
        return
    total, money = overview.amount, partial(names.money, compact=True)
    count = Column(capital(words.many("transaction")), "rows", priority=1)
    amount = Column(capital(names.measure("amount")), "amount", format=money)
    figures = [Tip("Count", Field("rows"), ","), Tip("Amount", words.money_code("datum.amount"))]
    page.row(0, gap=4)
    left, right = page.columns(None, None, side_by_side=Breakpoint.LAPTOP, gutter=40)
    top = sum(party.amount for party in overview.leaders)
    if overview.sellers > 1 and total > 0 and (overview.checks or top >= _MIN_SHARE * total):
        sellers = _sellers(names).assign(share=lambda rows: rows["amount"] / total)
        theme, percent = page.canvas.theme, partial(words.percent, digits=1)
        colour = Expr(f"datum.is_one ? '{theme.sequential[2]}' : '{theme.grid}'")
        share = Column("Share", "share", format=percent, bar=True, colour=colour)
        columns = [Column(capital(words.one("seller")), "name"), count, amount, share]
        left.heading(f"The {money(total)}, by {words.one('seller')}", main=False)
        tooltip = [Tip("Name", Field("name")), *figures]
        table(left, sellers, columns, name="sellers_table", tooltip=tooltip, main=False)
    if overview.checks:
        found = [(captions.check_name(names, c.sign), c.rows, c.amount) for c in overview.checks]
        checks = pd.DataFrame(found, columns=["name", "rows", "amount"])
        right.heading("What the checks found", main=False)
        columns, tooltip = [Column("Check", "name"), count, amount], [Tip("Check", Field("name"))]
        table(right, checks, columns, name="checks", tooltip=[*tooltip, *figures], main=False)


def _sellers(names: Names) -> pd.DataFrame:
    """The top few, the others as one, and those whose names are withheld."""
    overview = names.data.summary.overview
    top = overview.leaders[: kept_count(overview.sellers, TOP_SELLERS)]
    rows = [(names.seller_of(party), party.rows, party.amount) for party in top]
    count, amount = (sum(getattr(p, f) for p in overview.withheld) for f in ("rows", "amount"))
    if others := overview.sellers - len(top):
        label = other_label(names.words, "seller", others)
        rest = names.data.summary.transactions - count - sum(party.rows for party in top)
        rows.append((label, int(rest), overview.amount - amount - sum(p.amount for p in top)))
    rows += [("Names withheld", count, amount)] * bool(count)
    frame = pd.DataFrame(rows, columns=["name", "rows", "amount"])
    return frame.assign(is_one=(frame.index < len(top)).astype(int))
