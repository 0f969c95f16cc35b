"""Writing the values of `${table.column}` into titles, descriptions and texts."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from wakeline.compilers.mark import Mark
from wakeline.compilers.text.masking import masks
from wakeline.compilers.text.metrics import abridge, one_line
from wakeline.compilers.text.wording import Wording
from wakeline.grammar.errors import KeyPath, WakelineError
from wakeline.grammar.quotes import filled, texts_in
from wakeline.pipeline.plan import Program
from wakeline.pipeline.steps import blame
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.privacy.copies import copy_of

_MAX_CHARACTERS = 200  # characters of a value
_MARKDOWN = re.compile(r"[!-/:-@\[-`{-~]")


@dataclass(frozen=True)
class Quoter:
    program: Program
    sources: Sequence[Dataset]
    """Those that count all the facets."""
    words: Wording

    def __call__(self, text: str | None, *at: str | int) -> str | None:
        """The spec's text at this key, to which the caller may have added."""
        given = texts_in(self.program.tree).get(at)
        if not (text and given and "${" in given):
            return text
        with blame(self.program, *at):
            return text.replace(given, filled(given, partial(self._value, at)))

    def labels(self, mark: Mark) -> Mark:
        """Headline numbers with their labels filled in, and any other mark as it is."""
        at = (*self.program.mark.at, "values")
        if not any(key[:-2] == at for key in texts_in(self.program.tree)):
            return mark
        values = tuple(
            one.model_copy(update={"label": self(one.label, *at, index, "label")})
            for index, one in enumerate(vars(mark)["values"])
        )
        return mark.model_copy(update={"values": values})

    def _value(self, at: KeyPath, name: str, column: str) -> str:
        from wakeline.compilers.marks.numbers.figures import Figure, Tile
        from wakeline.compilers.marks.numbers.options import Number

        stored = copy_of(name) if self.program.spec.privacy else name
        table = next((data.tables[stored] for data in self.sources if stored in data.tables), None)
        if table is None:
            raise WakelineError(
                f"'{name}' is counted for each facet, so it has no one value. Make it in the "
                "spec's own `transforms`."
            )
        if (count := table.count()) > 1:
            raise WakelineError(
                f"${{{name}.{column}}} needs a table of one row, and '{name}' has {count:,}. Make "
                "one with `aggregate` and no `by`."
            )
        number = Number(column=column)
        text = Tile(number, Figure.of(table, name, number), None, self.words).text if count else "–"
        text = abridge(one_line(masks([text]).get(text, text)), _MAX_CHARACTERS)
        return _MARKDOWN.sub(r"\\\g<0>", text) if at[-1] == "text" else text
