"""Loyalty computed one event at a time, to compare the SQL and the array code with."""

from collections import Counter, defaultdict

import pandas as pd


def sessions_of(log, gap="30min"):
    """Each session as a list of events; equal times keep the order of the rows."""
    sessions, gap = [], pd.Timedelta(gap)
    for event in log.sort_values(["user", "time"], kind="stable").itertuples():
        last = sessions[-1][-1] if sessions else None
        if last is None or last.user != event.user or event.time - last.time > gap:
            sessions.append([])
        sessions[-1].append(event)
    return sessions


def switches_of(sessions):
    return [
        (before, after)
        for session in sessions
        for before, after in zip(session, session[1:], strict=False)  # noqa: RUF007
        if before.provider != after.provider
    ]


def uses_of(sessions, frequency):
    """Sessions by (provider, period start, user)."""
    uses = Counter()
    starts = pd.DatetimeIndex([session[0].time for session in sessions]).to_period(frequency)
    for session, period in zip(sessions, starts.start_time.strftime("%Y-%m-%d"), strict=True):
        for provider in {event.provider for event in session}:
            uses[provider, period, session[0].user] += 1
    return uses


def levels_of(uses, bins):
    """For each (provider, period start), each user's level."""
    levels = defaultdict(dict)
    for (provider, period, user), count in uses.items():
        levels[provider, period][user] = sum(count >= bound for bound in bins) - 1
    return levels


def spec(mark=None, gap="30m", **loyalty):
    return {
        "transforms": [{"sessionize": {"gap": gap}}, {"loyalty-bin": loyalty}],
        "mark": {"type": "flow", **(mark or {})},
    }


def log_of(*rows):
    log = pd.DataFrame(rows, columns=["user", "time", "provider"][: len(rows[0])])
    return log.assign(time=pd.to_datetime(log["time"], format="ISO8601"))
