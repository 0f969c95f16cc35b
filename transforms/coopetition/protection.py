"""The model's tables under `privacy`: a figure needs enough users in its window."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import sql
from wakeline.transforms.arrays import Flags
from wakeline.transforms.coopetition.result import Model
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.privacy.counting import enough

POSTS = "__posts"  # the posts that the model was fitted to, from `number_posts`
PROTECTED = ("coopetition", "contributions", "similarity", "shifts")
_POWERS = ["competition", "cooperation", "power"]


def protect_model(data: Dataset) -> dict[str, Table]:
    """A power needs enough users on its topic, and enough in each group that contributes to it."""
    model, engine = Model.of(data.tables["coopetition"]), data.engine
    whole, parts, similarity, shifts = (data.tables[name].frame() for name in PROTECTED)
    large = _large_cells(model, data.tables[POSTS], data.run)
    topics, groups = large[:, :, -1], large[:, :, :-1]

    parts[_POWERS] = parts[_POWERS].mul(groups.ravel(), axis=0)
    summed = parts[_POWERS].to_numpy(float).reshape(-1, len(model.groups), len(_POWERS)).sum(axis=1)
    whole[_POWERS] = summed.round(12)
    whole["posts"] *= topics.ravel()
    whole["fitted"] &= topics.ravel()
    pairs = (topics[:, :, None] & topics[:, None])[:, ~np.eye(len(model.topics), dtype=bool)]
    figures = list(similarity.columns[3:])
    similarity[figures] = similarity[figures].mul(pairs.ravel(), axis=0)
    window = pd.Index(whole["window"].unique()).get_indexer(pd.Index(shifts["window"]))
    group = pd.Index(model.groups).get_indexer(pd.Index(shifts["group"]))
    ends = [pd.Index(model.topics).get_indexer(pd.Index(shifts[e])) for e in ("source", "target")]
    tests = [groups[at, topic, group] for at in (window - 1, window) for topic in ends]
    shifts = shifts[np.all(tests, axis=0)]

    timeline = model.timeline.model_copy(update={"tails": []})  # their dates may be one person's
    nothing = {} if whole["fitted"].any() else {"windows": 0, "beaten": False}
    model = model.model_copy(update={"timeline": timeline, **nothing})
    copies = {
        name: engine.load(name, frame.assign(__order=range(len(frame))), ("__order",))
        for name, frame in zip(PROTECTED, (whole, parts, similarity, shifts), strict=True)
    }
    return {**copies, "coopetition": model.on(copies["coopetition"])}


def _large_cells(model: Model, posts: Table, run: Run) -> Flags:
    """Whether each window, topic and group has enough users. The last group is everybody."""
    everybody = len(model.groups)
    found = np.zeros((model.windows, len(model.topics), everybody + 1), bool)
    if not model.windows:
        return found
    numbers = np.arange(model.windows)
    windows = pd.DataFrame({"number": numbers, "opens": numbers * model.stride})
    query = sql(
        """with seen as (select distinct step, topic, leaders, who from $posts
                         where topic < $topics and weight > 0),
           dated as (select number, topic, leaders, who from seen
                     join $windows on step >= opens and step < opens + $length)
           select number, topic, leaders from dated where leaders < $everybody
           group by number, topic, leaders having $enough
           union all select number, topic, $everybody from dated
           group by number, topic having $enough""",
        posts=posts,
        topics=len(model.topics),
        windows=posts.engine.load("windows", windows),
        length=model.window,
        everybody=everybody,
        enough=enough(run),
    )
    found[tuple(posts.engine.frame(query).to_numpy(np.int64).T)] = True
    return found
