"""A transform that counts events by period and channel, and a mark that stacks them as bars."""

from collections.abc import Iterator
from datetime import date
from typing import ClassVar

import pandas as pd

from wakeline import extend as w


class Periods(w.Meta):
    period: w.Period


class Tally(w.Step):
    """Count the events of each channel in each period."""

    own_roles: ClassVar = {"channel": w.Role("text", "How the user got in touch.")}

    period: w.Period = "month"
    """The length of a period."""

    def contract(self, known: w.Known) -> w.Contract:
        return w.Contract(roles=("time", "channel"), adds_tables=("tally",))

    def apply(self, data: w.Dataset) -> w.Dataset:
        data = data.complete("time", "channel")  # skips, and reports, rows that lack either
        query = w.sql(
            "select $step as step, $channel as channel, count(*) as n from $events group by 1, 2",
            step=w.Calendar(self.period).index(data.role("time")),
            channel=data.role("channel"),
            events=data.events,
        )
        table = data.engine.store("tally", query, ("step", "channel"))
        return data.adding(tally=Periods(period=self.period).on(table))


class Bars(w.Mark):
    """A stack of bars for each period."""

    def contract(self, known: w.Known) -> w.Contract:
        return w.Contract(tables={"tally": "tally"})

    def shown(self, data: w.Dataset) -> tuple[pd.DataFrame, w.Calendar, range]:
        table = data.tables["tally"]
        rows, calendar = table.read(w.Table.frame), w.Calendar(Periods.of(table).period)
        span = range(rows["step"].min(), rows["step"].max() + 1)
        span = self.window.periods(calendar, span) if self.window else span
        return rows[rows["step"].isin(span)], calendar, span

    def describe(self, data: w.Dataset, words: w.Wording) -> Iterator[w.Series]:
        rows, calendar, span = self.shown(data)
        counts = rows.pivot(index="step", columns="channel", values="n").reindex(span).fillna(0)
        inner = [span[0] < step < span[-1] for step in span]  # the log may start or stop midway
        for channel, values in counts.items():
            is_own = w.sql("$channel = $name", channel=data.role("channel"), name=channel)
            yield w.Series(
                "volume",
                f"{words.many('event')} by {channel}",
                calendar,
                span.start,
                values,
                subject=channel,
                complete=inner,
                counted=w.Counted(where=is_own),  # for `drivers`
            )

    def findings(self, data: w.Dataset, words: w.Wording) -> list[w.Finding]:
        rows, calendar, _ = self.shown(data)
        step, channel, n = rows.sort_values("n").iloc[-1]
        said = (
            f"{channel} peaked in {words.period(calendar, step)}, at {words.counted(n, 'event')}."
        )
        return [w.Finding("summary", said, channel, calendar.start(step), n)]

    def domains(self, data: w.Dataset) -> w.Domains:
        rows, calendar, span = self.model_copy(update={"window": None}).shown(data)
        names = list(rows.groupby("channel")["n"].sum().sort_values(ascending=False).index)
        tallest = {"n": (0, rows.groupby("step")["n"].sum().max())}
        return w.Domains(w.Time.of(calendar, span, (0, 1)).domain, names, names, tallest)

    def draw(self, data: w.Dataset, canvas: w.Canvas) -> w.Scene:
        rows, calendar, span = self.shown(data)
        names, width, height = canvas.domains.coloured, canvas.width - 40, canvas.height or 260
        colour = w.Ordinal.of("colours", names, canvas.theme)
        keys = [w.Key(name, colour(name)) for name in names]
        legend = w.legend([("Channel", keys)], 0, canvas.width, canvas.theme)
        zoom = w.Zoom("zoom", [], "x")
        x = w.Time.of(calendar, span, (0, width), zoom)
        y = w.Linear(canvas.domains.extents["n"], (height, 30))
        labels = w.time_labels(canvas, x, 40, legend.box.bottom, width)
        box = w.Box(40, labels.box.bottom, width, height)
        rows = rows.assign(
            start=[x.stamp(calendar.start(step)) for step in rows["step"]],
            end=[x.stamp(calendar.start(step + 1)) for step in rows["step"]],
            top=rows.groupby("step")["n"].cumsum(),
            hue=rows["channel"].map(colour.index),
            who=rows["channel"].map(names.index),
        )
        opening = w.index_of(self.select, names, "channel") if self.select else None
        bars = w.cell(
            rows,
            name="bars",
            x=x.expr("datum.start"),
            x2=x.expr("datum.end"),
            y=y.expr("datum.top"),
            y2=y.expr("datum.top - datum.n"),
            fill=colour.expr("datum.hue"),
            stroke=canvas.theme.background,
            opacity=w.Expr("chosen === null || chosen === datum.who ? 1 : 0.25"),
            tooltip=[w.Tip("Count", canvas.words.counted_code("datum.n", "event"))],
        )

        def locate(name: str | None, day: date | None) -> w.Spot | None:
            own = rows[rows["channel"] == name].sort_values("n")
            own = own[own["step"] == calendar.index_of(day)] if day else own
            for bar in own.tail(1).to_dict("records"):
                middle = x.periods(len(span))(bar["step"] - span.start)
                return w.Spot(middle, y(bar["top"] - bar["n"] / 2))
            return None

        axes, pins = (
            [w.Axis("bottom"), w.Axis("left", grid=True)],
            w.pinned(canvas, locate, box, zoom=zoom),
        )
        panel = w.Panel(box, [bars], clip=True, x=x, y=y, axes=axes, pins=pins)
        chosen = w.select("chosen", ["bars"], "who", opening, unless=zoom.dragged)
        signals = [colour.signal(), chosen, *zoom.over(box).signals()]
        return w.Scene(
            "Events by channel", "Stacked bars over time.", [legend, labels, panel], signals
        )
