"""The head count, and the selection as a sentence."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.captions import caption
from wakeline.compilers.marks.flow.data import FlowData
from wakeline.compilers.marks.flow.text.captions import head_count
from wakeline.compilers.marks.flow.text.names import Names
from wakeline.compilers.marks.flow.views.selection import EVERYONE, Selection
from wakeline.compilers.scene.behaviours import button
from wakeline.compilers.scene.breakpoints import Breakpoint
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Derived, Panel
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.steps import aggregate, compute, sort
from wakeline.compilers.text.metrics import shorten

_CELL, _CAME, _LEFT, _MOVED, _USED = range(5)
_LINE = 15
_LETTER = 6.2  # a generous mean width at 12 px


@dataclass(frozen=True)
class Status:
    users: FlowData
    canvas: Canvas
    box: Box

    @staticmethod
    def height(canvas: Canvas) -> float:
        return 22 + _LINE * (2 if canvas.breakpoint < Breakpoint.LAPTOP else 1)

    def clauses(self, selection: Selection) -> Derived:
        """One for each provider, period and kind of pick, however many levels were clicked."""
        kind = (
            f"!isValid(datum.t) ? {_USED} : !isValid(datum.target) ? {_CELL} "
            f": datum.source < 0 ? {_CAME} : datum.target < 0 ? {_LEFT} : {_MOVED}"
        )
        named = self.users.about.named
        name = "provider_names[datum.view]"
        at, to, of = (f"' {word}' + {name}" if named else "''" for word in ("at ", "to ", ""))
        during, after = (f"{phrase}[datum.scale][datum.t{{}}]" for phrase in ("during", "after"))
        ranges = "level_ranges[datum.scale][datum.low][datum.high - datum.low]"
        listed = "'with ' + join(pluck(datum.members, 'name'), ' or ')"
        levels = (
            "datum.picked === datum.whole ? '' "
            f": ' ' + (datum.high - datum.low + 1 === datum.parts ? {ranges} : {listed})"
        )
        source, target = (
            f"level_names[datum.scale][datum.members[0].{end} + 1]" for end in ("source", "target")
        )
        used = f"'used' + {of}" if named else "'were active'"
        sentences = (
            f"{used} + datum.levels + {during.format('')}",
            f"'{'came' if named else 'arrived'}' + {to} + datum.levels + {during.format(' + 1')}",
            f"'left' + {of} + datum.levels + {after.format('')}",
            f"({source} === {target} ? 'stayed at ' : 'went from ' + {source} + ' to ') + {target} "
            f"+ {at} + {during.format(' + 1')}",
            used,
        )
        label = (
            " : ".join(f"datum.kind === {n} ? {code}" for n, code in enumerate(sentences)) + " : ''"
        )
        whole = f"datum.kind === {_CELL} ? totals[datum.scale][datum.view][datum.t] : datum.bundle"
        return Derived(
            "clauses",
            selection.picked,
            [
                *compute(
                    kind=kind,
                    level=f"datum.kind === {_CAME} ? datum.target : max(datum.source || 0, 0)",
                    name="level_names[datum.scale][datum.level + 1]",
                    apart=f"combine || datum.kind === {_MOVED} ? datum.id : -1",
                    all=whole,
                ),
                aggregate(
                    ["scale", "view", "t", "kind", "apart"],
                    members=("values", "id"),
                    parts=("count", "id"),
                    picked=("sum", "users"),
                    whole=("max", "all"),
                    low=("min", "level"),
                    high=("max", "level"),
                ),
                *compute(levels=levels, label=label),
                sort("t", "view", "kind"),
            ],
        )

    def signals(self, names: list[Names], region_text: str) -> list[Signal]:
        """They go with the rows of `clauses`."""
        counts = [(len(one.history.span), len(one.history.bins)) for one in names]
        ranges = [
            [[one.having(low, high) for high in range(low, levels)] for low in range(levels)]
            for one, (_, levels) in zip(names, counts, strict=True)
        ]
        steps = [(one, range(periods)) for one, (periods, _) in zip(names, counts, strict=True)]
        picks = "join(pluck(data('clauses'), 'label'), combine ? ' and ' : ', or ')"
        statement = (
            f"'Those' + (picks === '|' ? '' : ' who ' + {picks} + (region ? ',' : '')) "
            f"+ (region ? ' with ' + {region_text} : '') + '.'"
        )
        return [
            Signal("level_ranges", ranges),
            Signal("during", [[f" {one.during(t)}" for t in span] for one, span in steps]),
            Signal("after", [[f" after {one.when(t)}" for t in span] for one, span in steps]),
            Signal("sentence", update=statement),
        ]

    def panel(self, selection: Selection) -> Panel:
        canvas = self.canvas
        theme, words, width = canvas.theme, canvas.words, canvas.width
        about = "(estimated && (region || length(data('picked')) > 1) ? 'About ' : '')"
        guess = " (the trace is an estimate)" * (not canvas.narrow)
        chosen = (
            f"{about} + {words.counted_code('head_count', 'user')} + ' selected' + "
            f"(estimated ? '{guess}' : '')"
        )
        some, nobody = f"state !== {EVERYONE}", f"state === {EVERYONE}"
        total = shorten(head_count(self.users, words), width, 13, True)
        head = partial(caption, theme=theme, font_size=13, font_weight="bold")
        layers = [
            head(total, name="head_total", fill=theme.ink, when=nobody),
            head(Expr(chosen), name="head_line", fill=theme.accent_text, when=some),
        ]
        most = int(width / _LETTER)
        cut = f"(length(sentence) > {most} ? lastindexof(slice(sentence, 0, {most}), ' ') : {most})"
        parts = [f"slice(sentence, 0, {cut})", f"trim(slice(sentence, {cut}))"]
        statement = partial(
            caption, theme=theme, font_size=12, fill=theme.ink, limit=width, when=some
        )
        for line, part in enumerate(
            parts if canvas.breakpoint < Breakpoint.LAPTOP else ["sentence"]
        ):
            layers.append(
                statement(Expr(part), name="statement" + "_rest" * line, y=27 + _LINE * line)
            )
        prompt = shorten(f"Click a layer or a branch to trace its {words.many('user')}.", width, 11)
        if self.users.population.traceable:
            layers.append(caption(prompt, theme, y=27, when=nobody, control=True))
        layers += button("clear", "Clear", width, -3, theme, some)
        layers += selection.combine.layers(width - 56, -3, theme)
        return Panel(self.box, layers, main=False)
