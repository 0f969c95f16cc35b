"""At a terminal, ask the author whatever `new` is unsure of."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import click

from wakeline.grammar.roles import match_column
from wakeline.starter.choice import Choice
from wakeline.starter.proposal import Proposal

_SHOWN = 5


def settled(choose: Callable[[str, Mapping[str, Any]], Choice], template: str) -> Choice:
    """`choose` proposes for a template and the answers so far. Each answer may settle others."""
    answers: dict[str, Any] = {}
    choice = choose(template, answers)
    if not choice.is_clear and choice.runners_up:
        offered = [choice.best, *choice.runners_up][:_SHOWN]
        lines = {p.template: f"{p.title} ({p.template})" for p in offered}
        template = _pick("What do you want to know?", lines, list(lines))
    elif template == "auto":
        template = choice.best.template
    while question := _next_question((choice := choose(template, answers)).best, answers):
        answers[question[0]] = _pick(*question[1:])
    return choice


def _next_question(
    p: Proposal, answers: Mapping[str, Any]
) -> tuple[str, str, dict[str, str], list[str]] | None:
    for role, offers in p.offers.items():
        key = f"fields.{role.replace('_', '-')}"
        if role in (*p.guesses, *p.missing) and key not in answers:
            likely = [offer.column for offer in offers if offer.score > 0] or p.free
            lines = {
                c.name: f"{c.name}  ({', '.join(c.samples(3))}; {c.summary})"
                for c in likely[:_SHOWN]
            }
            if lines:
                return (
                    key,
                    f"Which column is the {role.replace('_', ' ')}?",
                    lines,
                    [c.name for c in p.profile],
                )
    if (when := p.column("time")) and "date-order" in p.doubts and "data.date-order" not in answers:
        orders = {"day-first": "The day", "month-first": "The month"}
        return "data.date-order", f"What comes first in {when.samples(1)[0]}?", orders, list(orders)
    return None


def _pick(question: str, lines: Mapping[str, str], names: list[str]) -> str:
    """The answer is the number of a line, or any of the names."""

    def read(answer: str) -> str:
        numbered = {str(number): name for number, name in enumerate(lines, 1)}
        if found := numbered.get(answer.strip()) or match_column(answer, names):
            return found
        raise click.BadParameter(f"type a number from 1 to {len(lines)}, or a name.")

    click.echo(question, err=True)
    for number, line in enumerate(lines.values(), 1):
        click.echo(f"  {number}  {''.join(filter(str.isprintable, line))}", err=True)
    return str(click.prompt("Number or name", default="1", value_proc=read, err=True))
