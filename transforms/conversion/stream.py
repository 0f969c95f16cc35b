"""The same chains as `chains_in_sql`, in one pass over a large log in order of time.

The events go by in blocks. Of each user's entries in a period, only the best chain so far is
remembered, and for each step the latest chain that waits there, as it outlives the others. So
memory follows the users. A log in another order is first sorted by the engine.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import INSTANT, col, sql
from wakeline.transforms.arrays import Flags, Integers
from wakeline.transforms.conversion.chains import ChainRules, step_mask

MIN_EVENTS = 200_000  # for fewer, SQL is as quick
BLOCK = 1_000_000  # events
_LATE = 300_000_000  # microseconds by which a line may be late, as a slow request's is in a log
_PLACE_BITS, _STEP_BITS, _TIME_BITS = 28, 4, 58
_DAY = 86_400_000_000  # microseconds


class _OutOfOrder(Exception):
    pass


class _Events(NamedTuple):
    user: Integers
    step: Integers
    """From 0."""
    instant: Integers
    wall: Integers


class _Chains(NamedTuple):
    """Sorted by user, and then by entry."""

    user: Integers
    period: Integers
    wall: Integers
    step: Integers
    """How many steps it has taken."""
    times: Integers
    """A row for each step. Beyond the furthest they mean nothing, but the last has its time."""


def can_stream(rules: ChainRules, events: int) -> bool:
    is_plain = not rules.strict and rules.unless is None
    one_step_each = all(mask.bit_count() == 1 for mask in rules.masks)
    is_local = rules.data.engine.dialect == "duckdb" and rules.calendar.whole_days
    return is_plain and one_step_each and is_local and events >= MIN_EVENTS


def chains_in_stream(rules: ChainRules) -> Table | None:
    """None if two ids have one hash, as among a million users they do in one log of 40 million."""
    data, engine = rules.data, rules.data.engine
    query = """select id, hash(id) as code, row_number() over () - 1 as number
               from (select distinct $user as id from $events) as ids"""
    ids = engine.store("ids", sql(query, user=data.role("user"), events=data.events))
    found = engine.frame(sql("select code from $ids order by number", ids=ids))
    codes = pd.Index(found["code"].to_numpy().view(np.int64))
    if not codes.is_unique:
        return None
    try:
        chains = _follow(rules, _blocks(rules, codes, sort=False))
    except _OutOfOrder:
        chains = _follow(rules, _blocks(rules, codes, sort=True))
    count = len(rules.steps)
    frame = {
        "number": chains.user,
        "period": chains.period,
        "entered": chains.wall.view("datetime64[us]"),
        "step": chains.step,
        **{f"t{n + 1}": chains.times[n] for n in range(count)},
        "is_open": (chains.step < count) & (chains.times[0] + rules.within > rules.end),
        "is_best": _is_best(chains, chains.user),
    }
    times = ", ".join(f"case when step >= {n} then t{n} end as t{n}" for n in range(1, count + 1))
    query = f"""select id as "user", period, entered, step, {times}, is_open, is_best
                from $chains c join $ids i on c.number = i.number"""
    table = engine.load("numbered_chains", pd.DataFrame(frame, copy=False))
    return engine.view("chains", sql(query, chains=table, ids=ids))


def _blocks(rules: ChainRules, codes: pd.Index, sort: bool) -> Generator[_Events]:
    """In order of time, both within a block and from one to the next."""
    data = rules.data
    is_utc = data.run.timezone == "UTC"
    query = sql(
        "select hash($user), cast($mask as smallint), $times from $events where $mask > 0"
        + (" order by 3" if sort else ""),
        user=data.role("user"),
        mask=step_mask(rules.steps),
        times=[col(INSTANT), *([] if is_utc else [sql("epoch_us($t)", t=data.role("time"))])],
        events=data.events,
    )
    waiting: list[_Events] = []
    passed, wanted = np.iinfo(np.int64).min, BLOCK
    for batch in data.engine.batches(query):
        user, mask, *times = (column.to_numpy() for column in batch.columns)
        if len(user) and times[0].min() < passed:
            raise _OutOfOrder
        numbers = codes.get_indexer(pd.Index(user.view(np.int64), copy=False))
        waiting.append(_Events(numbers, np.bitwise_count(mask - 1), times[0], times[-1]))
        if sum(len(part.user) for part in waiting) >= wanted:
            events = _in_order(_join(waiting))
            passed = max(passed, events.instant[-1] - (0 if sort else _LATE))
            due = int(np.searchsorted(events.instant, passed))
            waiting = [_Events(*(column[due:] for column in events))]
            wanted = BLOCK + 2 * len(waiting[0].user)
            if due:
                yield _Events(*(column[:due] for column in events))
    if len((events := _join(waiting)).user):
        yield _in_order(events)


def _in_order(events: _Events) -> _Events:
    if (events.instant[1:] < events.instant[:-1]).any():
        events = _take(events, np.argsort(events.instant))
    return events


def _follow(rules: ChainRules, blocks: Generator[_Events]) -> _Chains:
    finished: list[_Chains] = []
    none, times = np.empty(0, np.int32), np.empty((len(rules.steps), 0), np.int64)
    kept = _Chains(none, none, times[0], none.astype(np.int8), times)
    # The engine reads the next block while this one is followed.
    with closing(blocks), ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, blocks, None)
        while (events := coming.result()) is not None:
            coming = reader.submit(next, blocks, None)
            kept, over = _prune(rules, _advance(rules, kept, events), events)
            finished.append(over)
    chains = _join([*finished, _take(kept, _is_best(kept, _cells(kept)))])
    cells = (chains.user.astype(np.int64) << 32) + chains.period
    return _take(chains, np.argsort(cells, kind="stable"))


def _by_user(events: _Events) -> tuple[_Events, Integers]:
    """Sorted by user, time and step. `wall` keeps its order, and each event's place in it is
    returned too, since only entries need it."""
    # An event is one number: its user, the place of the first event at its instant, and its step.
    places = np.arange(len(events.user), dtype=np.int32)
    places[1:] *= events.instant[1:] != events.instant[:-1]
    keys = events.user << _PLACE_BITS
    keys |= np.maximum.accumulate(places, out=places)
    keys <<= _STEP_BITS
    keys |= events.step
    keys.sort()
    steps = keys.astype(np.uint8) % 2**_STEP_BITS
    keys >>= _STEP_BITS
    users = (keys >> _PLACE_BITS).astype(np.int32)
    keys &= 2**_PLACE_BITS - 1
    return _Events(users, steps, events.instant.take(keys), events.wall), keys


def _entries(rules: ChainRules, events: _Events, places: Integers) -> tuple[Integers, ...]:
    """The positions, wall times and periods of the entries that may give a best chain.

    Of two entries in a row in one period the later goes at least as far, so the earlier matters
    only if it is the period's first.
    """
    at = np.flatnonzero(events.step == 0)
    walls = events.wall.take(places.take(at))
    users, days = events.user.take(at), walls // _DAY
    first, last = (int(days.min()), int(days.max())) if len(at) else (0, 0)
    periods = rules.calendar.indices(np.arange(first, last + 1)).astype(np.int32).take(days - first)
    is_same = (users[1:] == users[:-1]) & (periods[1:] == periods[:-1])
    is_needed = np.ones(len(at), bool)
    is_needed[1:-1] = ~(is_same[:-1] & is_same[1:] & (at[2:] == at[1:-1] + 1))
    needed = np.flatnonzero(is_needed)
    return at.take(needed), walls.take(needed), periods.take(needed)


def _advance(rules: ChainRules, kept: _Chains, block: _Events) -> _Chains:
    """The kept chains and the block's entries, each taken as far as the block allows."""
    events, places = _by_user(block)
    at, walls, periods = _entries(rules, events, places)
    users = events.user.take(at)
    old = np.searchsorted(users, kept.user) + np.arange(len(kept.user))
    is_new = np.ones(len(at) + len(old), bool)
    is_new[old] = False
    new = np.flatnonzero(is_new)

    def merged(earlier: Integers, later: Any) -> Integers:
        column = np.empty(len(is_new), earlier.dtype)
        column[old], column[new] = earlier, later
        return column

    times = np.empty((len(rules.steps), len(is_new)), np.int64)
    times[0, new] = times[-1, new] = events.instant.take(at)
    times[:, old] = kept.times
    chains = _Chains(
        merged(kept.user, users),
        merged(kept.period, periods),
        merged(kept.wall, walls),
        merged(kept.step, 1),
        times,
    )
    at = merged(np.searchsorted(events.user, kept.user), at)
    for step in range(1, len(rules.steps)):
        is_offered = events.step == step
        offered, rows = np.flatnonzero(is_offered), np.flatnonzero(chains.step == step)
        if not len(offered):
            continue
        # How many events of this step lie before each position, and so which one comes next.
        before = np.zeros(len(is_offered) + 1, np.int32)
        np.cumsum(is_offered, dtype=np.int32, out=before[1:])
        turn = before.take(at.take(rows))
        found = offered.take(turn, mode="clip")
        when = events.instant.take(found)
        is_taken = (turn < len(offered)) & (events.user.take(found) == chains.user.take(rows))
        taken = np.flatnonzero(is_taken & (when - times[0].take(rows) <= rules.within))
        rows, when = rows.take(taken), when.take(taken)
        at[rows], chains.step[rows] = found.take(taken), step + 1
        times[step][rows] = times[-1][rows] = when
    return chains


def _prune(rules: ChainRules, chains: _Chains, events: _Events) -> tuple[_Chains, _Chains]:
    """Those to remember, and the best of each user and period that nothing can now improve."""
    if not len(chains.user):
        return chains, chains
    cells, now = _cells(chains), events.instant[-1]
    is_best = _is_best(chains, cells)
    is_waiting, has_time = np.zeros(len(cells), bool), chains.times[0] + rules.within > now
    for step in range(1, len(rules.steps)):
        rows = np.flatnonzero(has_time & (chains.step == step))
        is_waiting[rows[np.diff(cells[rows], append=-1) != 0]] = True
    is_live = np.zeros(cells[-1] + 1, bool)
    is_live[cells[is_waiting]] = True
    # A day's grace, as the clocks may go back into the period.
    period = rules.calendar.indices(np.array([events.wall.max() // _DAY - 1]))[0]
    is_over = ~is_live[cells] & (chains.period < period)
    return _take(chains, (is_best | is_waiting) & ~is_over), _take(chains, is_best & is_over)


def _cells(chains: _Chains) -> Integers:
    """A rising number for each user and period."""
    changes = (np.diff(chains.user, prepend=-1) != 0) | (np.diff(chains.period, prepend=0) != 0)
    return np.cumsum(changes)


def _is_best(chains: _Chains, sets: Integers) -> Flags:
    """In each run of `sets`, the chain that goes furthest, gets there first, and starts last."""
    is_best = np.zeros(len(sets), bool)
    if len(sets):
        starts = np.flatnonzero(np.diff(sets, prepend=-1))
        lengths = np.diff(starts, append=len(sets))
        score = (chains.step.astype(np.int64) << _TIME_BITS) - chains.times[-1]
        rows = np.flatnonzero(score == np.repeat(np.maximum.reduceat(score, starts), lengths))
        is_best[rows[np.diff(sets[rows], append=-1) != 0]] = True
    return is_best


def _take(columns: Any, rows: Any) -> Any:
    rows = np.flatnonzero(rows) if rows.dtype == bool else rows
    return type(columns)(*(column.take(rows, axis=-1) for column in columns))


def _join(parts: Iterable[Any]) -> Any:
    parts = list(parts)
    return type(parts[0])(*(np.concatenate(same, axis=-1) for same in zip(*parts, strict=True)))
