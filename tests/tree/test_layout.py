from itertools import combinations

import numpy as np
import pytest

from wakeline.compilers.guides.slider import bin_edges, bins_of
from wakeline.compilers.marks.tree.layout import columns, forces, radial
from wakeline.transforms.web.graph import NONE, Graph


@pytest.mark.parametrize("seed", range(12))
def test_a_radial_tree_has_rings_and_no_crossings(seed):
    rng = np.random.default_rng(seed)
    count = int(rng.integers(2, 120))
    parent = np.append(
        NONE, (rng.random(count - 1) ** (seed % 4 + 0.3) * np.arange(1, count)).astype(int)
    )
    layout = radial.lay_out(parent, rng.uniform(2, 9, count), 380)
    assert (np.diff(layout.rings) > 0).all()
    assert layout.rings[-1] == pytest.approx(380)
    assert (layout.depth[1:] == layout.depth[parent[1:]] + 1).all()
    assert np.hypot(*layout.points.T) == pytest.approx(layout.rings[layout.depth])
    assert ((layout.angle[1:] > 0) & (layout.angle[1:] < 2 * np.pi)).all()
    for depth in range(1, len(layout.rings)):
        ring = np.flatnonzero(layout.depth == depth)
        ring = ring[np.argsort(layout.angle[ring])]
        assert (np.diff(layout.angle[ring]) > 0).all()
        assert (np.diff(layout.angle[parent[ring]]) >= 0).all()
    for node in range(1, count):
        assert layout.edge(node)[[0, -1]] == pytest.approx(layout.points[[parent[node], node]])


@pytest.mark.parametrize("seed", range(4))
def test_forces_keep_groups_together_and_pages_apart(seed):
    rng = np.random.default_rng(seed)
    pairs = [
        (a, b) for a, b in combinations(range(36), 2) if a // 12 == b // 12 and rng.random() < 0.4
    ]
    source, target = np.array([*pairs, (0, 12), (12, 24)]).T
    arguments = (36, source, target, rng.random(len(source)), (600, 400), seed)
    at = forces.lay_out(*arguments)
    assert (at == forces.lay_out(*arguments)).all()
    assert (np.abs(at) <= (300.001, 200.001)).all()
    apart = np.linalg.norm(at[:, None] - at, axis=2)
    assert apart[np.triu_indices(36, 1)].min() > 12
    assert apart[source, target].mean() < 0.55 * apart.mean()


def test_the_session_graph_grows_along_the_busiest_links_either_way():
    graph = Graph(
        6, np.array([0, 1, 2, 2, 4]), np.array([1, 2, 3, 0, 5]), np.array([9.0, 5, 1, 2, 99])
    )
    assert forces.grow(graph, [2], 3) == ([2, 1, 0], [1, 0])


@pytest.mark.parametrize(
    "values",
    [[0], [7, 7], [0, 1, 20], [1, 5000], [0.002, 0.9], [-5, 3.5], [1e-30, 1e15], [3.1, 3.2]],
)
def test_histogram_bins_are_few_and_hold_their_values(values):
    values = np.array(values, float)
    edges = np.array(bin_edges(values))
    bins = bins_of(values, edges.tolist())
    assert 2 <= len(edges) <= 20
    assert ((edges[bins] <= values) & (values < edges[bins + 1])).all()


@pytest.mark.parametrize("seed", range(8))
def test_columns_keep_nodes_apart_and_in_their_parents_order(seed):
    rng = np.random.default_rng(seed)
    up = np.append(NONE, (rng.random(59) ** (seed + 1) * np.arange(1, 60)).astype(int))
    heights, depth = rng.uniform(14, 40, 60), np.zeros(60, int)
    for node in range(1, 60):
        depth[node] = depth[up[node]] + 1
    top, total = columns.tops(up, rng.random(60), heights, 6)
    assert (top + heights).max() == total
    leaf = columns.is_leaf(up)
    for nodes in (np.flatnonzero(leaf), *(np.flatnonzero(depth == d) for d in set(depth))):
        nodes = nodes[np.argsort(top[nodes])]
        assert (np.diff(top[nodes]) >= heights[nodes][:-1] - 1e-9).all()
        assert len(set(depth[nodes])) > 1 or (np.diff(top[up[nodes]]) >= 0).all()
    edges = columns.starts(depth, leaf, rng.uniform(20, 400, 60).tolist(), 350 + 100 * seed)
    assert (edges[0], edges[-1]) == (0, 350 + 100 * seed)
    assert (np.diff(edges) > 0).all()
