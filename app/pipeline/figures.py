"""Lay out prepared marks as a figure: a canvas for each, and a grid for a report."""

from __future__ import annotations

import hashlib
import json
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from wakeline.compilers.budget import Drawing
from wakeline.compilers.compose.board import Board
from wakeline.compilers.compose.cell import Cell
from wakeline.compilers.compose.prose import prose
from wakeline.compilers.compose.single import Single
from wakeline.compilers.guides.notes import misplaced
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.scene.model import Omission, Scene
from wakeline.compilers.scene.theme import DARK, Theme, alike
from wakeline.compilers.text.masking import masks
from wakeline.compilers.text.wording import Wording, capital, joined, with_article
from wakeline.grammar.annotation import Annotation
from wakeline.grammar.errors import Fault, suggest
from wakeline.pipeline import privacy
from wakeline.pipeline.captions import caveat_lines, with_dates
from wakeline.pipeline.marks import Marked
from wakeline.pipeline.plan import Program
from wakeline.pipeline.quotes import Quoter
from wakeline.pipeline.reports import Result
from wakeline.pipeline.windows import data_dates
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.facets import Split
from wakeline.transforms.window import DataDates, Window, cut_periods
from wakeline.version import VERSION


def single(marked: Marked) -> Single:
    program, domains = marked.plan.program, marked.domains()
    canvas = _canvas(program, [marked], [domains], Quoter(program, [marked.data], marked.words))
    canvas = replace(_dated(canvas, marked, marked.window), words=marked.words, domains=domains)
    return Single.of(_cell(marked, canvas, _footnotes(marked)))


def board(program: Program, results: Sequence[Result], whole: Dataset | None = None) -> Board:
    """`whole` is the result of the shared transforms, with all the facets."""
    domains = [{facet: one.domains() for facet, one in result.marks.items()} for result in results]
    shared = [Domains.union(list(own.values())) for own in domains]
    marks = [marked for result in results for marked in result.marks.values()]
    unsplit = [one.marks[""].data for one in results if "" in one.marks and not one.split]
    quote = Quoter(program, [whole, *unsplit] if whole else unsplit, marks[0].words)
    canvas = _canvas(program, marks, shared, quote)
    dark = canvas.dark and _one_colour_each(canvas.dark, shared)
    canvas = replace(canvas, theme=_one_colour_each(canvas.theme, shared), dark=dark)
    cells = [
        cell
        for result, own, union in zip(results, domains, shared, strict=True)
        for cell in _cells(program, result, own, replace(canvas, domains=union), quote)
    ]
    splits = dict.fromkeys(result.split for result in results if result.split)
    omitted = [one for split in splits for one in _left_out(split, canvas.words)]
    omitted += [one for result in results for one in _all_suppressed(result)]
    canvas = replace(_with_report_dates(program, canvas, marks), annotations=())
    return Board.of(cells, canvas, omitted, _footnotes(marks[0]))


def _with_report_dates(program: Program, canvas: Canvas, marks: Sequence[Marked]) -> Canvas:
    """With the window's dates in the subtitle, or the data's in a report that has no window."""
    canvas = _dated(canvas, marks[0], marks[0].data.window)
    if not program.is_report or any(marked.mark.window or marked.window for marked in marks):
        return canvas
    timed = next((marked for marked in marks if "time" in marked.data.roles), None)
    if timed and (known := _known_dates(timed)):
        return _dated(canvas, timed, known.days)
    return canvas


def _footnotes(marked: Marked) -> list[str]:
    spec, words = marked.plan.program.spec, marked.words
    caveats = caveat_lines(marked.plan.run.whole.caveats, words, bool(spec.privacy))
    cut = cut_periods(marked.data, marked.window) if marked.window else ()
    caveats += [
        f"{capital(with_article(noun))} that is partly within these dates is counted whole."
        for noun in sorted(cut)
    ]
    return [*caveats, *privacy.footnote(spec, words)]


def _dated(canvas: Canvas, marked: Marked, window: Window | None) -> Canvas:
    if window is None:
        return canvas
    subtitle = with_dates(canvas.subtitle, window, _known_dates(marked), marked.words)
    return replace(canvas, subtitle=subtitle)


def _known_dates(marked: Marked) -> DataDates | None:
    """The data's dates, but not under `privacy`: the first or last day may be one person's."""
    known = "time" in marked.data.roles and not marked.plan.program.spec.privacy
    return data_dates(marked.plan, marked.data) if known else None


def _canvas(
    program: Program, marks: Sequence[Marked], domains: Sequence[Domains], quote: Quoter
) -> Canvas:
    spec, windows = program.spec, [marked.window for marked in marks]
    notes = {
        n: note for n, note in enumerate(spec.annotations) if not _is_outside_windows(note, windows)
    }
    _check(program, domains, notes)
    return Canvas(
        width=spec.width,
        height=spec.height,
        theme=Theme.of(spec.theme),
        words=Wording(locale=spec.locale),
        annotations=tuple(notes.values()),
        printed=Canvas.printed if spec.findings.show is None else spec.findings.show,
        seed=spec.seed,
        max_bytes=spec.max_bytes,
        title=(quote(spec.title, "title") or "").strip() or None,
        subtitle=(quote(spec.description, "description") or "").strip() or None,
        stamp={"version": VERSION, "spec": _fingerprint(program)},
        dark=None if "theme" in spec.model_fields_set else DARK,
    )


def _cell(marked: Marked, canvas: Canvas, notes: Sequence[str] = ()) -> Cell:
    def draw(canvas: Canvas) -> Drawing | Scene:
        drawing = marked.mark.draw(marked.seen, canvas)
        return privacy.with_notes(drawing, marked.seen, marked.words, notes)

    canvas = replace(canvas, findings=marked.findings, fitted=marked.fitted)
    return Cell(draw, canvas, marked.drawing, marked.mark.narrowest)


def _cells(
    program: Program, result: Result, domains: dict[str, Domains], canvas: Canvas, quote: Quoter
) -> Iterator[Cell]:
    spec, options = program.spec, result.part.options
    columns = spec.columns or (2 if result.split else 1)
    share = Fraction(min(options.span, columns), columns)
    at = "charts", result.part.number - 1
    canvas = replace(
        canvas,
        title=quote(options.title, *at, "title"),
        subtitle=quote(options.description, *at, "description"),
        height=options.height or spec.height,
    )
    if text := quote(options.text, *at, "text"):
        yield Cell(partial(prose, text), replace(canvas, annotations=()), share=share)
    usual = canvas.printed
    if result.split:
        usual = 1
    elif share < 1:
        usual -= 1
    counts = options.findings and options.findings.show, spec.findings.show, usual
    printed = next(count for count in counts if isinstance(count, int))
    hidden = masks(result.marks)
    for facet, marked in result.marks.items():
        own = replace(domains[facet], time=canvas.domains.time)
        notes = [note for note in canvas.annotations if not any(misplaced([note], own))]
        drawn = replace(canvas, words=marked.words, annotations=notes, printed=printed)
        if marked.window != marked.data.window:
            drawn = _dated(drawn, marked, marked.window)
        if len({one.words.currency for one in result.marks.values()}) > 1:
            drawn = replace(drawn, domains=replace(drawn.domains, extents=own.extents))
        cell = replace(_cell(marked, drawn), share=share)
        name = hidden.get(facet, facet) if getattr(marked.mark, "mask", True) else facet
        yield replace(cell, facet=name, group=result.part.number) if result.split else cell


def _is_outside_windows(note: Annotation, windows: Sequence[Window | None]) -> bool:
    """Whether a note lies outside the windows. That is no error, since a window may move."""
    if not note.span:
        return False
    start, end = note.span
    return all(one and (start >= one.end or end < one.start) for one in windows)


def _check(program: Program, domains: Sequence[Domains], notes: Collection[int]) -> None:
    """Raise if a note or a fixed colour matches nothing in any chart."""
    found = misplaced(program.spec.annotations, everything := Domains.union(domains))
    faults = [fault for fault in found if fault.at[1] in notes]
    for name in program.spec.theme.colors:
        if name not in everything.coloured and name not in program.house_colours:
            hint = suggest(name, everything.coloured[:5000])
            message = f"the chart has no '{name}' to colour. {hint}"
            faults.append(Fault(message, ("theme", "colors", name), on_key=True))
    if faults:
        raise program.error(faults)


def _one_colour_each(theme: Theme, domains: Sequence[Domains]) -> Theme:
    """The theme with a fixed colour for each name that several charts colour."""
    charts = Counter(name for one in domains for name in one.coloured)
    taken = [theme.accent, *theme.named.values()]
    hues = [hue for hue in theme.categories if not any(alike(hue, other) for other in taken)]
    names = [name for name, count in charts.items() if count > 1 and name not in theme.named]
    fixed = {name: hues[n] if n < len(hues) else theme.faint for n, name in enumerate(names)}
    return replace(theme, named={**fixed, **theme.named})


def _left_out(split: Split, words: Wording) -> Iterator[Omission]:
    name = split.column.replace("_", " ")
    if split.others:
        shown, count = len(split.values), words.number(len(split.values) + split.others)
        yield Omission(
            f"These are the {shown} largest of {count} by {name}. The others, with "
            f"{words.percent(split.share_left_out)} of the rows, are left out.",
            "Raise `facet.max` for more",
        )
    if split.share_empty:
        yield Omission(f"Rows with no {name} ({words.percent(split.share_empty)}) are left out.")


def _all_suppressed(result: Result) -> Iterator[Omission]:
    """The facets that have enough users, but whose figures are all suppressed."""
    if result.split and (absent := [v for v in result.split.values if v not in result.marks]):
        hidden = masks(absent)
        yield Omission(f"Too few to draw in: {joined(hidden.get(v, v) for v in absent)}.")


def _fingerprint(program: Program) -> str:
    """A digest of the spec with templates and params applied, ignoring formatting and engine."""
    tree = {key: value for key, value in program.tree.items() if key not in ("engine", "cache")}
    return hashlib.sha256(json.dumps(tree, sort_keys=True, default=str).encode()).hexdigest()[:16]
