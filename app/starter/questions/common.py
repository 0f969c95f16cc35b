"""What several kinds of question share: users, currencies, counts and nouns."""

from __future__ import annotations

from wakeline.compilers.text.wording import Wording
from wakeline.grammar.currency import SIGNS, currency_code
from wakeline.starter import roles
from wakeline.starter.column import Column, Transform
from wakeline.starter.names import HEAD, WHOLE
from wakeline.starter.proposal import Binding, Proposal, Role


def need_user(p: Proposal, role: Role) -> Column | None:
    """The user. Where people are known by a device until they sign in, `identify` joins the two."""
    who = p.need("user", role)
    ids = [c for c in p.profile if c.labelling > 0.5 and c.called.is_id and c.filled]
    devices = [c for c in ids if c.called.hint("device") and c.filled > 0.5]
    people = [c for c in ids if c.called.hint("user") >= HEAD and not c.called.hint("device")]
    device = max(devices, key=lambda c: c is who, default=None)
    person = next((c for c in people if c.filled < 0.98), None)
    is_theirs = who in (device, person) or p.export
    if device and person and is_theirs and "fields.user" not in p.settings:
        step = {"identify": {"user": person.name, "device": device.name}}
        p.before.append(Transform(step, "People have only a device's id until they sign in."))
        p.fields["user"] = Binding(person, 1, True, f"or '{device.name}', where that is empty")
        return device
    return who


def bind_currency(p: Proposal, is_drawn: bool) -> None:
    """Say what the amount is in. Of several currencies, a chart of money keeps the commonest."""
    if not (amount := p.column("amount")):
        return
    if column := p.use("currency", roles.CURRENCY):
        codes = (
            column.values.dropna().map(lambda value: currency_code(value) or value).value_counts()
        )
        if len(codes) > 1 and is_drawn and "facet" not in p.settings:
            p.keys["currency"] = codes.index[0]
            p.reasons["currency"] = (
                f"the commonest of {len(codes)}; or write `facet: {column.name}`"
            )
        return
    signs = [sign for sign in SIGNS if sign in amount.name and not sign.isalpha()]
    words = [word for word in amount.called.words if word in ("usd", "eur", "gbp", "jpy", "chf")]
    written = [*signs, *words, *["USD"] * ("dollar" in amount.name.lower())]
    if code := amount.currency or next(filter(None, map(currency_code, written)), None):
        p.keys["currency"], p.reasons["currency"] = code, f"as in '{amount.name}'"


def bind_count(p: Proposal, are_totals: bool) -> Column | None:
    """On the row of a single event, a number such as `retweet_count` counts something else."""
    if are_totals and p.best(roles.COUNT):
        return p.need("count", roles.COUNT)
    column = p.use("count", roles.COUNT)
    is_plain = column and column.name.lower() in ("count", "n", "cnt")
    if column and not is_plain and "fields.count" not in p.settings:
        del p.fields["count"]
    return p.column("count")


def is_sure(p: Proposal, role: str) -> bool:
    return role in p.fields and p.fields[role].sure


def noun_of(column: Column | None, *kinds: str) -> str | None:
    return column.called.noun(*kinds) if column else None


def spoken(column: Column) -> str:
    return Wording().measure(column.name)


def noun_of_rows(p: Proposal) -> str | None:
    """What the file's name says that its rows are."""
    return p.profile.called.noun("rows", "count")


def noun_of_count(count: Column | None) -> str | None:
    """`matched clip`, for `matched_clips`."""
    if not count or noun_of(count, "count", "rows"):
        return noun_of(count, "count", "rows")
    name = spoken(count)
    is_plural = name.isascii() and name.endswith("s") and len(name) <= 30
    return name[:-1] if is_plural and count.called.hint("count") < WHOLE else None
