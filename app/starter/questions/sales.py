"""Which payments stand out."""

from __future__ import annotations

from collections.abc import Callable

from wakeline.starter import roles
from wakeline.starter.column import Column
from wakeline.starter.names import HEAD
from wakeline.starter.proposal import Proposal, Role
from wakeline.starter.questions.common import (
    bind_currency,
    is_sure,
    noun_of,
)
from wakeline.starter.roles import need_time


def unusual(p: Proposal) -> None:
    sellers, transactions = _transactions(p, p.need)
    p.set("score", None, "rank by how unusual each row is")
    why = f"each row has an amount and a time, and belongs to one of many {sellers}"
    p.suits(0.95, why, f"Which {sellers} have the most unusual {transactions}?")


def audit(p: Proposal) -> None:
    unusual(p)
    p.title = f"Which {p.noun('transaction')} need a second look?"


def labelled(p: Proposal) -> None:
    label = p.need("label", roles.LABEL)
    sellers, transactions = _transactions(p, p.use)
    if "buyer" not in p.fields:
        p.set("pairs", False, "there is no buyer")
    # A cancellation can be learnt, but few files with one are about it.
    is_fraud = label and is_sure(p, "label") and "cancel" not in label.name.lower()
    title = f"Which {sellers} have {transactions} like the labelled ones?"
    p.suits(1 if is_fraud else 0.4, f"some {transactions} are labelled", title)


def _transactions(p: Proposal, bind: Callable[[str, Role], Column | None]) -> tuple[str, str]:
    need_time(p)
    bind("amount", roles.AMOUNT)
    bind_currency(p, True)
    seller = p.need("seller", roles.SELLER)
    is_paid = bool(seller and seller.called.hint("seller"))
    is_user = seller and seller.called.hint("user") >= HEAD
    if p.export or is_user or (not is_paid and (user := p.best(roles.USER)) and user.sure):
        p.prior *= 0.7  # a log of customers is first of all about whether they return
    p.noun("buyer", noun_of(p.use("buyer", roles.USER), "user"))
    for name, role in (
        ("quantity", roles.QUANTITY),
        ("invoice", roles.INVOICE),
        ("category", roles.CATEGORY),
        ("text", roles.TEXT),
    ):
        p.use(name, role)
    p.set("signs", True)
    payment = "payment" if is_paid and "quantity" not in p.fields else None
    return p.noun("seller", noun_of(seller, "seller", "store", "user")), p.noun(
        "transaction", payment
    )
