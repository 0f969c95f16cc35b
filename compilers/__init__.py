"""Tables to layouts, layouts to scenes, scenes to Vega or Vega-Lite."""

from __future__ import annotations

from typing import TYPE_CHECKING

from wakeline.grammar.vocabulary import Vocabulary

if TYPE_CHECKING:
    from wakeline.compilers.mark import Mark

MARKS: Vocabulary[Mark] = Vocabulary(
    "mark",
    __name__,
    {
        "flow": "flow.mark:Flow",
        "knotline": "knotline.mark:Knotline",
        "river": "river.mark:River",
        "arc": "arc.mark:Arc",
        "swarm": "swarm.mark:Swarm",
        "tree": "tree.mark:Tree",
    },
)
