"""Sessions in one pass, for a log in which each user's events come in order of time.

The events go by in blocks, and only each user's latest event and open session are remembered. So
memory follows the users, and nothing larger than a block is sorted. The result is that of `Runs`,
which sorts, and which takes over where the order turns out not to hold.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from wakeline.sources.sql import INSTANT, ROW, col, lit, sql
from wakeline.transforms.arrays import Flags, Integers
from wakeline.transforms.coverage import Coverage
from wakeline.transforms.numbering import ONLY_PROVIDER
from wakeline.transforms.periods import Calendar
from wakeline.transforms.sessionize import Runs
from wakeline.transforms.tally import Tally, summed

FEWEST = 100_000  # events; fewer are sorted as quickly
BLOCK = 500_000  # events, or twice the users if that is more
LATE = 300_000_000  # microseconds by which a line may be late, as a slow request's is in a log
MOST_SWITCHES = 2_000_000  # that are kept

_HOUR = 3_600_000_000
_NEVER = -(2**62)
# A cell is one number: its period from the year 1, then 11 bits of provider and 30 of user.
_YEAR_ONE, _STEP, _PROVIDER = 2**20, 41, 30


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
        """None where the events are out of order."""
        stream, walker = _Stream(runs), _Walker(runs, calendars)
        try:
            # The engine reads, and ids get their numbers, while the block before is counted.
            with closing(stream.blocks()) as blocks, ThreadPoolExecutor(1) as reader:
                coming = reader.submit(next, blocks, None)
                while (block := coming.result()) is not None:
                    coming = reader.submit(next, blocks, None)
                    walker.take(block)
        except _Unordered:
            return None
        return walker.finish(stream.ids)


def looks_ordered(runs: Runs) -> bool:
    """Whether the log is large, is read by this process, and starts in order."""
    data = runs.data
    if data.engine.dialect != "duckdb":
        return False
    # Without a condition, DuckDB plans a large limit as a join and a sort.
    query = """select count(*), max(late) from (
                 select max($instant) over (partition by who order by $row) - $instant as late
                 from (select $user as who, $instant, $row from $events
                       where $row % 2 < 2 limit $rows) as head) as lines"""
    names = {"user": data.role("user"), "instant": col(INSTANT), "row": col(ROW)}
    rows, late = data.engine.row(sql(query, events=data.events, rows=FEWEST, **names))
    return bool(rows == FEWEST and late <= LATE)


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


class _Stream:
    """The events as numbers, in the order of the source."""

    def __init__(self, runs: Runs) -> None:
        self.data, self.providers = runs.data, pa.array(runs.providers.names, pa.string())
        self.ids: pa.Array = pa.array([])
        self._row = -1

    def blocks(self) -> Generator[_Block]:
        """The last minutes of one that is not quite in order wait for the next."""
        waiting: _Block | None = None
        for block in map(self._numbered, self._tables()):
            if waiting is not None:
                block, waiting = (
                    _Block(*map(np.concatenate, zip(waiting, block, strict=True))),
                    None,
                )
            recent = block.instant >= block.instant.max() - LATE
            if (block.instant[1:] < block.instant[:-1]).any() and recent.mean() < 0.5:
                block, waiting = block.at(~recent), block.at(recent)
            yield block
        if waiting is not None:
            yield waiting

    def _tables(self) -> Iterator[pa.Table]:
        data = self.data
        columns = [data.role("user"), data.role("provider", lit(ONLY_PROVIDER))]
        columns += [col(ROW), col(INSTANT)]
        if data.run.timezone != "UTC":
            columns.append(sql("epoch_us($time)", time=data.role("time")))
        held: list[pa.RecordBatch] = []
        for batch in data.engine.batches(sql("select $all from $e", all=columns, e=data.events)):
            size = max(BLOCK, 2 * len(self.ids))
            for start in range(0, len(batch), size):
                held.append(batch.slice(start, size))
                if sum(map(len, held)) >= size:
                    yield pa.Table.from_batches(held)
                    held = []
        if held:
            yield pa.Table.from_batches(held)

    def _numbered(self, table: pa.Table) -> _Block:
        users, providers, *numbers = table.columns
        row, *times = (column.to_numpy() for column in numbers)
        plain = pa.types.is_string(users.type) or pa.types.is_integer(users.type)
        if not plain or row[0] <= self._row or (row[1:] <= row[:-1]).any():
            raise _Unordered  # a join may have shuffled them, and ROW is what breaks ties
        self._row = row[-1]
        user, self.ids = _encoded(users, self.ids)
        provider, _ = _encoded(providers.cast(pa.string()), self.providers)
        return _Block(user, provider.astype(np.int16), times[0], times[-1])


def _encoded(values: pa.ChunkedArray, known: pa.Array) -> tuple[Integers, pa.Array]:
    """Each value's index in `known`, to which new ones are added."""
    chunks = [known] * bool(len(known)) + values.chunks
    coded = pa.chunked_array(chunks).dictionary_encode().chunks
    indices = np.concatenate([chunk.indices.to_numpy() for chunk in coded])
    return indices[len(known) :], coded[-1].dictionary


class _Walker:
    def __init__(self, runs: Runs, calendars: Sequence[Calendar]) -> None:
        self.sessions, self.providers = runs.sessions, len(runs.providers.names)
        self.tallies = {calendar: Tally() for calendar in calendars}
        self.hours = Tally()
        self.switches: list[pd.DataFrame] | None = []
        self.opened = 0  # sessions, which also numbers them
        # By user: the latest event, and the number, day and first provider of its session.
        self.instant = self.session = self.day = np.empty(0, np.int64)
        self.provider = self.home = np.empty(0, np.int16)
        # Further providers of sessions that may go on, so that each counts once: a row each of
        # session and provider as one number, user, and day.
        self.further = np.empty((3, 0), np.int64)

    def take(self, block: _Block) -> None:
        self._make_room(int(block.user.max()) + 1)
        events, starts = _by_user(block)
        idle = events.instant - _before(events.instant, starts, events.user, self.instant)
        if idle.min() < 0:
            events, starts = _by_user(block.at(np.argsort(block.instant, kind="stable")))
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
        self.hours.add(runs.wall // _HOUR)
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
        further = np.concatenate([self.further, touched], axis=1)
        further = further[:, np.unique(further[0], return_index=True)[1]]
        over = self.session[further[1]] != further[0] // self.providers
        self._add_further(further[:, over])
        self.further = further[:, ~over]

    def _add_further(self, further: Integers) -> None:
        self._add(further[1], further[0] % self.providers, further[2])

    def _add(self, user: Integers, provider: Integers, days: Integers) -> None:
        who = provider.astype(np.int64) << _PROVIDER | user
        for calendar, tally in self.tallies.items():
            tally.add((calendar.indices(days) + _YEAR_ONE) << _STEP | who)

    def _keep_switches(self, runs: _Block, source: Integers, idle: Integers) -> None:
        if self.switches is not None:
            self.switches.append(pd.DataFrame({**runs._asdict(), "source": source, "idle": idle}))
            if sum(map(len, self.switches)) > MOST_SWITCHES:
                self.switches = None

    def _make_room(self, users: int) -> None:
        if (more := users - len(self.instant)) > 0:
            self.instant = np.pad(self.instant, (0, more), constant_values=_NEVER)
            for name in ("session", "day", "provider", "home"):
                setattr(self, name, np.pad(getattr(self, name), (0, more)))

    def finish(self, ids: pa.Array) -> Walk:
        import pyarrow.compute as pc

        self._add_further(self.further)
        order = pc.sort_indices(ids.cast(pa.string())).to_numpy()
        rank = np.empty(len(ids), np.int64)
        rank[order] = np.arange(len(ids))
        cells = {calendar: _cells(tally, rank) for calendar, tally in self.tallies.items()}
        hours, counts = summed(*self.hours.drain())
        switches = None
        if self.switches is not None:
            switches = pd.concat(self.switches, ignore_index=True)
            switches["user"] = ids.take(switches["user"].to_numpy()).to_pandas()
            switches["time"] = switches.pop("wall").to_numpy().astype("datetime64[us]")
        users = pd.Index(ids.take(order).to_pandas())
        return Walk(users, cells, Coverage(hours, counts.astype(float)), switches)


def _by_user(block: _Block) -> tuple[_Block, Integers]:
    """Each user's events together in the order that they came, and where each user's start."""
    keys = block.user.astype(np.int64) << 32
    keys |= np.arange(len(keys))
    keys.sort()  # several times as quick as a stable `argsort`
    events = block.at(keys & (2**32 - 1))
    return events, np.flatnonzero(np.append(True, events.user[1:] != events.user[:-1]))


def _before(values: Integers, starts: Integers, user: Integers, remembered: Integers) -> Integers:
    """The value at the user's previous event."""
    before = np.roll(values, 1)
    before[starts] = remembered[user[starts]]
    return before


def _cells(tally: Tally, rank: Integers) -> Cells:
    keys, uses = tally.drain()
    first = int(keys.min()) >> _STEP
    step_bits = ((int(keys.max()) >> _STEP) - first).bit_length()
    user_bits = len(rank).bit_length()
    turned = (keys & (2**_STEP - 1)) >> _PROVIDER << user_bits
    turned |= rank[keys & (2**_PROVIDER - 1)]
    turned <<= step_bits
    turned |= (keys >> _STEP) - first
    del keys
    turned, uses = summed(turned, uses)
    return Cells(
        (turned >> (step_bits + user_bits)).astype(np.int16),
        (turned >> step_bits & (2**user_bits - 1)).astype(np.int32),
        (turned & (2**step_bits - 1)).astype(np.int32) + np.int32(first - _YEAR_ONE),
        uses.astype(np.int32),
    )
