"""What stands between the tables and a mark: protected copies, masks, and what readers are told."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from wakeline.compilers.budget import Drawing
from wakeline.compilers.mark import Mark, Masking
from wakeline.compilers.scene.model import Omission, Scene
from wakeline.compilers.text.wording import Wording
from wakeline.grammar.spec import Spec
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.privacy.copies import Withheld, protected_tables, with_protected
from wakeline.transforms.privacy.renaming import renamed, renamed_table
from wakeline.transforms.step import Contract


def protecting(
    contract: Contract, data: Dataset, apply: Callable[[Dataset], Dataset]
) -> tuple[Dataset, Dataset]:
    """The data after a mark's `apply`, and the part of it that the mark may draw from."""
    declared = {*contract.tables, *contract.optional_tables, *contract.adds_tables}
    if not data.run.min_users:
        data = apply(data)
        return data, data.only(declared)
    copies = protected_tables(data)
    result = apply(data.adding(**copies))
    whole = {name: data.tables[name] for name in copies if name not in contract.adds_tables}
    made = {name: result.tables[name] for name in contract.protects or () if name in result.tables}
    result = with_protected(result.adding(**whole), **made)
    return result, replace(result, tables=protected_tables(result)).only(declared)


def masking(mark: Mark, seen: Dataset) -> tuple[Mark, Dataset]:
    """The mark and its tables, with no e-mail address or token in any name."""
    if not (isinstance(mark, Masking) and mark.mask and (names := mark.masks(seen))):
        return mark, seen
    tables = {name: renamed_table(table, names) for name, table in seen.tables.items()}
    return renamed(mark, names), replace(seen, tables=tables)


def rule(spec: Spec, words: Wording) -> list[str]:
    """It is the same whether or not anything was left out, which would itself tell of somebody."""
    if not spec.privacy:
        return []
    least = words.counted(spec.privacy.min_users, "user")
    return [f"For privacy, names and figures with fewer than {least} behind them are left out."]


def telling(
    drawing: Drawing | Scene, seen: Dataset, words: Wording, notes: Sequence[str]
) -> Drawing | Scene:
    """With these notes, and with how much its tables lack."""
    lacks = dict.fromkeys(Withheld.of(table) for table in seen.tables.values())
    omitted = [
        Omission(f"Left out for privacy: {words.percent(share)} of the {words.many(noun)}.")
        for share, noun in lacks
        if share
    ]

    def told(scene: Scene) -> Scene:
        return replace(scene, notes=[*scene.notes, *notes], omitted=[*omitted, *scene.omitted])

    if not (notes or omitted):
        return drawing
    if isinstance(drawing, Scene):
        return told(drawing)
    return replace(drawing, scene=lambda **counts: told(drawing.scene(**counts)))
