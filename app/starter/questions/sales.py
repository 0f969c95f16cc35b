"""Which transactions are odd, and whose they are: the knotline's templates."""

from __future__ import annotations

from wakeline.starter import roles
from wakeline.starter.column import Column
from wakeline.starter.proposal import Proposal, Verdict

_MONEY = "a column of money"


def unusual(p: Proposal) -> None:
    sellers, transactions = _transactions(p, needs_amount=True)
    p.set("score", None, "rank by how unusual each row is")
    if peers := p.best(_peers):
        p.set("peers", peers.column.name, "prices are compared within each")
    why = f"each row has an amount and a time, and belongs to one of many {sellers}"
    p.suits(0.8, why, f"Which {sellers} have the most unusual {transactions}?")


def audit(p: Proposal) -> None:
    unusual(p)
    if "amount" not in p.fields:
        p.missing["amount"] = _MONEY
    p.title = f"Which {p.name('transaction')} need a second look?"


def labelled(p: Proposal) -> None:
    sellers, transactions = _transactions(p, needs_amount=False)
    found = p.best(roles.label)
    p.set("label", found and found.column.name, found.reason if found else "")
    if not found:
        p.missing["label"] = "a column that says yes or no for some rows"
    if "buyer" not in p.fields:
        p.set("pairs", False, "there is no buyer")
    # A cancellation can be learnt, but few files with one are about it.
    sure = found and found.score > 0.87 and "amount" in p.fields
    why = f"some {transactions} are labelled"
    title = f"Which {sellers} have {transactions} like the labelled ones?"
    p.suits(0.95 if sure else 0.4, why, title)


def _transactions(p: Proposal, needs_amount: bool) -> tuple[str, str]:
    found = p.best(roles.seller, "seller") or p.best(roles.buyer, "user")
    seller = p.settle("seller", found, "a column of sellers, vendors or accounts that repeat")
    if seller and (p.export or seller.called.means("user")):
        p.fit *= 0.7  # a log of customers is first of all about whether they return
    roles.need_time(p)
    if needs_amount and not p.best(roles.named_number("quantity")):
        p.need("amount", roles.amount, _MONEY)
    elif not p.use("amount", roles.amount):
        p.fit *= 0.6
    p.use("quantity", roles.named_number("quantity"))
    p.use("invoice", roles.named_label("invoice"))
    if seller and not seller.called.means("user"):
        p.name("buyer", p.use("buyer", roles.buyer))
        if "buyer" in p.fields and not seller.called.means("seller"):
            p.fit *= 0.8  # and so are a chain's till receipts
    p.use("category", roles.category)
    p.use("text", roles.text)
    p.set("signs", True)
    paid = seller and seller.called.head in ("vendor", "supplier", "payee", "beneficiary")
    return (
        p.name("seller", seller),
        p.name("transaction", p.profile, otherwise="payment" if paid else ""),
    )


def _peers(column: Column, p: Proposal) -> Verdict | None:
    """Products, or a finer category than the one that is bound."""
    coarse, name = p.column("category"), column.called
    named = name.means("product") or 0.8 * name.mentions("product") * name.means("category")
    finer = column.distinct > (coarse.distinct if coarse else 1)
    return Verdict(named, "") if column.is_label and finer and column.repeats >= 5 else None
