"""Sessions in one pass, for a log in which each user's events come in order of time.

The events go by in blocks, and only each user's latest event and open session are remembered. So
memory follows the users, and nothing larger than a block is sorted. The result is that of `Runs`,
which sorts in the engine.

A log in no order is first sorted here, as numbers, if those fit in memory: that takes a fraction of
the engine's time. Otherwise `Runs` takes over.
"""

from __future__ import annotations

import re
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from wakeline.sources.sql import INSTANT, ROW, Sql, col, lit, sql
from wakeline.transforms.arrays import Flags, Integers
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.numbering import ONLY_PROVIDER
from wakeline.transforms.periods import Calendar, Coverage
from wakeline.transforms.sessionize import Runs
from wakeline.transforms.tally import Tally

MIN_EVENTS = 100_000  # events; fewer are sorted as quickly
BATCH = 250_000  # events that are read at a time
BLOCK = 2**16  # and counted at a time; numpy sorts keys of 16 bits in linear time
LATE = 300_000_000  # microseconds by which a line may be late, as a slow request's is in a log
MAX_SORTED = 20_000_000  # events that may be sorted in memory
SORT_BYTES = 40  # bytes for each event during that sort
MAX_SWITCHES = 2_000_000  # the most switches to keep

_HOUR = 3_600_000_000
_NEVER = -(2**62)
_SWITCH = ["user", "provider", "instant", "time", "source", "idle"]
_YEAR_ONE, _STEP = 2**20, 22  # a cell is one number, which ends with so many bits of its period


class Cells(NamedTuple):
    """The sessions of each provider, user and period, sorted in that order."""

    provider: Integers
    user: Integers
    step: Integers
    uses: Integers


@dataclass(frozen=True)
class Walk:
    users: pd.Index
    """The ids, in their order as text, which a cell's `user` indexes."""
    cells: dict[Calendar, Cells]
    coverage: Coverage
    switches: pd.DataFrame | None
    """The rows of `Runs.table` that have a `source`, unless there are too many."""

    @classmethod
    def of(cls, runs: Runs, calendars: Sequence[Calendar]) -> Walk | None:
        """None where the engine must do the work: the log is small, on Spark, or too large to
        sort here."""
        if not _is_large_and_local(runs.data):
            return None
        ordered = _starts_in_order(runs.data)
        if not (ordered or _fits_in_memory(runs.data)):
            return None
        with suppress(_Unordered):
            stream = _Stream(runs)
            if ordered:
                with suppress(_Unordered):
                    return _walk(runs, calendars, stream.ids, stream.blocks())
            if not ordered or _fits_in_memory(runs.data):
                return _walk(runs, calendars, stream.ids, stream.sorted_blocks())
        return None


def _walk(
    runs: Runs, calendars: Sequence[Calendar], ids: pd.Index, blocks: Generator[_Block]
) -> Walk:
    walker = _Walker(runs, len(ids), calendars)
    # The engine reads, and ids get their numbers, while the block before is counted.
    with closing(blocks), ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, blocks, None)
        while (block := coming.result()) is not None:
            coming = reader.submit(next, blocks, None)
            walker.take(block)
    return walker.finish(ids)


def _head(data: Dataset) -> Sql:
    # Without a condition, DuckDB plans a large limit as a join and a sort.
    query = "select $user as who, $instant, $row from $events where $row % 2 < 2 limit $rows"
    names = {"user": data.role("user"), "instant": col(INSTANT), "row": col(ROW)}
    return sql(query, events=data.events, rows=MIN_EVENTS, **names)


def _is_large_and_local(data: Dataset) -> bool:
    if data.engine.dialect != "duckdb":
        return False
    return bool(
        data.engine.row(sql("select count(*) from $head", head=_head(data)))[0] >= MIN_EVENTS
    )


def _fits_in_memory(data: Dataset) -> bool:
    """Whether the events can be sorted within half of any `memory-limit`."""
    most = float(MAX_SORTED)
    if limit := re.match(r"([\d.]+) ?(\w)", data.run.spec.engine.memory_limit or ""):
        size = float(limit[1]) * 1000 ** ("KMGT".index(limit[2].upper()) + 1)
        most = min(most, size / 2 / SORT_BYTES)
    return data.events.count() <= most


def _starts_in_order(data: Dataset) -> bool:
    query = """select max(late) from (
                 select max($instant) over (partition by who order by $row) - $instant as late
                 from $head) as lines"""
    (late,) = data.engine.row(sql(query, head=_head(data), instant=col(INSTANT), row=col(ROW)))
    return bool(late <= LATE)


class _Unordered(Exception):
    pass


class _Block(NamedTuple):
    user: Integers
    provider: Integers
    instant: Integers
    wall: Integers

    def at(self, rows: Any) -> _Block:
        instant = self.instant[rows]
        wall = instant if self.wall is self.instant else self.wall[rows]
        return _Block(self.user[rows], self.provider[rows], instant, wall)


class _Codes:
    """Integer codes for a column. The engine returns hashes, which is faster than text."""

    def __init__(self, hashes: pd.Series) -> None:
        self._index = pd.Index(hashes.to_numpy().view(np.int64))
        if not self._index.is_unique:
            raise _Unordered  # for a million users, once in 40 million logs

    def of(self, hashes: Integers) -> Integers:
        return self._index.get_indexer(pd.Index(hashes.view(np.int64), copy=False))


class _Stream:
    """The events as numbers, in the order of the source."""

    def __init__(self, runs: Runs) -> None:
        self.data = data = runs.data
        query = """select id, hash(id) as code from (select distinct $user as id from $events)
                   order by cast(id as varchar)"""
        users = data.engine.frame(sql(query, user=data.role("user"), events=data.events))
        self.ids, self._users = pd.Index(users["id"]), _Codes(users["code"])
        query = "select hash(cast(name as varchar)) as code from $names order by number"
        self._providers = _Codes(data.engine.frame(sql(query, names=runs.providers.table))["code"])
        self._row = -1

    def blocks(self) -> Generator[_Block]:
        """If a block is not quite in order, its last minutes are held over to the next."""
        waiting: _Block | None = None
        for block in map(self._numbered, self._tables()):
            if waiting is not None:
                block = _Block(*map(np.concatenate, zip(waiting, block, strict=True)))
                waiting = None
            if (block.instant[1:] < block.instant[:-1]).any():
                recent = block.instant >= block.instant.max() - LATE
                if recent.mean() < 0.5:
                    block, waiting = block.at(~recent), block.at(recent)
            yield block
        if waiting is not None:
            yield waiting

    def sorted_blocks(self) -> Generator[_Block]:
        """In order of time, with ties in the order of the source."""
        blocks = [self._numbered(table) for table in self._tables()]
        in_utc = blocks[0].wall is blocks[0].instant
        columns = [
            np.concatenate([block[n] for block in blocks]) for n in range(3 if in_utc else 4)
        ]
        del blocks
        events = _Block(columns[0], columns[1], columns[2], columns[-1])
        order = _stable_order(events.instant)
        for start in range(0, len(order), BATCH):
            yield events.at(order[start : start + BATCH])

    def _tables(self) -> Iterator[pa.RecordBatch]:
        self._row = -1
        data, times = self.data, [col(INSTANT)]
        if data.run.timezone != "UTC":
            times.append(sql("epoch_us($time)", time=data.role("time")))
        query = sql(
            "select hash($user), hash(cast($provider as varchar)), $row, $times from $events",
            user=data.role("user"),
            provider=data.role("provider", lit(ONLY_PROVIDER)),
            row=col(ROW),
            times=times,
            events=data.events,
        )
        for batch in data.engine.batches(query):
            yield from (batch.slice(start, BATCH) for start in range(0, len(batch), BATCH))

    def _numbered(self, table: pa.RecordBatch) -> _Block:
        users, providers, row, *times = (column.to_numpy() for column in table.columns)
        if row[0] <= self._row or (row[1:] <= row[:-1]).any():
            raise _Unordered  # a join may have shuffled them, and ROW is what breaks ties
        self._row = row[-1]
        user, provider = self._users.of(users), self._providers.of(providers)
        if min(user.min(), provider.min()) < 0:
            raise _Unordered  # the source has changed
        return _Block(user.astype(np.int32), provider.astype(np.int16), times[0], times[-1])


class _Walker:
    def __init__(self, runs: Runs, users: int, calendars: Sequence[Calendar]) -> None:
        self.sessions, self.providers = runs.sessions, len(runs.providers.names)
        self.tallies = {calendar: Tally() for calendar in calendars}
        self.hours = Tally()
        self.switches: list[Integers] = []
        self.switched = 0
        self.opened = 0  # sessions, which also numbers them
        # By user: the latest event, and the number, day and first provider of its session.
        self.instant = np.full(users, _NEVER)
        self.session, self.day = np.zeros(users, np.int64), np.zeros(users, np.int32)
        self.provider, self.home = np.zeros(users, np.int16), np.zeros(users, np.int16)
        self.place = np.zeros(users, np.uint16)
        # Further providers of sessions that may go on, so that each counts once: a row each of
        # session and provider as one number, user, and day.
        self.further: list[Integers] = []
        self.unsettled = 0

    def take(self, batch: _Block) -> None:
        if (batch.instant[1:] < batch.instant[:-1]).any():
            batch = batch.at(np.argsort(batch.instant, kind="stable"))
        for start in range(0, len(batch.user), BLOCK):
            self._take(batch.at(slice(start, start + BLOCK)))

    def _by_user(self, block: _Block) -> tuple[_Block, Integers]:
        """A stable sort by user, and the position of each user's first event."""
        self.place[block.user] = np.arange(len(block.user), dtype=np.uint16)
        # Within a block, the place of any of a user's events is a number of 16 bits for that user.
        events = block.at(np.argsort(self.place[block.user], kind="stable"))
        return events, np.flatnonzero(np.append(True, events.user[1:] != events.user[:-1]))

    def _take(self, block: _Block) -> None:
        events, starts = self._by_user(block)
        idle = events.instant - _before(events.instant, starts, events.user, self.instant)
        if idle.min() < 0:
            raise _Unordered
        source = _before(events.provider, starts, events.user, self.provider)
        latest = events.at(np.append(starts[1:], len(idle)) - 1)
        self.instant[latest.user], self.provider[latest.user] = latest.instant, latest.provider

        opens = ~self.sessions.goes_on(idle)
        rows = np.flatnonzero(opens | (source != events.provider))
        self._count(events.at(rows), opens[rows])
        rows = rows[~opens[rows]]
        self._keep_switches(events.at(rows), source[rows], idle[rows])

    def _count(self, runs: _Block, opens: Flags) -> None:
        """A session counts for each provider that it touches, on the day that it starts."""
        self.hours.add((runs.wall // _HOUR).astype(np.int32))
        first, turns = runs.at(np.flatnonzero(opens)), np.flatnonzero(~opens)
        days, numbers = first.wall // (24 * _HOUR), self.opened + np.arange(len(first.user))
        self._add(first.user, first.provider, days)

        user, provider = runs.user[turns], runs.provider[turns]
        session, day, home = self.session[user], self.day[user], self.home[user]
        opener = turns - np.arange(len(turns)) - 1  # the latest session to open before each
        here = opener >= 0
        here[here] = first.user[opener[here]] == user[here]
        opener = opener[here]
        session[here], day[here], home[here] = numbers[opener], days[opener], first.provider[opener]
        self.session[first.user], self.day[first.user] = numbers, days  # the last of each stays
        self.home[first.user] = first.provider
        self.opened += len(numbers)

        touched = np.stack([session * self.providers + provider, user, day])[:, provider != home]
        self.further.append(touched)
        self.unsettled += touched.shape[1]
        if self.unsettled > len(self.session):
            self._settle(finished=False)

    def _settle(self, finished: bool) -> None:
        """Count the additional providers of sessions that have ended."""
        further = np.concatenate(self.further, axis=1)
        further = further[:, np.unique(further[0], return_index=True)[1]]
        over = finished | (self.session[further[1]] != further[0] // self.providers)
        both, user, days = further[:, over]
        self._add(user, both % self.providers, days)
        self.further, self.unsettled = [further[:, ~over]], 0

    def _add(self, user: Integers, provider: Integers, days: Integers) -> None:
        who = (provider.astype(np.int64) * len(self.session) + user) << _STEP
        for calendar, tally in self.tallies.items():
            tally.add(who + (calendar.indices(days) + _YEAR_ONE))

    def _keep_switches(self, runs: _Block, source: Integers, idle: Integers) -> None:
        self.switched += len(idle)
        self.switches.append(np.stack([*runs, source, idle]))
        if self.switched > MAX_SWITCHES:
            self.switches.clear()

    def finish(self, ids: pd.Index) -> Walk:
        self._settle(finished=True)
        cells = {calendar: _cells(tally, len(ids)) for calendar, tally in self.tallies.items()}
        hours, counts = self.hours.totals()
        switches = None
        if self.switches:
            switches = pd.DataFrame(np.concatenate(self.switches, axis=1).T, columns=_SWITCH)
            switches["user"] = ids.take(switches["user"].to_numpy())
            switches["time"] = switches["time"].to_numpy().astype("datetime64[us]")
        return Walk(ids, cells, Coverage(hours.astype(np.int64), counts.astype(float)), switches)


def _stable_order(values: Integers) -> Integers:
    """A stable `argsort`, made faster by packing each value's position into it."""
    position_bits = len(values).bit_length()
    keys = values - values.min()
    dropped = max(int(keys.max()).bit_length() + position_bits - 63, 0)
    exact = not (keys & (2**dropped - 1)).any()
    keys >>= dropped
    keys <<= position_bits
    keys |= np.arange(len(values))
    keys.sort()
    keys &= 2**position_bits - 1
    return keys if exact else keys[np.argsort(values[keys], kind="stable")]  # nearly sorted


def _before(values: Integers, starts: Integers, user: Integers, remembered: Integers) -> Integers:
    """The value at the user's previous event."""
    before = np.roll(values, 1)
    before[starts] = remembered[user[starts]]
    return before


def _cells(tally: Tally, users: int) -> Cells:
    keys, uses = tally.totals()
    step = (keys & (2**_STEP - 1)).astype(np.int32) - np.int32(_YEAR_ONE)
    keys >>= _STEP
    provider = keys // users
    keys -= provider * users
    return Cells(provider.astype(np.int16), keys.astype(np.int32), step, uses.astype(np.int32))
