"""Tables in, tables out. Nothing here knows about pictures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from wakeline.grammar.vocabulary import Vocabulary

if TYPE_CHECKING:
    from wakeline.transforms.step import Step

TRANSFORMS: Vocabulary[Step] = Vocabulary(
    "transform",
    __name__,
    {
        "filter": "rows:Filter",
        "derive": "rows:Derive",
        "distinct": "distinct:Distinct",
        "lookup": "lookup:Lookup",
        "identify": "identify:Identify",
        "fold": "fold:Fold",
        "unnest": "unnest:Unnest",
        "aggregate": "aggregate:Aggregate",
        "sessionize": "sessionize:Sessionize",
        "loyalty-bin": "loyalty.step:LoyaltyBin",
        "loyalty-totals": "loyalty.overall:LoyaltyTotals",
        "funnel": "conversion.funnel:Funnel",
        "retention": "conversion.retention:Retention",
        "saliency": "saliency.step:Saliency",
        "topics": "topics.assign:Topics",
        "classify": "topics.classify:Classify",
        "topic-leaders": "topics.leaders:TopicLeaders",
        "coopetition": "coopetition.step:Coopetition",
        "cluster-places": "places.cluster:ClusterPlaces",
        "transitions": "places.transitions:Transitions",
        "clean-log": "web.clean:CleanLog",
        "paths": "web.paths:Paths",
        "traffic": "web.traffic:Traffic",
        "subgraph": "web.subgraph:Subgraph",
    },
    "step:Step",
)
