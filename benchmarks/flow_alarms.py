"""How often a flow reports something unusual: in steady populations, and after a planted loss."""

import numpy as np

from tests.flow.populations import history_of, steady, with_loss
from wakeline.transforms.loyalty.usual import usual_moves

SEEDS = range(5_000, 6_000)  # not those that the thresholds were set on


def run():
    alarms = np.mean([usual_moves(history_of(steady(seed)))["surprise"].any() for seed in SEEDS])
    print(f"\nflow: {alarms:.1%} of {len(SEEDS):,} steady populations report anything unusual")
    for users, periods, noise in (
        (500, 12, 0.1),
        (1_000, 12, 0.1),
        (3_000, 12, 0.1),
        (3_000, 26, 0.3),
    ):
        found = []
        for seed in SEEDS[:100]:
            at = 2 + seed % (periods - 2)
            uses = with_loss(steady(seed, users, periods, noise, "none"), at, seed)
            losses = usual_moves(history_of(uses)).query("surprise > 0 and target == -1")
            found.append(at - 1 in set(losses["step"]))
        print(
            f"  {users:,} users, {periods} periods, noise {noise:.0%}: {np.mean(found):.0%} found"
        )
