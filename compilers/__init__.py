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
        "flow": "marks.flow.mark:Flow",
        "knotline": "marks.knotline.mark:Knotline",
        "river": "marks.river.mark:River",
        "arc": "marks.arc.mark:Arc",
        "swarm": "marks.swarm.mark:Swarm",
        "tree": "marks.tree.mark:Tree",
        "cohorts": "marks.cohorts:CohortGrid",
        "funnel": "marks.funnel.mark:Funnel",
        "retention": "marks.retention.mark:Retention",
        "vega-lite": "marks.plain.mark:Plain",
        "numbers": "marks.numbers.mark:Numbers",
        "table": "marks.table.mark:TableView",
    },
    "mark:Mark",
)
