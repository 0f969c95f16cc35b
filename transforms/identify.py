"""`identify`: join a person's anonymous events to those that they made once signed in."""

from __future__ import annotations

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.options import Name
from wakeline.sources.sql import INSTANT, ROW, as_text, col, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Column, Contract, Known, Step

_OWNER, _IS_TAKEN = "__owner", "__is_taken"


class Identify(Step):
    """Add the column `user`, and bind the role to it. A row with no user gets its device's latest
    known user, or else the device's id."""

    user: Name | None = None
    """The column with the ids of signed-in people. By default, that of the role `user`."""
    device: Name
    """The column with the ids of devices or cookies."""

    def contract(self, known: Known) -> Contract:
        columns = [Column(self.device, ("device",), "id")]
        if self.user:
            columns.append(Column(self.user, ("user",), "id"))
        return Contract(
            roles=() if self.user else ("user",),
            optional=("time",),
            columns=tuple(columns),
            adds_columns=("user",),
            adds_roles={"user": "user"},
        )

    def apply(self, data: Dataset) -> Dataset:
        ids = data.column(self.user or data.roles["user"]), data.column(self.device)
        if ids[0] == ids[1]:
            raise WakelineError("`user` and `device` must be different columns.", at=("device",))
        engine, types = data.engine, data.events.types
        user, device = (col(c) if types[ids[0]] == types[ids[1]] else as_text(col(c)) for c in ids)
        names = {"user": user, "device": device, "events": data.events}
        # `is_taken`: nobody signed in on the device, and its id is also some user's.
        query = """
            with pairs as (
              select $device as device, $user as who, max($when) as latest, max($row) as position
              from $events group by 1, 2),
            owners as (
              select *, count(who) over (partition by device) as people,
                     row_number() over (partition by device
                       order by who is null, latest desc nulls last, position desc) as place
              from pairs where device is not null)
            select device, o.who, people, o.who is null and known.who is not null as is_taken
            from owners o left join (select distinct who from pairs) known on known.who = o.device
            where place = 1"""
        when = col(INSTANT) if INSTANT in types else lit(0)
        devices = engine.store("devices", sql(query, when=when, row=col(ROW), **names))
        query = """select count(who), count(case when people > 1 then 1 end),
                          count(case when is_taken then 1 end) from $devices"""
        joined, shared, taken = engine.row(sql(query, devices=devices))
        if not joined:
            data.report.warn(f"no row has both '{ids[0]}' and '{ids[1]}', so nothing is joined")
        if shared:
            data.report.note(
                f"several users signed in on {counted(shared, 'device')}. The anonymous events "
                "there count for the latest of them"
            )
        query = """select e.*, d.$owner, d.$is_taken from $events e left join (
                     select device as __device, who as $owner, is_taken as $is_taken from $devices
                   ) as d on $device = __device"""
        hidden = {"owner": _OWNER, "is_taken": _IS_TAKEN}
        owned = engine.view("owned", sql(query, devices=devices, **hidden, **names))
        person = sql("coalesce($user, $owner, $device)", owner=col(_OWNER), **names)
        if taken:
            data.report.warn(
                f"the ids of {counted(taken, 'anonymous device')} are also users' ids, so those "
                "devices are called `device:ID`"
            )
            query = "case when $user is null and $is_taken then 'device:' else '' end || $person"
            person = sql(query, user=user, is_taken=col(_IS_TAKEN), person=as_text(person))
        return data.with_columns({"user": person}, owned).binding(user="user")
