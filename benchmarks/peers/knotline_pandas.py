"""The knotline benchmark's features, scoring and grouping in pandas and scikit-learn.

It draws nothing and does not cross-validate. It prints the top seller and the number of cells.
"""

import sys

import numpy as np
import pandas as pd
from sklearn.tree import DecisionTreeClassifier

SELLERS = 1000  # whose knots are computed

orders = pd.read_parquet(sys.argv[1])
texts, distinct = pd.factorize(orders["text"])
words = {
    word: np.append(distinct.str.contains(rf"\b{word}\b", case=False), False)[texts]
    for word in ("cash back", "credits")
}
address = pd.factorize(orders["address"])[0]
slot = orders["time"].dt.floor("5min")
features = pd.DataFrame(
    {
        "amount": orders["amount"],
        "quantity": orders["quantity"],
        "address": np.where(address < 0, np.nan, address),
        **words,
        "any word": words["cash back"] | words["credits"],
        "frequency": orders.groupby(["seller", slot], sort=False)["id"].transform("size"),
        "pair": orders.groupby(["seller", "buyer"], sort=False)["id"].transform("size"),
    },
    dtype="float32",
)
labelled = orders["fake"].notna()
tree = DecisionTreeClassifier(criterion="entropy", random_state=0)
tree.fit(features[labelled], orders["fake"][labelled].astype(bool))
rows = tree.tree_.n_node_samples
orders["saliency"] = ((tree.tree_.value[:, 0, 1] * rows + 1) / (rows + 2))[tree.apply(features)]

orders["hour"] = orders["time"].dt.floor("h")
cells = orders.groupby(["category", "hour"])[["saliency", "quantity"]].sum()
orders["salient"] = orders["saliency"].where(orders["saliency"] > 0.5, 0)
sellers = orders.groupby("seller", sort=False)[["salient", "saliency"]].sum()
top = sellers.nlargest(SELLERS, ["salient", "saliency"]).index
knots = (
    orders[orders["seller"].isin(top)]
    .groupby(["seller", "hour", "category"])
    .agg(
        count=("id", "size"),
        saliency=("saliency", "sum"),
        quantity=("quantity", "sum"),
        amount=("amount", "sum"),
        addresses=("address", "count"),
        buyers=("buyer", "nunique"),
    )
)
print(top[0], len(cells))
