"""Cleaning of typed-in data: Unicode normalization, rows of totals and similar labels."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import replace

from wakeline.sources.raw import STORED_NUMBER, Context, Raw
from wakeline.sources.sql import ROW, Sql, col, cols, sql
from wakeline.sources.types.column import Column

_TOTAL = r"(?:grand |overall )?(?:totals?|sum|summe|gesamt|gesamtergebnis|totale|totaal):?"
_MAX_LABELS = 200  # labels; more are pages or free text, where case may matter


def normalized(text: Sql) -> Sql:
    """SQL for DuckDB that applies Unicode NFC and replaces no-break spaces."""
    template = """case when strlen($text) = length($text) then $text
                  else replace(nfc_normalize($text), chr(160), ' ') end"""
    return sql(template, text=text)


def without_total(raw: Raw, name: str, context: Context) -> Raw:
    """Leave out a last row that holds only the word `Total`, numbers and some empty cells."""
    query = "select $columns, $row from $table where $row = (select max($row) from $table)"
    columns = [n for n in raw.table.types if n != ROW and not n.startswith(STORED_NUMBER)]
    shown = [sql("cast($c as varchar)", c=c) for c in cols(columns)]
    for *cells, row in context.engine.rows(
        sql(query, columns=shown, row=col(ROW), table=raw.table)
    ):
        filled = [cell.strip() for cell in cells if cell and cell.strip()]
        words = [cell for cell in filled if not re.search(r"\d", cell)]
        if len(words) == 1 < len(filled) < len(cells) and re.fullmatch(_TOTAL, words[0].lower()):
            context.report.warn(f"skipped the row of totals in {name} ({raw.places([row])[0]})")
            rest = sql("select * from $t where $row < $last", t=raw.table, row=col(ROW), last=row)
            return replace(raw, table=context.engine.view("rows", rest))
    return raw


def warn_of_similar_labels(column: Column) -> None:
    """Point out labels such as `Bing` and `bing`, which stay different."""
    if len(set(column.sample)) > _MAX_LABELS // 2:
        return
    query = """select distinct $text from (select distinct $column from $table limit $limit) as few
               where $text is not null order by 1"""
    found = column.table.engine.rows(
        sql(
            query,
            text=column.text,
            column=col(column.name),
            table=column.table,
            limit=_MAX_LABELS + 1,
        )
    )
    seen: dict[str, str] = {}
    for (label,) in found if len(found) < _MAX_LABELS else ():
        plain = unicodedata.normalize("NFKC", label).casefold().rstrip(".")
        plain = " ".join(plain.translate(str.maketrans("’‘“”–—", "''\"\"--")).split())
        if seen.setdefault(plain, label) != label:
            column.context.report.warn(
                f"'{seen[plain][:60]}' and '{label[:60]}' in '{column.name}' look alike but count "
                "as different. If they are one, unify them with `derive`"
            )
            return
