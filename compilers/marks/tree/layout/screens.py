"""Cutting a tree into screens, where its columns do not all fit side by side.

The first screen starts at the root. Each node in a screen's last column that has children starts
another screen, which the reader can open.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from wakeline.compilers.marks.tree.data import below
from wakeline.transforms.web.graph import NONE


def split(rows: pd.DataFrame, levels: int) -> list[pd.DataFrame]:
    """The rows of each screen, with `up` and `depth` counted within it.

    They gain `node` (the row in the whole tree), `level` (the depth there), the `parent` page, the
    pages `below`, and `beyond`: how many nodes a screen leaves out below this one.
    """
    pages, up, depth = (rows[column].to_numpy() for column in ("page", "up", "depth"))
    subtrees = below(rows)
    whole = rows.assign(
        node=range(len(rows)),
        level=depth,
        parent=np.where(up == NONE, NONE, pages[up]),
        below=pd.Series([np.unique(pages[nodes]) for nodes in subtrees], rows.index, object),
    )
    descendants = np.array([len(nodes) - 1 for nodes in subtrees])
    screens, tops = [], [int(depth.argmin())]
    for top in tops:
        last = depth[top] + levels
        nodes = np.sort([node for node in subtrees[top] if depth[node] <= last])
        beyond = np.where(depth[nodes] == last, descendants[nodes], 0)
        tops += nodes[beyond > 0].tolist()
        within = {
            "up": np.where(nodes == top, NONE, np.searchsorted(nodes, up[nodes])),
            "depth": depth[nodes] - depth[top],
            "beyond": beyond,
        }
        screens.append(whole.iloc[nodes].assign(**within).reset_index(drop=True))
    return screens
