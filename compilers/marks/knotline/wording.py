"""The words, colours and time axis that the views share."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import datetime

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.old_axes import time_axis
from wakeline.compilers.marks.knotline.ledger import Ledger
from wakeline.compilers.scene.model import Layer, Tip
from wakeline.compilers.scene.theme import Theme, blend, ramp
from wakeline.compilers.scene.zoom import Zoom

SHADES = 24
YELLOW = "#ffc400"
RESET = "@reset:click"
_HEAT = {  # lightness falls, or on a dark page rises, steadily along each
    False: ("#fdf1e3", "#f8c08a", "#ec7c4b", "#bf3142", "#5c0f3a"),
    True: ("#24202e", "#5e2a50", "#b63f4e", "#f08a4b", "#fde7b0"),
}


def heat(theme: Theme) -> list[str]:
    return ramp(_HEAT[theme.dark], SHADES)


def ring_grey(theme: Theme) -> str:
    """Stronger than the grey of a knot that has no colour."""
    return blend([theme.faint, theme.muted], 0.6)


def shade(share: str) -> Expr:
    """The colour at a share of the way along the signal `heat`."""
    return Expr(f"heat[round({SHADES - 1} * clamp({share}, 0, 1))]")


def figure(value: object, cents: bool = False) -> str:
    """An expression for a number in full. With `cents`, it always has two decimals."""
    form = ",.2f" if cents else ",.2~f"
    return f"(isValid({value}) ? format({value}, abs({value}) < 1e15 ? '{form}' : '.3~e') : '–')"


def brief(value: object) -> str:
    """An expression for a number in a few characters, as `compact` writes it."""
    form = f"abs({value}) < 100 ? '.3~r' : abs({value}) < 1e4 ? ',.0f' : '.3~s'"
    return f"replace(format({value}, {form}), 'G', 'B')"


def tips(*lines: tuple[str, str]) -> list[Tip]:
    """A tooltip. Of lines with the same label the first stays, as when size and stem are one."""
    first = dict(reversed(lines))
    return [Tip(label, Expr(first[label])) for label in dict(lines)]


def plain_name(name: str, otherwise: str) -> str:
    """A column's name as a label, if it is tame enough to stand in an expression."""
    words = name.replace("_", " ").strip()
    return words.capitalize() if re.fullmatch(r"[A-Za-z][A-Za-z0-9 ]{0,23}", words) else otherwise


@dataclass(frozen=True)
class Nouns:
    """`customer_id` as the seller makes the chart speak of customers."""

    seller: str
    buyer: str
    size: str
    stem: str
    volume: str

    @classmethod
    def of(cls, ledger: Ledger) -> Nouns:
        def party(role: str) -> str:
            found = re.fullmatch(r"([a-z]{4,12})[_ ]id", ledger.data.roles.get(role, "").lower())
            column = found[1] if found else ledger.data.roles.get(role, "").lower()
            regular = re.fullmatch(r"[a-z]{3,11}[a-gi-rt-w]", column)  # its plural just adds an s
            return column if regular and column != "name" else role

        return cls(
            party("seller"),
            party("buyer"),
            plain_name(ledger.size.name, "Size"),
            plain_name(ledger.stem.name, "Total"),
            plain_name(ledger.volume.name, "Quantity"),
        )


def axis_of(
    ledger: Ledger,
    step: float,
    width: float,
    theme: Theme,
    margin: float = 0,
    zoom: Zoom | None = None,
    y: float = 0,
) -> list[Layer]:
    """The time axis for intervals that are `step` wide and start at `margin`."""
    intervals, span = ledger.intervals, ledger.span

    def place(moment: datetime) -> float:
        index = intervals.index_of(moment)
        start, end = intervals.start(index), intervals.start(index + 1)
        within = (moment - start) / (end - start) if end > start else 0
        return margin + (index - span[0] + within) * step

    first, last = intervals.start(span[0]), intervals.start(span[-1] + 1)
    return time_axis(first, last, place, width, theme, y=y, zoom=zoom)
