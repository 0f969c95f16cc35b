import networkx as nx
import numpy as np
import pytest

from wakeline.sources.synthetic.clicks import random_links
from wakeline.transforms.web import centrality
from wakeline.transforms.web.graph import NONE, Graph, arborescence, breadth_first


def random_graph(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(2, 26))
    pairs = np.unique(rng.integers(0, size, (int(rng.integers(1, 6 * size)), 2)), axis=0)
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    weights = rng.random(len(pairs)) if seed % 3 == 0 else rng.integers(0, 3 + seed, len(pairs))
    graph = Graph(size, pairs[:, 0], pairs[:, 1], weights.astype(float))
    theirs = nx.DiGraph()
    theirs.add_nodes_from(range(size))
    theirs.add_weighted_edges_from(zip(*pairs.T.tolist(), weights.tolist(), strict=True))
    return graph, theirs


def test_the_arborescence_weighs_the_same_as_networkx():
    for seed in range(150):
        graph, theirs = random_graph(seed)
        reached = nx.descendants(theirs, 0) | {0}
        theirs = nx.DiGraph(theirs.subgraph(reached))
        theirs.remove_edges_from(list(theirs.in_edges(0)))
        tree = arborescence(graph, 0)
        assert set(np.flatnonzero(tree.reached)) == reached
        assert all(theirs.has_edge(tree.parent[page], page) for page in reached - {0})
        # networkx's own shift of the weights is too small to make every branching span.
        for _, _, link in theirs.edges(data=True):
            link["weight"] += 1e4
        best = nx.maximum_branching(theirs).size("weight") - 1e4 * (len(reached) - 1)
        assert tree.clicks.sum() == pytest.approx(best, abs=1e-6), seed


def test_cycles_nested_thirty_thousand_deep_need_no_recursion():
    pages = np.arange(30_000)
    source, target = np.append(pages, pages[1:] + 1), np.append(pages + 1, pages[1:])
    clicks = np.append(np.ones(len(pages)), np.full(len(pages) - 1, 5.0))
    tree = arborescence(Graph(len(pages) + 1, source, target, clicks), 0)
    assert tree.parent.tolist() == [NONE, *pages]


def test_a_site_of_the_papers_largest_size_is_spanned():
    links = random_links(2812, 51_807)
    source, target = (links[end].str[1:].to_numpy(int) for end in ("source", "target"))
    graph = Graph(2812, source, target, links["clicks"].to_numpy(float))
    tree = arborescence(graph, 0)
    assert len(links) == 51_807
    assert tree.reached.all()
    assert tree.clicks.sum() > breadth_first(graph, 0).clicks.sum()


def test_breadth_first_takes_the_most_used_of_the_shortest_ways():
    for seed in range(60):
        graph, theirs = random_graph(seed)
        tree, depth = breadth_first(graph, 0), nx.single_source_shortest_path_length(theirs, 0)
        assert {page: d for page, d in enumerate(tree.depth) if d != NONE} == depth
        kept = total = 0
        for page in set(depth) - {0}:
            into = [(depth[s], w) for s, _, w in theirs.in_edges(page, "weight") if s in depth]
            assert tree.clicks[page] == max(w for d, w in into if d == depth[page] - 1)
            if most := max(w for _, w in into):
                kept, total = kept + (tree.clicks[page] == most), total + 1
        assert tree.local_maxima() == (kept, total)


@pytest.mark.parametrize(
    ("name", "peer"),
    [
        ("pagerank", lambda graph: nx.pagerank(graph, weight=None, tol=1e-12, max_iter=1000)),
        ("betweenness", lambda graph: nx.betweenness_centrality(graph, normalized=False)),
        ("closeness", nx.harmonic_centrality),
        ("degree", lambda graph: dict(graph.degree)),
    ],
)
def test_centralities_equal_networkx(name, peer):
    for seed in range(15):
        graph, theirs = random_graph(seed)
        expected = [value for _, value in sorted(peer(theirs).items())]
        assert centrality.CENTRALITIES[name](graph, 0) == pytest.approx(expected, abs=1e-8)
