"""Data-quality checks on readable rows: placeholder ids and dates, and duplicates.

Ordinary data should pay next to nothing for this. So ids and repeats are sought in the first rows
only, and a table is searched whole only once something has turned up.
"""

from __future__ import annotations

import json
import re
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from itertools import accumulate
from pathlib import Path

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError
from wakeline.sources.formats.copies import copies
from wakeline.sources.formats.parts import part_names
from wakeline.sources.raw import PART
from wakeline.sources.sql import INSTANT, ROW, Sql, as_text, col, cols, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.distinct import comparable
from wakeline.transforms.periods import STRAY_YEARS, format_date

ID_ROWS = 1_000_000  # in which placeholder ids are sought
CELLS = 800_000  # in which repeated rows are sought
MAX_OVERLAP_BYTES = 100_000_000  # of files that are compared with each other
MAX_MISTYPED_SHARE = 0.02  # the largest share of rows whose dates may be taken for typing errors

_PLACEHOLDER_IDS = (
    *("undefined", "null", "anonymous", "n/a", "#n/a", "<na>", "\\n", "-", "[object Object]"),
    *("(not set)", "not set", "not_set", "(none)", "(null)", "(unknown)", "[deleted]", "<null>"),
)
# These can be a real user's name or number, so they must also stand out by their rows.
_POSSIBLE_PLACEHOLDER_IDS = (
    "none",
    "nan",
    "nil",
    "na",
    "anon",
    "guest",
    "unknown",
    "deleted",
    "false",
    "0",
    "-1",
)
# The least, the greatest and the zero dates of databases, spreadsheets and languages.
_ZERO_DATES = (
    *(date(1601, 1, 1), date(1677, 9, 21), date(1753, 1, 1), date(1800, 1, 1), date(1899, 12, 30)),
    *(date(1900, 1, 1), date(1901, 1, 1), date(1904, 1, 1), date(1970, 1, 1), date(2079, 6, 6)),
    *(date(2099, 1, 1), date(2099, 12, 31), date(2199, 12, 31), date(2262, 4, 11)),
)
_LAST = datetime(9999, 12, 31, 23, 59, 59)


def warn_of_placeholder_ids(data: Dataset, role: str) -> None:
    """Warn of ids such as `null`, whose rows would all count as one busy user's."""
    name, who, engine = data.roles[role], data.role(role), data.engine
    whole = data.events.types[name] == "integer"
    head = _head(data, [who], ID_ROWS // 10 if whole else ID_ROWS)  # 0 and -1 sort first
    if whole:
        odd = sql("$who between -1 and 0", who=who)
    else:
        words = {
            f(w)
            for w in (*_PLACEHOLDER_IDS, *_POSSIBLE_PLACEHOLDER_IDS)
            for f in (str, str.capitalize, str.upper)
        }
        zeros = sql("$who like '00%' and translate($who, '0-', '') = ''", who=who)
        odd = sql("$who in ($words) or $zeros", who=who, words=sorted({*words, "NaN"}), zeros=zeros)
    query = """select $text, count(*) from $head where $odd
               group by 1 having count(*) > 1 order by 2 desc, 1 limit 5"""
    busiest = None
    for value, rows in engine.rows(sql(query, text=as_text(who), head=head, odd=odd)):
        number = bool(re.fullmatch("-1|0{1,15}", value))
        if any(warning.startswith(f"'{value}' in '{name}'") for warning in data.report.warnings):
            continue
        if number or value.lower() in _POSSIBLE_PLACEHOLDER_IDS:
            if rows < 5:
                continue
            if busiest is None:
                others = "select count(*) as n from $head where not ($odd) group by $who"
                counts = sql(others, head=head, odd=odd, who=who)
                (busiest,) = engine.row(sql("select coalesce(max(n), 0) from $c", c=counts))
            if not busiest or rows <= busiest * (5 if number else 1):
                continue
        every = data.where(sql("$text = $value", text=as_text(who), value=value)).events.count()
        written = value if re.fullmatch(r"(?i)(?!null)\w[\w-]*", value) else json.dumps(value)
        remedy = f"add `missing: [{written}]` to `data`"
        if number:  # `missing` would empty every 0 of every column
            remedy = f"start the transforms with `- filter: ({who.sql('duckdb')} <> '{value}')`"
        data.report.warn(
            f"'{value}' in '{name}' looks like a placeholder, but counts as one {role} with "
            f"{counted(every, 'row')}. To leave them out, {remedy}"
        )


def warn_of_copied_files(data: Dataset, paths: Sequence[Path]) -> bool:
    """Whether the events hold rows from a file that equals an earlier one."""
    if not (originals := copies(paths)):
        return False
    file = sql("$row // $size", row=col(ROW), size=PART)
    query = "select distinct $file from $events where $file in ($copies) order by 1"
    found = data.engine.rows(sql(query, file=file, events=data.events, copies=list(originals)))
    if found:
        names, (copy,) = part_names(paths), found[0]
        one, other = sorted((names[originals[copy]], names[copy]), key=len)
        more = ""
        if len(found) > 1:
            more = f", and {counted(len(found) - 1, 'more file')} repeated too"
        data.report.warn(
            f"{other} is a copy of {one}{more}, so the rows count twice. Remove it, or start the "
            "transforms with `- distinct`"
        )
    return bool(found)


def warn_of_overlapping_files(data: Dataset, paths: Sequence[Path]) -> bool:
    """Whether a file starts with rows that another has too, as when exports share a day.

    Rows that also repeat within a file prove nothing, since equal rows are then ordinary.
    """
    if len(paths) < 2 or sum(path.stat().st_size for path in paths) > MAX_OVERLAP_BYTES:
        return False
    engine, events = data.engine, data.events
    hashed = sql(
        "select hash($keys) as digest, $row // $size as file, $row % $size as place from $events",
        keys=comparable(events, events.columns),
        row=col(ROW),
        size=PART,
        events=events,
    )
    query = """select a.file from $hashed as a join (
                 select digest from $hashed
                 where digest in (select digest from $hashed where place < $first)
                 group by 1 having count(*) = 2 and count(distinct file) = 2) as b
               on a.digest = b.digest
               where a.place < $first group by 1 having count(*) >= $enough order by 1"""
    suspects = engine.rows(sql(query, hashed=hashed, first=10, enough=8))
    if not suspects:
        return False
    query = """select count(distinct file) - 1 as extra from $hashed group by digest"""
    shared = sql(query, hashed=hashed)
    (extra,) = engine.row(sql("select sum(extra) from $shared", shared=shared))
    name, total = part_names(paths)[suspects[0][0]], events.count()
    data.report.warn(
        f"the files overlap: {extra:,} of {total:,} rows are in two of them (first: {name}), and "
        "count twice. Start the transforms with `- distinct`"
    )
    data.report.caveat("Counted twice: {rows} from overlapping files.", extra, total)
    return True


def warn_of_repeated_rows(data: Dataset) -> None:
    """Warn of duplicate rows. Coarse times make equal rows normal, so only three patterns count."""
    events, timed = data.events, INSTANT in data.events.types
    names = [name for name in events.columns if events.types[name] != "other"][:100]
    if not names:
        return
    most = CELLS // len(names)
    head = _head(data, cols(events.types), most)
    exact = sql("$instant % 60000000 <> 0", instant=col(INSTANT)) if timed else sql("false")
    keys = comparable(events, [*names, *([INSTANT] if timed else [])])
    query = "select count(*), count(distinct hash($keys)) from $head"
    total, different = data.engine.row(sql(query, keys=keys, head=head))
    if total - different < (enough := max(10, total / 20)):
        return
    sets = sql(
        """select count(*) as n, max($row) - min($row) as apart, min($row) as start, $exact as exact
           from $head group by $keys""",
        row=col(ROW),
        exact=exact,
        head=head,
        keys=keys,
    )
    query = """select apart, count(*) as sets, sum(n), sum(case when exact then n - 1 else 0 end),
                      count(case when n % 2 = 0 then 1 end), min(start)
               from $sets group by 1"""
    found = data.engine.rows(sql(query, sets=sets))
    different, total, precise, even = (sum(row[i] for row in found) for i in range(1, 5))
    # A stretch of rows that comes again in the same order, as where two exports overlap.
    stretch = any(apart >= count >= enough for apart, count, *_ in found)
    twice = precise >= 2 * enough and _count_actions(data, head) >= 0.95 * different
    if not (stretch or twice or even >= max(20, 0.95 * different)):
        return
    # Some columns were passed over, and may tell the rows apart.
    if len(names) < len(events.columns):
        rest = comparable(events, events.columns)
        query = "select count(*) from (select 1 from $head group by $keys) as sets"
        if data.engine.row(sql(query, head=head, keys=rest))[0] > different:
            return
    first = data.locate(min(start for apart, *_, start in found if apart))
    data.report.warn(
        f"{total - different:,} of {'the first ' if total == most else ''}{total:,} rows repeat an "
        f"earlier one in every column (the first that is repeated: {first}). If they are copies, "
        "start the transforms with `- distinct`"
    )


def _count_actions(data: Dataset, head: Sql) -> int:
    """The number of distinct actions. The lines of one basket are one, and may be equal."""
    who = [data.role(role) for role in ("user", "buyer", "seller") if role in data.roles]
    query = "select count(*) from (select 1 from $head group by $keys) as moments"
    return int(data.engine.row(sql(query, head=head, keys=[*who, col(INSTANT)]))[0])


def _head(data: Dataset, columns: Sequence[Sql], rows: int) -> Sql:
    # Every row meets the condition. Without one, DuckDB plans a large limit as a join and a sort.
    query = "select $columns from $events where $row % 2 < 2 limit $rows"
    return sql(query, columns=columns, events=data.events, row=col(ROW), rows=rows)


def without_placeholder_dates(data: Dataset, refuse: bool) -> Dataset:
    """Refuse a date such as 1900-01-01 or 9999-12-31 that lies far from the others.

    A few other far dates are typing errors, and are set aside.
    Whatever stays is within the years 1 to 9999, which a time zone can push a placeholder out of.
    """
    name, time = data.roles["time"], data.role("time")
    query = """select min($time) < $early or max($time) > $late
                      or year(max($time)) - year(min($time)) >= $years from $events"""
    ends = {"early": datetime(1970, 1, 4), "late": datetime(2079, 1, 1), "years": STRAY_YEARS}
    if not data.engine.row(sql(query, time=time, events=data.events, **ends))[0]:
        return data
    held = sql(  # an infinite time has no instant
        """case when $instant is null then null when $time < $first then $first
                when $time > $last then $last else $time end""",
        instant=col(INSTANT),
        time=time,
        first=datetime.min,
        last=_LAST,
    )
    data = data.with_columns({name: held})
    query = """select cast($time as date), count(*) from $events where $time is not null
               group by 1 order by 1"""
    rows = dict(data.engine.rows(sql(query, time=time, events=data.events)))
    allowed = data.run.spec.data.max_unreadable if data.run.spec.data else MAX_MISTYPED_SHARE
    if usual := _without_typos(rows, min(allowed, MAX_MISTYPED_SHARE)):
        return _set_aside(data, *usual, rows)
    days = list(rows)
    real = [day for day in days if not _is_placeholder(day)]
    if not (refuse and real):
        return data
    # In a series of censuses 1900-01-01 is a date like the others, so it must lie far outside.
    gap = max(timedelta(days=STRAY_YEARS * 366), real[-1] - real[0])
    early = [day for day in days if real[0] - day > gap]
    late = [day for day in days if day - real[-1] > gap]
    if not early and not late:
        return data
    column, stray = time.sql("duckdb"), (early or late)[0]
    keep = [f"{column} >= '{date(early[-1].year + 2, 1, 1)}'"] if early else []
    keep += [f"{column} < '{date(late[0].year - 1, 1, 1)}'"] if late else []
    where = data.first(sql("cast($time as date) = $day", time=time, day=stray))
    raise WakelineError(
        f"a time on {format_date(stray)} ({where}) is over {STRAY_YEARS} years from the rest, and "
        "is probably a placeholder. Correct it, or start the transforms with "
        f"`- filter: ({' and '.join(keep)})`."
    )


def _without_typos(rows: Mapping[date, int], share: float) -> tuple[date, date] | None:
    """The first and last real day, if a few rows lie decades away on days that are no placeholders.

    The real days are those around the central 96% of the rows, as far as no gap is longer than
    those span, or than two years.
    """
    days, cumulative = list(rows), list(accumulate(rows.values()))
    if not days:
        return None
    few = share * cumulative[-1]
    low, high = bisect_right(cumulative, few), bisect_left(cumulative, cumulative[-1] - few)
    gap = max(days[high] - days[low], timedelta(days=2 * 366))
    while low > 0 and days[low] - days[low - 1] <= gap:
        low -= 1
    while high < len(days) - 1 and days[high + 1] - days[high] <= gap:
        high += 1
    strays = days[:low] + days[high + 1 :]
    is_far = max(days[low] - days[0], days[-1] - days[high]).days > STRAY_YEARS * 366
    if not is_far or sum(rows[day] for day in strays) > few or any(map(_is_zero_date, strays)):
        return None
    return days[low], days[high]


def _set_aside(data: Dataset, first: date, last: date, rows: Mapping[date, int]) -> Dataset:
    template = "coalesce(cast($time as date) not between $first and $last, false)"
    stray = sql(template, time=data.role("time"), first=first, last=last)
    count, total = sum(n for day, n in rows.items() if not first <= day <= last), sum(rows.values())
    data.report.warn(
        f"skipped {count:,} of {total:,} rows whose dates are years outside {first} "
        f"to {last}, and probably mistyped (first: {data.first(stray)}). Correct them"
    )
    data.report.caveat("Left out: {rows} with a date that looks mistyped.", count, total)
    return data.where(sql("not $stray", stray=stray))


def _is_zero_date(day: date) -> bool:
    """Whether it is the least, the greatest or the zero date of a common system."""
    return day.year in (1, 1000, 9999) or any(abs(day - known).days <= 1 for known in _ZERO_DATES)


def _is_placeholder(day: date) -> bool:
    return not 1000 < day.year < 2500 or _is_zero_date(day)
