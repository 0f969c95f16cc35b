"""The one place where `privacy` is applied: between the tables and the mark that draws them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from wakeline.compilers.budget import Drawing
from wakeline.compilers.mark import Mark, Masking
from wakeline.compilers.scene.model import Omission, Scene
from wakeline.compilers.text.wording import Wording, joined
from wakeline.grammar.spec import Spec
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.privacy.copies import (
    copy_of,
    protected_tables,
    refusal,
    suppressed,
    with_protected,
    with_withheld,
    withheld_from,
)
from wakeline.transforms.privacy.renaming import renamed, renamed_table
from wakeline.transforms.step import Contract, Known, Step

_WORKING = "__"


def contract_of(name: str, step: Step, known: Known) -> Contract:
    """A step's contract. Under `privacy`, a mark that would draw unprotected data is refused."""
    if not known.run.min_users:
        return step.contract(known)
    if isinstance(step, Mark) and (disclosure := step.discloses(known)):
        raise refusal(*disclosure)
    contract = step.contract(known)
    if isinstance(step, Mark):
        _refuse_unprotected(name, contract, known.tables, "user" in known.roles)
    if contract.protects is None:
        return contract
    return replace(contract, optional=(*contract.optional, "user"))


def _refuse_unprotected(
    name: str, contract: Contract, tables: Sequence[str], has_users: bool
) -> None:
    unprotected = [table for table in tables if copy_of(table) not in tables]
    named = [(at, table) for at, table in contract.named_tables.items() if table in unprotected]
    needed = [table for table in contract.tables if table in unprotected]
    if not has_users and (named or contract.protects):
        at, rows = (named[0][0], f"the rows of '{named[0][1]}'") if named else ((), "these rows")
        advice = "If a column says whose each row is, bind it with `fields: {user: COLUMN}`"
        raise refusal(f"{rows} do not say how many people stand behind them", advice, at)
    for at, table in named:
        safe = ", ".join(
            one for one in tables if one not in unprotected and not one.startswith("_")
        )
        others = f", or one of the protected tables: {safe}" if safe else ""
        advice = f"Draw an `aggregate` of the events{others}"
        raise refusal(f"'{table}' may have rows of single people", advice, at)
    causes = [f"nothing protects the table '{one}', which `{name}` draws" for one in needed[:1]]
    undeclared = set(contract.adds_tables) - set(contract.user_counts)
    if contract.protects is None and (needed or undeclared):
        causes.append(f"the mark `{name}` does not declare how it protects people")
    if causes:
        raise refusal(", and ".join(causes), "Choose another mark, or remove `privacy`")


def applied(step: Step, contract: Contract, data: Dataset) -> Dataset:
    """Run a step, and protect its tables as its contract says.

    A transform's copies stand beside its tables. A mark's replace them, and it derives the rest.
    """
    kept = {*data.tables, *contract.adds_tables}
    data, copies = step.apply(data), {}
    if contract.protected and data.run.min_users:
        made = (name for name in contract.user_counts if name in data.tables)
        copies = {n: suppressed(data.tables[n], contract.user_counts[n], data.run) for n in made}
        if contract.protects and contract.protection:
            copies |= contract.protection(data)
    if isinstance(step, Mark):
        given = data.adding(**copies)
        data = step.derive(given)
        if missing := withheld_from(
            *(copies[name] for name in copies if name.startswith(_WORKING))
        ):
            derived = (n for n, table in data.tables.items() if table != given.tables.get(n))
            data = data.adding(**{n: with_withheld(data.tables[n], *missing) for n in derived})
    else:
        data = with_protected(data, **copies)
    return data.only(
        [name for name in data.tables if name in kept or not name.startswith(_WORKING)]
    )


def hand_over(
    contract: Contract, data: Dataset, apply: Callable[[Dataset], Dataset]
) -> tuple[Dataset, Dataset]:
    """The data after a mark has run, and the part of it that the mark may draw from."""
    declared = {*contract.tables, *contract.optional_tables, *contract.adds_tables}
    if not data.run.min_users:
        data = apply(data)
        return data, data.only(declared)
    copies = protected_tables(data)
    result = apply(data.adding(**copies))
    whole = {name: data.tables[name] for name in copies if name not in contract.adds_tables}
    added = {n: copy for n, copy in protected_tables(result).items() if copy is not copies.get(n)}
    made = {name: result.tables[name] for name in contract.protected if name in result.tables}
    made |= {name: added[name] for name in made if name in added}
    result = with_protected(result.adding(**{**whole, **made}), **made)
    return result, replace(result, tables=protected_tables(result)).only(declared)


def masking(mark: Mark, seen: Dataset) -> tuple[Mark, Dataset]:
    """The mark and its tables, with no e-mail address or token in any name."""
    if not (isinstance(mark, Masking) and mark.mask and (names := mark.masks(seen))):
        return mark, seen
    tables = {name: renamed_table(table, names) for name, table in seen.tables.items()}
    return renamed(mark, names), replace(seen, tables=tables)


def footnote(spec: Spec, words: Wording) -> list[str]:
    """The privacy footnote. It is constant, so that it does not reveal what was suppressed."""
    if not spec.privacy:
        return []
    min_users = words.counted(spec.privacy.min_users, "user")
    return [f"For privacy, names and figures with fewer than {min_users} behind them are left out."]


def with_notes(
    drawing: Drawing | Scene, seen: Dataset, words: Wording, notes: Sequence[str]
) -> Drawing | Scene:
    """The drawing with these footnotes, and with the share of its data that was suppressed."""
    missing = [part for part in withheld_from(*seen.tables.values()) if part.share]
    shares = [
        f"{words.percent(part.share)} of the {words.many(part.noun)}"
        + f" in {part.within}" * bool(part.within)
        for part in missing
    ]
    omitted = (
        [Omission(f"Left out for privacy: {joined(shares)}.", missing[0].advice)] if missing else []
    )

    def noted(scene: Scene) -> Scene:
        return replace(scene, notes=[*scene.notes, *notes], omitted=[*omitted, *scene.omitted])

    if not (notes or omitted):
        return drawing
    if isinstance(drawing, Scene):
        return noted(drawing)
    return replace(drawing, scene=lambda **counts: noted(drawing.scene(**counts)))
