"""The transforms and marks that a spec may name, each imported only when it is used."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Generic, TypeVar

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.options import Options

T = TypeVar("T", bound=Options)


@dataclass(frozen=True)
class Vocabulary(Generic[T]):
    noun: str
    package: str
    entries: Mapping[str, str]
    """A spec's word, and its model as `module:Class` inside `package`."""

    def model(self, name: str) -> type[T]:
        if name not in self.entries:
            raise WakelineError(f"unknown {self.noun} '{name}'. {suggest(name, self.entries)}")
        module, _, attribute = self.entries[name].partition(":")
        model: type[T] = getattr(import_module(f"{self.package}.{module}"), attribute)
        return model

    def models(self) -> dict[str, type[T]]:
        return {name: self.model(name) for name in self.entries}
