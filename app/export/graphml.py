"""A site's pages and links with their metrics as GraphML, for Gephi, yEd or networkx."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pandas as pd

from wakeline.compilers.text.metrics import NOT_XML
from wakeline.export import files
from wakeline.grammar.errors import WakelineError
from wakeline.transforms.dataset import Dataset


def write_graphml(data: Dataset, path: Path) -> None:
    """Nodes are the table `pages` and edges the table `links`. An empty value is left out.

    Where there is a table `tree`, its pages get a `depth`, and links say if they are `in_tree`.
    """
    import networkx as nx

    if "pages" not in data.tables or "links" not in data.tables:
        raise WakelineError(
            "GraphML holds a site's pages and links, and this spec makes none. Use `paths` or the "
            "mark `tree`, or write another format."
        )
    pages, links = data.tables["pages"].frame(), data.tables["links"].frame()
    if "tree" in data.tables:
        tree = data.tables["tree"].frame().set_index("page")
        if "depth" not in pages:
            pages["depth"] = pages["page"].map(tree["depth"]).astype("Int64")
        links["in_tree"] = links["target"].map(tree["parent"]).astype(object) == links["source"]
    graph = nx.DiGraph()
    graph.add_nodes_from(
        (_text(row["page"]), {"label": _text(row.pop("page")), **_attributes(row)})
        for row in pages.to_dict("records")
    )
    # Gephi and networkx take `weight` for an edge's strength.
    graph.add_edges_from(
        (_text(row.pop("source")), _text(row.pop("target")), _attributes(row))
        for row in links.assign(weight=links["clicks"].astype(float)).to_dict("records")
    )
    with files.replacing(path) as temporary:
        nx.write_graphml_xml(graph, temporary)


def _attributes(row: dict[Any, Any]) -> dict[str, Any]:
    return {
        _text(name): value if isinstance(value, int | float) else _text(str(value))
        for name, value in row.items()
        if not pd.isna(value)
    }


def _text(text: str) -> str:
    """XML cannot hold most control characters. Spelling them out keeps two pages apart."""
    return NOT_XML.sub(lambda found: ascii(found[0])[1:-1], text)
