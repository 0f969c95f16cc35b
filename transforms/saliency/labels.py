"""Which rows are labelled salient, from a column and from a file keyed by row id."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError, suggest, within
from wakeline.grammar.roles import Kind, match_column
from wakeline.grammar.source import Source
from wakeline.sources.sql import ROW, Sql, alias, as_text, col, sql
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.saliency.keyed import Keyed, key_names
from wakeline.transforms.saliency.options import SaliencyOptions

LABEL = "label"
_YES, _NO = ("yes", "true", "1"), ("no", "false", "0")
# A CSV for a spreadsheet has an apostrophe before text that would run as a formula.
FORMULA = re.compile(r"(?!-\d+\Z)'*\s*[=+\-@]")
GUARDED = re.compile(r"^'('*\s*[=+\-@])")

_FILE_KEYS = ("path", "format", "delimiter", "quote", "encoding", "header_line", "columns")

RowId = tuple[str, ...]


@dataclass(frozen=True)
class Labels:
    value: Sql
    """1, 0 or NULL for each event of `onto`."""
    filed: Keyed | None = None

    def onto(self, data: Dataset) -> Dataset:
        return self.filed.onto(data) if self.filed else data


@dataclass(frozen=True)
class Labelling:
    """How a spec names its rows and spells its labels."""

    options: SaliencyOptions
    ids: tuple[str, ...]

    @classmethod
    def of(cls, options: SaliencyOptions, columns: tuple[str, ...]) -> Labelling:
        ids = tuple(match_column(name, columns) or name for name in options.id)
        if not ids and (found := match_column("id", columns)):
            ids = (found,)
        if options.labels and not ids:
            raise WakelineError(
                "a label file needs `id`: the column, or columns, that identify a row, as in "
                "`id: [invoice, item]`. Row numbers would put labels on other rows as soon as "
                "the data is sorted or exported again.",
                at=("labels",),
            )
        return cls(options, ids)

    def plain(self) -> dict[str, Any]:
        """What it takes to write a label, as JSON."""
        source, words = self.options.labels, ("label", "positive", "negative")
        file = source and {key: getattr(source, key) for key in _FILE_KEYS}
        kept = {key: getattr(self.options, key) for key in words}
        return {"ids": self.ids, "file": file, "words": kept}

    @classmethod
    def from_plain(cls, plain: Mapping[str, Any]) -> Labelling:
        source = None
        if file := plain["file"]:
            path = Path(file["path"]) if file["path"] else None
            source = Source().model_copy(update={**file, "path": path})
        options = SaliencyOptions().model_copy(update={**plain["words"], "labels": source})
        return cls(options, tuple(plain["ids"]))

    def word(self, salient: bool) -> str:
        stated = self.options.positive if salient else self.options.negative
        return str((stated or (_YES if salient else _NO))[0])

    def _accepted(self, salient: bool) -> list[str]:
        stated = self.options.positive if salient else self.options.negative
        values = [value.strip().lower() for value in stated or (_YES if salient else _NO)]
        # A column of whole numbers with gaps is often stored, or exported, as decimals.
        return values + [f"{value}.0" for value in values if re.fullmatch(r"-?\d+", value)]

    def verdict(self, word: str) -> bool | None:
        """Whether a label means salient; None where it means neither."""
        return next((v for v in (True, False) if word.strip().lower() in self._accepted(v)), None)

    def column_in(self, columns: tuple[str, ...]) -> str | None:
        """The label file's column of labels."""
        names = (match_column(name, columns) for name in (LABEL, self.options.label or LABEL))
        return next(filter(None, names), None)

    def find(self, data: Dataset) -> Labels:
        options, label = self.options, sql("cast(null as integer)")
        if options.label and (name := match_column(options.label, data.events.columns)):
            with within("label"):
                label = self._meaning(data, name)
        if not options.labels or not has_rows(options.labels):
            if options.labels and options.labels.path and not options.labels.path.exists():
                data.report.note(f"the label file {options.labels.path} does not exist yet")
            return Labels(label)
        with within("labels"):
            frame = self.read(data, options.labels)
        if frame.empty:
            return Labels(label)
        if lost := self.unmatched(data, frame):
            data.report.warn(
                f"no row has the id of {len(lost):,} of the {counted(len(frame), 'label')} in the "
                f"label file (first: '{', '.join(lost[0])}')"
                + (". Check `id`" if len(lost) == len(frame) else "")
            )
        filed = Keyed.load(data, self.ids, frame)
        return Labels(sql("coalesce($a, $b)", a=filed.found, b=label), filed)

    def check_header(self, run: Run, source: Source) -> tuple[list[str], str]:
        """The file's id columns and its label column, by their exact names."""
        header = run.reader(source).header()
        label = self.column_in(header.columns)
        for name in (*self.ids, label or LABEL):
            if not header.find(name):
                raise WakelineError(
                    f"no column '{name}' in {header.name}. A label file has the columns "
                    f"{', '.join(self.ids)} and {LABEL}. {suggest(name, header.columns)}"
                )
        return [header.find(name) or name for name in self.ids], label or LABEL

    def read(self, data: Dataset, source: Source) -> pd.DataFrame:
        """`key_0`, `key_1`, ... as text and `found` as 1 or 0, once for each id of a label file."""
        ids, label = self.check_header(data.run, source)
        reader = data.run.reader(source.model_copy(update={"max_unreadable": 0}))
        kinds: dict[str, Kind] = dict.fromkeys(reader.header().columns, "text")
        for mine, theirs in zip(self.ids, ids, strict=True):
            kinds[theirs] = "time" if data.events.types[mine] == "time" else "text"
        reading, name = reader.read(kinds), reader.header().name
        own = Dataset(data.run, {"events": reading.table}, {}, reading.locate)
        keys = key_names(len(ids))
        query = sql(
            "select $keys, $label as found from $table where $label is not null order by $row",
            keys=[alias(as_text(col(i)), key) for i, key in zip(ids, keys, strict=True)],
            label=self._meaning(own, label),
            table=reading.table,
            row=col(ROW),
        )
        filed = data.engine.frame(query)
        if nameless := int(filed[keys].isna().any(axis=1).sum()):
            data.report.warn(f"skipped {counted(nameless, 'label')} with no id in {name}")
        filed = filed.dropna().astype(dict.fromkeys(keys, "string"))
        for key in keys:
            filed[key] = filed[key].str.replace(GUARDED, r"\1", regex=True)
        latest = filed.drop_duplicates(keys, keep="last")
        if torn := len(filed.drop_duplicates()) - len(latest):
            data.report.warn(f"{name} gives {counted(torn, 'id')} both labels; the last one counts")
        return latest.reset_index(drop=True)

    def unmatched(self, data: Dataset, ids: pd.DataFrame) -> list[RowId]:
        """Those of some ids, in the columns `key_0`, `key_1`, ..., that no event has."""
        keys = key_names(len(self.ids))
        numbered = Keyed.load(data, self.ids, ids[keys].assign(found=range(len(ids))))
        query = "select distinct $found from $events where $found is not null"
        events = numbered.onto(data).events
        met = data.engine.frame(sql(query, found=numbered.found, events=events)).iloc[:, 0]
        lost = ids[keys].reset_index(drop=True).drop(index=met.tolist())
        return list(lost.itertuples(index=False, name=None))

    def _meaning(self, data: Dataset, name: str) -> Sql:
        options = self.options
        if data.events.types[name] == "boolean" and not options.positive:
            return sql("cast($label as integer)", label=col(name))
        text = sql("nullif(lower(trim($text)), '')", text=as_text(col(name)))
        meaning = "case when $text in ($yes) then 1 when $text in ($no) then 0 end"
        label = sql(meaning, text=text, yes=self._accepted(True), no=self._accepted(False))
        if options.positive:
            return label
        odd = sql("$label is null and $text is not null", label=label, text=text)
        query = "select $value from $events where $odd order by $row limit 1"
        strays = data.engine.rows(
            sql(query, value=col(name), events=data.events, odd=odd, row=col(ROW))
        )
        if strays:
            raise WakelineError(
                f"'{str(strays[0][0])[:60]}' in '{name}' ({data.first(odd)}) is not a label. Write "
                "true or false, yes or no, or 1 or 0; or list your own in `positive` and "
                "`negative`."
            )
        return label


def has_rows(source: Source) -> bool:
    """False for a label file that is yet to be written, or that has no more than its header."""
    path = source.path
    if path is None or path.is_dir() or (not path.exists() and re.search(r"[*?\[]", path.name)):
        return True
    return path.exists() and not _is_blank(path)


def _is_blank(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            start = file.read(4096)
    except OSError:
        return False  # the reader says what is wrong
    is_text = path.suffix.lower() in (".csv", ".tsv", ".txt")
    return not start.strip() or (
        is_text and len(start) < 4096 and not start.strip().splitlines()[1:]
    )
