"""scikit-learn's gradient boosting, with its trees written out as SQL."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

import numpy as np
from sqlglot import exp

from wakeline.sources.sql import Sql, sql
from wakeline.transforms.arrays import Flags, Floats, Integers
from wakeline.transforms.saliency.features import Feature
from wakeline.transforms.saliency.model import double

ROUNDS, LEAVES = 60, 8  # small, since the engine runs every tree on every row
_VALUES = 20  # of a categorical feature, the commonest are each a column of 0 and 1


class Booster:
    def __init__(
        self,
        features: Sequence[Feature],
        columns: Sequence[Floats],
        categories: Sequence[Sequence[str]],
        values: Sequence[Sql],
    ) -> None:
        """`columns` and `categories` are from `encode`, and `values` the same in the engine."""
        inputs, self.values = [], []
        for feature, column, names, value in zip(
            features, columns, categories, values, strict=True
        ):
            if feature.kind != "category":
                if not np.isnan(column).all():
                    inputs.append(column)
                    self.values.append(sql("cast($v as double)", v=value))
                continue
            inputs.append(np.isnan(column))
            self.values.append(sql("case when $v is null then 1 else 0 end", v=value))
            counts = np.bincount(column[column >= 0].astype(int))
            for code in np.argsort(-counts, kind="stable")[:_VALUES]:
                inputs.append(column == code)
                equal = "case when $v = $name then 1 else 0 end"
                self.values.append(sql(equal, v=value, name=names[code]))
        self.matrix = np.column_stack(inputs or [np.zeros(len(columns[0]))]).astype(float)

    def threads(self) -> AbstractContextManager[Any]:
        """One: on trees this small, more only wait for each other on a busy machine."""
        from sklearn import ensemble  # noqa: F401  (it loads the library that is to be limited)
        from threadpoolctl import threadpool_limits

        limited: AbstractContextManager[Any] = threadpool_limits(1, "openmp")
        return limited

    def fit(self, salient: Flags, rows: Integers, seed: int) -> Any:
        from sklearn.ensemble import HistGradientBoostingClassifier

        matrix = self.matrix[rows]
        matrix[:, np.isnan(matrix).all(axis=0)] = 0
        return HistGradientBoostingClassifier(
            max_iter=ROUNDS,
            max_leaf_nodes=LEAVES,
            min_samples_leaf=int(np.clip(len(rows) // 20, 2, 20)),
            l2_regularization=5,
            early_stopping=False,
            random_state=seed % 2**32,
        ).fit(matrix, salient[rows])

    def score(self, salient: Flags, learnt: Integers, held: Integers, seed: int) -> Floats:
        if salient[learnt].all() or not salient[learnt].any():
            return np.full(len(held), salient[learnt].mean())
        return np.asarray(self.fit(salient, learnt, seed).predict_proba(self.matrix[held])[:, 1])

    def expression(self, fitted: Any) -> Sql:
        """The probability. scikit-learn has no public view of these trees; a test holds it."""

        def case(nodes: Any, index: int = 0) -> Sql:
            node = nodes[index]
            if node["is_leaf"]:
                return double(node["value"])
            test = "$v <= $bound" + " or $v is null" * bool(node["missing_go_to_left"])
            bound = double(min(node["num_threshold"], 1e300))
            low = sql(test, v=self.values[node["feature_idx"]], bound=bound)
            first = exp.If(this=low, true=case(nodes, node["left"]))
            return exp.Case(ifs=[first], default=case(nodes, node["right"]))

        terms = [double(fitted._baseline_prediction.item())]
        terms += [case(tree.nodes) for (tree,) in fitted._predictors]
        while len(terms) > 1:  # in pairs, so that the sum is shallow
            pairs = zip(terms[::2], terms[1::2], strict=False)
            added: list[Sql] = [exp.Paren(this=exp.Add(this=a, expression=b)) for a, b in pairs]
            terms = added + terms[2 * len(added) :]
        return sql("round(1 / (1 + exp(0 - $odds)), 6)", odds=terms[0])
