"""`tree_arborescence.py LINKS wakeline|networkx`: the seconds that the algorithm alone takes to
find the maximum spanning arborescence from `/0`, and that tree's weight."""

import sys
import time

import pandas as pd

links = pd.read_csv(sys.argv[1])
source, target = (links[end].str[1:].to_numpy(int) for end in ("source", "target"))
if sys.argv[2] == "networkx":
    import networkx as nx

    graph = nx.DiGraph()
    weighted = zip(source.tolist(), target.tolist(), links["clicks"].tolist(), strict=True)
    graph.add_weighted_edges_from(link for link in weighted if link[1] != 0)
    started = time.perf_counter()
    weight = nx.maximum_spanning_arborescence(graph).size("weight")
else:
    from wakeline.transforms.web.graph import Graph, arborescence

    graph = Graph(target.max() + 1, source, target, links["clicks"].to_numpy(float))
    started = time.perf_counter()
    weight = arborescence(graph, 0).clicks.sum()
print(time.perf_counter() - started, int(weight))
