"""Adding and correcting labels, so that the next compile learns from them."""

from __future__ import annotations

import codecs
import csv
import io
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from filelock import FileLock, Timeout

from wakeline import pipeline
from wakeline.export import files
from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.options import validate
from wakeline.grammar.roles import match_column
from wakeline.grammar.source import Source
from wakeline.sources.sql import as_text, col, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.knots.tables import events_of
from wakeline.transforms.rows import Filter
from wakeline.transforms.saliency.keyed import key_names
from wakeline.transforms.saliency.labels import FORMULA, GUARDED, LABEL, Labelling, RowId
from wakeline.transforms.saliency.scoring import TABLE, Scoring
from wakeline.transforms.saliency.step import Saliency

if TYPE_CHECKING:
    from wakeline.pipeline.chart import Chart

MAX_IDS = 1_000_000
_LOCK_TIMEOUT = 60  # seconds to wait for another writer

Verdicts = Mapping[RowId, bool | None]
"""True is salient, False is not, and None takes a label back."""


@dataclass(frozen=True)
class Change:
    """What a call did to the label file, counted in ids."""

    path: Path
    added: int
    corrected: int
    unchanged: int

    def __str__(self) -> str:
        return (
            f"{self.path.name}: {counted(self.added, 'label')} added, {self.corrected:,} changed, "
            f"{self.unchanged:,} unchanged"
        )


def label_knot(chart: Chart, knot: Mapping[str, Any], salient: bool | None) -> Change:
    """Label every transaction of the selected knots, also where the chart is anonymized.

    `knot` is the value of the signal `knot`, or the clicked item's datum, from this very chart.
    Compile the spec again to learn from the new labels.
    """
    data = chart._data
    if not {TABLE, "_knots"} <= data.tables.keys():
        raise WakelineError("labelling needs the `saliency` transform and the `knotline` mark.")
    labelling = Labelling.from_plain(Scoring.of(data.tables[TABLE]).labelling)
    _target(labelling)
    return record(labelling, dict.fromkeys(ids_of(events_of(data, knot), labelling), salient))


def open_labels(job: pipeline.Job) -> tuple[Labelling, Dataset]:
    """How a spec labels, and the events as `saliency` sees them. Nothing is learnt."""
    plan = pipeline.validate(pipeline.load(job), job)
    steps = [stage.options for stage in plan.program.transforms]
    found = [(i, step) for i, step in enumerate(steps) if isinstance(step, Saliency)]
    if not found:
        raise WakelineError("this spec has no `saliency` transform, so there is nothing to label.")
    index, step = found[-1]
    data = pipeline.transform(plan, pipeline.read(plan), until=index)
    labelling = Labelling.of(step, tuple(data.events.columns))
    _target(labelling)
    return labelling, data


def rows_where(data: Dataset, condition: str) -> Dataset:
    """The events that meet a condition, written as for `filter`."""
    step, columns = validate(Filter, condition), data.events.columns
    for name in step.where.columns:
        if not match_column(name, columns):
            raise WakelineError(f"no column '{name}'. {suggest(name, columns)}", at=("where",))
    return step.apply(data)


def ids_of(data: Dataset, labelling: Labelling) -> list[RowId]:
    """The ids of all these events."""
    keys = [as_text(col(name)) for name in labelling.ids]
    query = "select distinct $keys from $events limit $most"
    ids = data.engine.rows(sql(query, keys=keys, events=data.events, most=MAX_IDS + 1))
    if len(ids) > MAX_IDS:
        raise WakelineError(f"that is over {MAX_IDS:,} rows. Label fewer at a time.")
    if blank := next((key for key in ids if None in key), None):
        name = labelling.ids[blank.index(None)]
        where = data.first(sql("$id is null", id=col(name)))
        raise WakelineError(
            f"a row has no '{name}' ({where}), so it cannot be labelled. Nothing was written. "
            "Choose an `id` that every row has."
        )
    return sorted(ids, key=lambda key: [(len(part), part) for part in key])


def refuse_unknown(data: Dataset, labelling: Labelling, ids: Sequence[RowId]) -> None:
    frame = pd.DataFrame(ids, columns=key_names(len(labelling.ids)), dtype="string")
    if lost := labelling.unmatched(data, frame):
        more = f", nor {counted(len(lost) - 1, 'other')}" * (len(lost) > 1)
        raise WakelineError(
            f"no row has the {','.join(labelling.ids)} '{','.join(lost[0])}'{more}. Nothing was "
            "written."
        )


def record(labelling: Labelling, verdicts: Verdicts) -> Change:
    """Write labels to the label file. Other lines keep their bytes, and writers take turns."""
    source, path = _target(labelling)
    with _locked(path):
        sheet = _LabelFile(path, source, labelling)
        change = sheet.update(verdicts)
        if change.added or change.corrected:
            files.write_atomically(path, sheet.content())
    return change


def _target(labelling: Labelling) -> tuple[Source, Path]:
    source = labelling.options.labels
    if source is None:
        raise WakelineError(
            "this spec names no label file. Add `labels: labels.csv`, and an `id` column, to its "
            "`saliency` transform."
        )
    path = source.path
    plain = source.format in (None, "csv", "tsv") and not source.header_line and not source.columns
    if not path or path.suffix.lower() not in (".csv", ".tsv", ".txt") or "*" in path.name:
        raise WakelineError("labels are written to one CSV file. Name one as `labels`.")
    if not plain or source.quote not in (None, "double"):
        raise WakelineError(f"labels are written to plain CSV only. Save {path.name} as that.")
    return source, path


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The label file itself is replaced, so the lock is a file beside it."""
    target = Path(os.path.realpath(path))
    lock = FileLock(target.with_name(f".{target.name}.lock"), timeout=_LOCK_TIMEOUT)
    try:
        lock.acquire()
    except Timeout:
        raise WakelineError(f"another program is writing {path.name}. Try again.") from None
    except OSError as error:
        raise WakelineError(f"cannot write {path}: {error.strerror or error}.") from None
    try:
        yield
    finally:
        lock.release()


class _LabelFile:
    """A label file as its records, each with the text that it was read from."""

    def __init__(self, path: Path, source: Source, labelling: Labelling) -> None:
        self.path, self.labelling = path, labelling
        text = self._decode(source)
        self.newline = "\r\n" if "\r\n" in text else "\n"
        self.delimiter = source.delimiter or ("\t" if path.suffix.lower() == ".tsv" else ",")
        if not text.strip():
            text = self._line([*map(_escape_formula, labelling.ids), LABEL])
        elif not text.endswith(("\n", "\r")):
            text += self.newline
        for self.delimiter in dict.fromkeys([self.delimiter, *",;\t|"]):  # noqa: B020
            header = tuple(next(csv.reader(io.StringIO(text, ""), delimiter=self.delimiter)))
            found = [match_column(name, header) for name in labelling.ids]
            if all(found) and (label := labelling.column_in(header)):
                self.keys, self.label = [header.index(name) for name in found], header.index(label)
                self.width, self.records = len(header), list(self._records(text))
                return
        raise WakelineError(
            f"the first line of {path.name} must name the columns {', '.join(labelling.ids)} and "
            f"{LABEL}. Nothing was written."
        )

    def _decode(self, source: Source) -> str:
        try:
            content = self.path.read_bytes() if self.path.exists() else b""
        except OSError as error:
            raise WakelineError(f"cannot read {self.path}: {error.strerror}.") from None
        marks = {codecs.BOM_UTF8: "utf-8-sig", codecs.BOM_UTF16_LE: "utf-16"}
        marked = next((name for mark, name in marks.items() if content.startswith(mark)), None)
        self.encoding = marked or source.encoding or "utf-8"
        try:
            return content.decode(self.encoding)
        except UnicodeError:
            raise WakelineError(
                f"{self.path.name} is not in {self.encoding}. Save it as UTF-8, or state its "
                "`encoding` under `labels`. Nothing was written."
            ) from None

    def _records(self, text: str) -> Iterator[tuple[list[str], str]]:
        lines = io.StringIO(text, "").readlines()
        reader, start = csv.reader(lines, delimiter=self.delimiter, strict=True), 0
        try:
            for cells in reader:
                yield cells, "".join(lines[start : reader.line_num])
                start = reader.line_num
        except csv.Error as error:
            raise WakelineError(
                f"cannot read line {start + 1} of {self.path.name}: {error}. Mend it; nothing was "
                "written."
            ) from None

    def _line(self, cells: Sequence[str]) -> str:
        written = io.StringIO()
        csv.writer(written, delimiter=self.delimiter, lineterminator="\r\n").writerow(cells)
        return written.getvalue().removesuffix("\r\n") + self.newline

    def update(self, verdicts: Verdicts) -> Change:
        labelling = self.labelling
        words = {key: "" if v is None else labelling.word(v) for key, v in verdicts.items()}
        seen, filled, changed = set(), set(), set()
        for index, (cells, _) in enumerate(self.records[1:], 1):
            cells += [""] * (self.width - len(cells))
            key = tuple(GUARDED.sub(r"\1", cells[place].strip()) for place in self.keys)
            if key not in verdicts:
                continue
            seen.add(key)
            if cells[self.label].strip():
                filled.add(key)
            if labelling.verdict(cells[self.label]) != verdicts[key]:
                cells[self.label] = words[key]
                self.records[index] = cells, self._line(cells)
                changed.add(key)
        for key in (key for key, word in words.items() if word and key not in seen):
            cells = [""] * self.width
            for place, value in zip([*self.keys, self.label], [*key, words[key]], strict=True):
                cells[place] = value if place == self.label else _escape_formula(value)
            self.records.append((cells, self._line(cells)))
            changed.add(key)
        unchanged = len(verdicts) - len(changed)
        return Change(self.path, len(changed - filled), len(changed & filled), unchanged)

    def content(self) -> bytes:
        try:
            return "".join(text for _, text in self.records).encode(self.encoding)
        except UnicodeError:
            raise WakelineError(
                f"an id cannot be written in {self.encoding}. Save {self.path.name} as UTF-8."
            ) from None


def _escape_formula(text: str) -> str:
    return f"'{text}" if FORMULA.match(text) else text
