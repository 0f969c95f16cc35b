"""A small Vega spec with one of everything that Wakeline's charts ask of a page."""

FONT = "Arial, 'Liberation Sans', Helvetica, sans-serif"


def encoded(**channels):
    """An `update` block in which plain values stand for themselves."""
    return {"update": {k: v if type(v) is dict else {"value": v} for k, v in channels.items()}}


def specimen(names=("north", "south", "east"), **overrides):
    rows = [{"name": name, "x": 40 + 30 * i, "y": 30 + 12 * i} for i, name in enumerate(names)]
    tooltip = {"signal": "{title: datum.name, image: datum.name, Across: datum.x}"}
    x, y, name = ({"field": field} for field in ("x", "y", "name"))

    def on(signal, events, update):
        return {"name": signal, "value": None, "on": [{"events": events, "update": update}]}

    def bound(signal, value, kind, **options):
        bind = {"input": kind, "name": signal.title(), **options}
        return {"name": signal, "value": value, "bind": bind}

    return {
        "$schema": "https://vega.github.io/schema/vega/v5.json",
        "title": {"text": names[0], "font": FONT},
        "description": f"Dots for {', '.join(names)}.",
        "width": 740,
        "height": 300,
        "padding": {"left": 40, "top": 50, "right": 20, "bottom": 10},
        "autosize": "none",
        "background": "#ffffff",
        "data": [{"name": "places", "values": rows}],
        "signals": [
            on("picked", "click", "datum ? [datum.name, event.shiftKey] : null"),
            on("pressed", "pointerdown", "[x(), y()]"),
            on("dragged", "[pointerdown, window:pointerup] > window:pointermove!", "xy()"),
            on("zoomed", "wheel![event.ctrlKey]", "[x(), y(), event.deltaY]"),
            on("reset", "dblclick", "[x(), y()]"),
            bound("size", 200, "range", min=0, max=400, step=10),
            bound("place", names[0], "select", options=list(names)),
            bound("side", "in", "radio", options=["in", "out"], labels=["Inflow", "Outflow"]),
            bound("labels", True, "checkbox"),
            bound("find", "", "search", placeholder="a place"),
        ],
        "marks": [
            {
                "type": "symbol",
                "name": "dots",
                "from": {"data": "places"},
                "encode": encoded(x=x, y=y, size={"signal": "size"}, fill="teal", tooltip=tooltip),
            },
            {
                "type": "text",
                "from": {"data": "places"},
                "encode": encoded(
                    x=x,
                    y=y,
                    dx=12,
                    text=name,
                    font=FONT,
                    fill="gray",
                    opacity={"signal": "labels ? 1 : 0"},
                ),
            },
            {
                "type": "group",
                "encode": encoded(x=400, y=20, width=320, height=260, clip=True),
                "marks": [
                    {
                        "type": "path",
                        "name": "curve",
                        "encode": encoded(
                            path="M10,200Q150,-150 300,200",
                            stroke="tomato",
                            strokeWidth=0.6,
                            tooltip="a thin curve",
                        ),
                    }
                ],
            },
        ],
        **overrides,
    }
