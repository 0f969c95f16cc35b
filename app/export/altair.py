"""A chart as Altair objects that can be layered, joined and configured like any other.

Altair refuses to join charts that have a background or a config. So those ride in `usermeta`, and
are put in place when the outermost chart is written, under any that the user has set.
"""

from __future__ import annotations

from typing import Any

import altair as alt

from wakeline.compilers.emit.top_level import MARGIN
from wakeline.compilers.scene.model import Json

_DEFAULTS = "wakeline_defaults"
_SET_ELSEWHERE = ("$schema", "autosize", "datasets")


class _WithDefaults:
    def to_dict(self: Any, *args: Any, **options: Any) -> Json:
        bare = self.copy(deep=False)
        meta = dict(bare.usermeta) if isinstance(bare.usermeta, dict) else {}
        defaults = meta.pop(_DEFAULTS, {})
        outermost = (options.get("context") or {}).get("top_level", True)
        bare.usermeta = meta if meta and outermost else alt.Undefined
        written: Json = super(_WithDefaults, bare).to_dict(*args, **options)  # type: ignore[misc]
        return _merged(written, defaults) if outermost else written

    def __and__(self: Any, other: Any) -> Any:
        return _joined(Column, super().__and__(other), self)  # type: ignore[misc]

    def __or__(self: Any, other: Any) -> Any:
        return _joined(Row, super().__or__(other), self)  # type: ignore[misc]


class Layers(_WithDefaults, alt.LayerChart):
    pass


class Column(_WithDefaults, alt.VConcatChart):
    pass


class Row(_WithDefaults, alt.HConcatChart):
    pass


class Grid(_WithDefaults, alt.ConcatChart):
    pass


def to_altair(lite: Json) -> Layers | Grid:
    """`lite` has a prefix of its own, so that its params keep apart from another chart's."""
    defaults = {key: lite[key] for key in ("background", "config")}
    # Streamlit fails on a padding that is one number, and by default squeezes the axes to fit.
    defaults["padding"] = dict.fromkeys(("left", "top", "right", "bottom"), MARGIN)
    defaults["autosize"] = {"type": "pad"}
    params = [alt.VariableParameter(**param) for param in lite.get("params", ())]
    top = {"params": params or alt.Undefined, "usermeta": {**lite["usermeta"], _DEFAULTS: defaults}}
    own = {key: part for key, part in lite.items() if key not in (*_SET_ELSEWHERE, *defaults)}
    kind = Grid if "concat" in lite else Layers
    return kind(**_with_charts(own | top, dict(lite["datasets"])))


def _with_charts(view: Json, datasets: Json) -> Json:
    """The keys of a view, with its parts and its data as Altair's objects."""
    found = dict(view)
    if "data" in view:
        # The first view to use a table holds it. Altair would move a table with no name to the
        # top, and Streamlit turns those into Arrow, whose lists Vega cannot flatten.
        name = view["data"]["name"]
        is_first = name in datasets
        found["data"] = (
            alt.InlineData(datasets.pop(name), name=name) if is_first else alt.NamedData(name)
        )
    for key in view.keys() & {"layer", "concat"}:
        found[key] = [_chart(part, datasets) for part in view[key]]
    if "encoding" in view:
        found["encoding"] = alt.FacetedEncoding(**view["encoding"])
    return found


def _chart(view: Json, datasets: Json) -> Any:
    keys = _with_charts(view, datasets)
    if "concat" in view:
        return alt.ConcatChart(**keys)
    return alt.LayerChart(**keys) if "layer" in view else alt.Chart(**keys)


def _joined(kind: Any, joined: Any, first: Any) -> Any:
    chart = kind.__new__(kind)
    alt.SchemaBase.__init__(chart, **{**joined._kwds, "usermeta": first.usermeta})
    return chart


def _merged(own: Json, defaults: Json) -> Json:
    merged = {**defaults, **own}
    for key in defaults.keys() & own.keys():
        if isinstance(own[key], dict) and isinstance(defaults[key], dict):
            merged[key] = _merged(own[key], defaults[key])
    return merged
