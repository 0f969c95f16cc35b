"""The transforms and marks that a spec may name, each imported only when it is used."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Generic, TypeVar

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.options import Options

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

T = TypeVar("T", bound=Options)


@dataclass(frozen=True)
class Vocabulary(Generic[T]):
    """Other packages add words by the entry points `wakeline.marks` and `wakeline.transforms`.

    They are looked for only when a word is not Wakeline's own, so none can replace one.
    """

    noun: str
    package: str
    entries: Mapping[str, str]
    """A spec's word, and its model as `module:Class` inside `package`."""
    base: str
    """The class that every model extends, in the same form."""

    def names(self) -> list[str]:
        return [*self.entries, *self._installed]

    def model(self, name: str) -> type[T]:
        if name in self.entries:
            return self._own(self.entries[name])
        if name not in self._installed:
            raise WakelineError(f"unknown {self.noun} '{name}'. {suggest(name, self.names())}")
        point, base = self._installed[name], self._own(self.base)
        try:
            model: type[T] = point.load()
            if not (isinstance(model, type) and issubclass(model, base)):
                raise TypeError(f"it is not a {base.__name__}")
        except Exception as error:  # whatever another package raises
            raise WakelineError(
                f"cannot load the {self.noun} '{name}' from {point.value}: {error}. Upgrade or "
                "uninstall its package."
            ) from None
        return model

    def find(self, name: str) -> type[T] | None:
        try:
            return self.model(name)
        except WakelineError:
            return None

    def models(self) -> dict[str, type[T]]:
        """Every model that can be imported. A broken plug-in fails only the specs that use it."""
        return {name: model for name in self.names() if (model := self.find(name))}

    def _own(self, entry: str) -> type[T]:
        module, _, attribute = entry.partition(":")
        model: type[T] = getattr(import_module(f"{self.package}.{module}"), attribute)
        return model

    @cached_property
    def _installed(self) -> dict[str, EntryPoint]:
        from importlib.metadata import entry_points

        points = sorted(entry_points(group=f"wakeline.{self.noun}s"), key=lambda point: point.name)
        return {point.name: point for point in points if point.name not in self.entries}
