"""The table `tree`."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.transforms.arrays import TEXT
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.web.forest import Forest
from wakeline.transforms.web.graph import NONE


def tree_table(forest: Forest, data: Dataset) -> Table:
    """A row for each page, or for `paths` a row for each branch."""
    names = pd.array(forest.names, TEXT)
    if forest.info.method != "paths":
        key = (forest.root, forest.info.method)
        tree, whole = forest.trees[key], forest.path_sessions[key]
        pages = np.flatnonzero(tree.reached)
        columns = {
            "page": names[pages],
            "parent": pd.Series(names[tree.parent[pages]]).where(tree.parent[pages] != NONE),
            "depth": tree.depth[pages],
            "clicks": tree.clicks[pages].astype(forest.site.links["clicks"].to_numpy().dtype),
            "sessions": pd.Series(whole[pages], dtype="Int64").where(whole[pages] != NONE),
        }
        return data.engine.load("tree", pd.DataFrame(columns), ("depth", "page"))
    rows = forest.branches
    page, up = rows["page"].to_numpy(), rows["up"].to_numpy()
    paths: list[str] = []
    for name, above in zip(names[page].tolist(), up.tolist(), strict=True):
        parts = [name] if above == NONE else [paths[above], name]
        paths.append(" > ".join(parts[:: -1 if forest.info.backwards else 1]))
    frame = pd.DataFrame(
        {
            "page": names[page],
            "parent": pd.Series(names[page[up]]).where(up != NONE),
            "depth": rows["depth"],
            "clicks": rows["sessions"].where(up != NONE, 0),
            "sessions": rows["sessions"],
            "ended": rows["ended"],
            "path": pd.array(paths, TEXT),
            "node": rows.index,
            "parent_node": rows["up"].astype("Int64").where(up != NONE),
        }
    )
    return data.engine.load("tree", frame, ("node",))
