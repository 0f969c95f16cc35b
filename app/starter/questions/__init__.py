"""For each template, a function that binds its roles and says how likely a question it is."""

from __future__ import annotations

from collections.abc import Callable

from wakeline.starter.proposal import Proposal
from wakeline.starter.questions import loyalty, moves, pages, posts, sales

CHOSEN: dict[str, Callable[[Proposal], None]] = {
    "habit-tracking": loyalty.habits,
    "brand-switching": loyalty.brands,
    "churn-by-plan": loyalty.plans,
    "subscriptions": loyalty.subscriptions,
    "unusual-sales": sales.unusual,
    "fake-orders": sales.labelled,
    "topic-trends": posts.topics,
    "tag-trends": posts.tags,
    "word-trends": posts.words,
    "topic-rivalry": posts.rivalry,
    "gains-and-losses": posts.series,
    "origin-destination": moves.pairs,
    "customer-corridors": moves.corridors,
    "ways-in": pages.ways_in,
    "site-map": pages.links,
    "funnel": pages.funnel,
    "retention-curve": loyalty.retention,
}
"""Those that `auto` chooses among."""

ASKED: dict[str, Callable[[Proposal], None]] = {
    "hashtag-rivalry": posts.word_rivalry,
    "seasonal-traffic": moves.seasons,
    "store-cannibalisation": moves.rivals,
    "landing-page-paths": pages.landing,
    "paths-through-a-page": pages.through,
    "retention-report": loyalty.habits,
    "payment-audit": sales.audit,
    "site-health": pages.ways_in,
    "store-network": moves.network,
    "conversion-report": pages.funnel,
}
"""Those that take the same data as one of the others, and ask more or something else of it."""

REPORTS = {
    "habit-tracking": "retention-report",
    "brand-switching": "retention-report",
    "churn-by-plan": "retention-report",
    "unusual-sales": "payment-audit",
    "fake-orders": "payment-audit",
    "ways-in": "site-health",
    "funnel": "conversion-report",
    "origin-destination": "store-network",
    "customer-corridors": "store-network",
}
"""The report that goes with a template."""
