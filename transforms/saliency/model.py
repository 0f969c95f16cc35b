"""A grown tree with its features' names and values: as SQL, and as rules that people can read."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from sqlglot import exp

from wakeline.sources.sql import Sql, lit
from wakeline.transforms.arrays import Floats
from wakeline.transforms.saliency.features import Feature
from wakeline.transforms.saliency.tree import EMPTY, HIGH, LOW, RARE, Node

MAX_VALUES = 250  # of a categorical feature; the rarer ones have no branch


def encode(values: pd.Series, feature: Feature) -> tuple[Floats, list[str]]:
    """A feature's values as the learner takes them, and the categories that its codes stand for."""
    if feature.kind != "category":
        return values.to_numpy(float, na_value=np.nan), []
    codes, names = pd.factorize(values, sort=True)
    counts = np.bincount(codes[codes >= 0], minlength=len(names))
    kept = np.sort(np.argsort(-counts, kind="stable")[:MAX_VALUES])
    recoded = np.full(len(names) + 1, float(RARE))
    recoded[kept], recoded[-1] = np.arange(len(kept)), np.nan
    return recoded[codes], [str(name) for name in names[kept]]


@dataclass(frozen=True)
class _Constraint:
    """What the tests on the way to a node have shown about one feature."""

    above: float = -math.inf
    at_most: float = math.inf
    code: int | None = None


@dataclass(frozen=True)
class Model:
    root: Node
    features: Sequence[Feature]
    categories: Sequence[Sequence[str]]

    def expression(self, columns: Sequence[Sql]) -> Sql:
        """The number in `nodes` of the node that scores a row whose features are in `columns`.

        One CASE follows the largest branch all the way down, and only the smaller branches nest.
        So the nesting is at most log2 of the number of nodes, however deep the tree is.
        """
        numbers = {node: number for number, node in enumerate(self.root.walk())}
        sizes: dict[Node, int] = {}
        for node in reversed(list(self.root.walk())):
            sizes[node] = 1 + sum(sizes[child] for child in node.children.values())

        def case(node: Node, filled: frozenset[int]) -> Sql:
            whens = []
            while node.children:
                column, children = columns[node.feature], node.children
                largest = max(children, key=lambda branch: sizes[children[branch]])
                known, here = filled | {node.feature}, lit(numbers[node])
                if node.feature not in filled and largest != EMPTY:
                    empty = case(children[EMPTY], filled) if EMPTY in children else here
                    whens.append(exp.If(this=self._takes(node, EMPTY, column), true=empty))
                for branch, child in children.items():
                    if branch not in (largest, EMPTY):
                        test = self._takes(node, branch, column)
                        whens.append(exp.If(this=test, true=case(child, known)))
                if node.test == "value":
                    unseen = exp.Not(this=exp.Paren(this=self._takes(node, largest, column)))
                    whens.append(exp.If(this=unseen, true=here.copy()))
                node, filled = children[largest], filled if largest == EMPTY else known
            leaf = lit(numbers[node])
            return exp.Case(ifs=whens, default=leaf) if whens else leaf

        return case(self.root, frozenset())

    def _takes(self, node: Node, branch: int, column: Sql) -> Sql:
        column = column.copy()
        if branch == EMPTY or node.test == "empty":
            empty = exp.Is(this=column, expression=exp.Null())
            return empty if branch == EMPTY else exp.Not(this=empty)
        if self.features[node.feature].kind == "flag":
            return column if branch == HIGH else exp.Not(this=column)
        if node.test == "value":
            return exp.EQ(this=column, expression=lit(self.categories[node.feature][branch]))
        return (exp.LTE if branch == LOW else exp.GT)(
            this=column, expression=double(node.threshold)
        )

    def nodes(self) -> pd.DataFrame:
        """Each `node` with its `rule`, `saliency`, `rows` and `salient`, whether it is a `leaf`,
        and the rule as a reader's `sentence`, also in an `anonymous` form with no value that could
        be an id. Those two are templates, with a `$` before each noun."""
        found: list[tuple[object, ...]] = []
        pending: list[tuple[Node, dict[int, _Constraint]]] = [(self.root, {})]
        while pending:  # in the order of `walk`
            node, path = pending.pop()
            rule = " and ".join(self._clause(*step) for step in path.items()) or "every row"
            sentences = (self._sentence(path, anonymous) for anonymous in (False, True))
            counts = (node.score, node.rows, node.salient, not node.children)
            found.append((len(found), rule, *sentences, *counts))
            for branch, child in node.children.items():
                known = path.get(node.feature, _Constraint())
                if branch == EMPTY or node.test == "value":
                    known = _Constraint(code=branch)
                elif node.test == "threshold" and branch == LOW:
                    known = replace(known, at_most=node.threshold)
                elif node.test == "threshold":
                    known = replace(known, above=node.threshold)
                pending.append((child, {**path, node.feature: known}))
        columns = ["node", "rule", "sentence", "anonymous", "saliency", "rows", "salient", "leaf"]
        return pd.DataFrame(found, columns=columns)

    def _sentence(self, path: dict[int, _Constraint], anonymous: bool) -> str:
        """A mere ceiling is seldom what makes a row salient, so those come last."""
        steps = sorted(path.items(), key=lambda s: s[1].code is None and s[1].above == -math.inf)
        return "; ".join(self._phrase(*step, anonymous) for step in steps) or "like any other"

    def _phrase(self, index: int, known: _Constraint, anonymous: bool) -> str:
        feature = self.features[index]
        name = feature.name.replace("_", " ").replace("$", "$$")
        if known.code == EMPTY:
            return f"no {name}"
        if feature.kind == "flag":
            return self._clause(index, known).replace("$", "$$")
        if anonymous and not feature.public:
            return f"a certain {name}"
        if known.code is not None:
            return f"{name} is {self.categories[index][known.code].replace('$', '$$')}"
        ends = (("over", known.above), ("up to", known.at_most))
        bounds = ", ".join(f"{word} {end:,.15g}" for word, end in ends if math.isfinite(end))
        if not bounds:
            return f"{name} is given"
        return feature.phrase.format(bounds) if feature.phrase else f"{name} {bounds}"

    def _clause(self, index: int, known: _Constraint) -> str:
        feature = self.features[index]
        if known.code is not None:
            value = "empty" if known.code == EMPTY else f"'{self.categories[index][known.code]}'"
            return f"{feature.name} is {value}"
        has_low, has_high = math.isfinite(known.above), math.isfinite(known.at_most)
        if feature.kind == "flag":
            return feature.name if has_low else feature.denial
        low, high = f"{known.above:,.15g}", f"{known.at_most:,.15g}"
        if has_high:
            return f"{low} < " * has_low + f"{feature.name} <= {high}"
        return f"{feature.name} > {low}" if has_low else f"{feature.name} is not empty"


def double(value: float) -> Sql:
    """With an exponent, a literal is a double in every engine, and needs no cast."""
    written = repr(float(value))
    return exp.Literal(this=written if "e" in written else f"{written}e0", is_string=False)
