"""`topic-leaders`: topic publics and their leaders (EvoRiver, sections 4.1 and 6.1).

The paper puts a user among the k-topic publics where "0.75k" of their posts are on each of k
topics, which is read here as 0.75/k. Influence takes the place of its Klout score.
"""

from __future__ import annotations

from pydantic import Field

from wakeline.grammar.diagnostics import counted
from wakeline.sources.sql import ROW, alias, col, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Contract, Known, Step

PUBLICS = ("single-topic", "multi-topic", "no-focus")

# A user's k-th topic has the least share of their first k, so testing it tests them all. The
# tolerance keeps a share of exactly 0.75/k in, however the product rounds.
_PUBLICS = """
    with interests as (
        select $user as "user", $topic as topic, sum($weight) as posts, max($influence) as influence
        from $events where $user is not null and $weight > 0 group by $user, $topic),
    ranked as (
        select "user", topic, posts, influence, sum(posts) over (partition by "user") as total,
               row_number() over (partition by "user" order by posts desc, topic) as place
        from interests),
    users as (
        select "user", round(max(total), 6) as posts, max(influence) as influence,
               max(case when place = 1 then topic end) as favourite,
               min(case when place <= $most and total >= 2 * place
                             and posts * place >= $focus * total * (1 - 1e-12)
                        then place end) as topics
        from ranked group by "user"),
    sorted as (
        select "user", posts, influence, topics, case when topics = 1 then favourite end as topic,
               case when topics = 1 then $single when topics > 1 then $multi else $none end as kind
        from users),
    placed as (
        select *, row_number() over (
            partition by kind, topic
            order by influence desc nulls last, posts desc, cast("user" as varchar)) as place
        from sorted)
    select "user", kind as "public", cast(topics as integer) as topics, topic,
           cast(posts as double) as posts, $shown
    from placed"""


class TopicLeaders(Step):
    """Sort users into single-topic, multi-topic and no-focus publics, and find each one's leaders.

    The leaders' posts get their public as `group`. Where `group` is bound already, it is kept.
    """

    leaders: int = Field(500, ge=1, le=10**9)
    """How many leaders the multi-topic and the no-focus public each have."""
    per_topic: int = Field(50, ge=1, le=10**9)
    """How many single-topic leaders each topic has."""
    focus: float = Field(0.75, gt=0, le=1)
    """A user has k topics if each has `focus`/k of their posts, and they have 2k posts or more."""
    most_topics: int = Field(5, ge=2, le=100)
    """The largest k that is still multi-topic."""

    def contract(self, known: Known) -> Contract:
        if "group" in known.roles:
            return Contract(("group",))
        return Contract(
            ("user", "topic"),
            ("influence", "count"),
            adds_columns=("group",),
            adds_roles={"group": "group"},
            adds_tables=("publics",),
        )

    def apply(self, data: Dataset) -> Dataset:
        if "group" in data.roles:
            data.report.note(f"topic-leaders: the groups in '{data.roles['group']}' take its place")
            return data
        data = data.counting("count", "topic")
        influence = data.role("influence", sql("cast(null as double)"))
        leads = sql(
            "place <= case when topics = 1 then $each else $all end",
            each=self.per_topic,
            all=self.leaders,
        )
        query = sql(
            _PUBLICS,
            user=data.role("user"),
            topic=data.role("topic"),
            weight=data.weight(),
            influence=influence,
            events=data.events,
            most=self.most_topics,
            focus=self.focus,
            shown=[col("influence")] * ("influence" in data.roles) + [alias(leads, "leader")],
            **dict(zip(("single", "multi", "none"), PUBLICS, strict=True)),
        )
        publics = data.engine.store("publics", query, ("user",))
        census = """select "public", count(*), count(case when leader then 1 end) from $publics
                   group by 1"""
        sizes = {kind: rest for kind, *rest in data.engine.rows(sql(census, publics=publics))}
        described = (
            f"{counted(sizes[kind][0], f'{kind} user')} ({sizes[kind][1]:,} lead)"
            for kind in PUBLICS
            if kind in sizes
        )
        data.report.note(f"topic-leaders: {', '.join(described) or 'no row has a user'}")
        if (
            sizes
            and sum(leaders for _, leaders in sizes.values())
            > sum(n for n, _ in sizes.values()) / 2
        ):
            data.report.warn(
                "most users are leaders, so there is little public for them to lead. Lower "
                "`leaders` and `per-topic`"
            )
        hidden = f"__{publics.name}"
        joined = sql(
            """select e.*, $group from $events e
               left join (select "user", "public" from $publics where leader) p on $user = p."user"
            """,
            group=alias(col("public", "p"), hidden),
            events=data.events,
            publics=publics,
            user=col(data.roles["user"], "e"),
        )
        grouped = data.with_columns({"group": col(hidden)}, data.engine.view("led", joined, (ROW,)))
        return grouped.adding(publics=publics).binding(group="group")
