"""What the river finds, the most important first."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from wakeline.compilers.marks.river.data import Content, Series
from wakeline.compilers.marks.river.options import RiverOptions
from wakeline.compilers.marks.river.text import captions
from wakeline.compilers.marks.river.text.captions import share, steps_name
from wakeline.compilers.text.metrics import abridge
from wakeline.compilers.text.wording import Wording, capital, joined
from wakeline.transforms.attention.trends import find_movers
from wakeline.transforms.attention.volume import Volume
from wakeline.transforms.findings import Finding

_NAME = 60  # characters
_FEW = "few or none"


def find(content: Content, options: RiverOptions, words: Wording) -> list[Finding]:
    if not (content.volume and content.attention):
        return list(_of_values(content.series, options, words))
    shifts, bursts = list(_shifts(content.volume, words)), list(_bursts(content.volume, words))
    rest = [] if shifts else [_largest(content.volume, content.attention, words)]
    rest += _incomplete(content.volume, words)
    attention = [*shifts, *bursts, *rest]
    model, powers = content.model, content.powers
    if not model:
        return attention
    if powers and model.beaten:
        found = list(_coopetition(content, powers, words))
        lead = 2 * bool(content.series.leaders)
        return [*found[:lead], *shifts, *found[lead:], *bursts, *rest]
    topics = words.many("topic")
    said = f"There is too little data to test whether {topics} compete or cooperate."
    if powers:
        said = (
            f"{capital(topics)} compete and cooperate no more than by chance: "
            f"{captions.tested(content, words)}."
        )
    ending = " The strips may all be noise." if content.series.leaders else ""
    return [Finding("caveat", said + ending, value=model.chance if powers else None), *attention]


def _shifts(volume: Volume, words: Wording) -> Iterator[Finding]:
    """The largest rise and fall that are more than noise."""
    for place, (topic, way, most) in enumerate(find_movers(volume.changes)):
        assert volume.ends
        name, change = volume.topics[topic], volume.changes[topic]
        first, last = (steps_name(volume, *end, words) for end in volume.ends)
        before, after = (share(part, words, _FEW * bool(volume.least)) for part in change[:2])
        how = f"from {before} of {words.many('post')} in {first} to {after} in {last}"
        how = f"from {before} to {after} in the same time" if place else how
        said = f"{abridge(name, _NAME)} {'rose' if way > 0 else 'fell'}{' most:' * most} {how}."
        start, stop = volume.ends[way > 0]  # its number goes where the strip is thick
        day = volume.timeline.start((start + stop - 1) // 2)
        yield Finding("summary", said, name, day, change.after - change.before)


def _largest(volume: Volume, series: Series, words: Wording) -> Finding:
    assert series.posts is not None
    sizes = series.posts.sum(axis=0) / sum(volume.totals)
    name, size = volume.topics[sizes.argmax()], share(sizes.max(), words)
    rank = "largest" if (sizes == sizes.max()).sum() == 1 else "joint largest"
    lead = f"The {rank} {words.one('topic')} is {abridge(name, _NAME)}"
    said = f"{lead}, with {size} of {words.many('post')}."
    if volume.ends and len(volume.topics) > 1:
        said += " From start to end, no share changes by more than its usual swings."
    return Finding("summary", said, name, None, sizes.max())


def _bursts(volume: Volume, words: Wording) -> Iterator[Finding]:
    for burst in volume.bursts:
        name, when = volume.topics[burst.topic], steps_name(volume, burst.step, burst.stop, words)
        usual = share(burst.usual, words, _FEW * bool(volume.least))
        said = (
            f"{abridge(name, _NAME)} had a burst in {when}: {share(burst.share, words)} of "
            f"{words.many('post')}, against {usual} around then"
        )
        if burst.words:
            quoted = joined(f"“{abridge(word, 30)}”" for word in burst.words)
            said += f", with the word{'s' * (len(burst.words) > 1)} {quoted}"
        day = volume.timeline.start((burst.step + burst.stop - 1) // 2)
        yield Finding("unusual", f"{said}.", name, day, burst.share)


def _incomplete(volume: Volume, words: Wording) -> Iterator[Finding]:
    if thin := sorted(set(volume.thin) - {part.step for part in volume.incomplete}):
        named = steps_name(volume, thin[0], thin[0] + 1, words)
        named += f" and {words.number(len(thin) - 1)} more" * (len(thin) > 1)
        said = f"Left out, with too few {words.many('post')} to give shares: {named}."
        yield Finding("caveat", said, None, volume.timeline.start(thin[0]))
    if not volume.incomplete:
        return
    names = [steps_name(volume, part.step, part.step + 1, words) for part in volume.incomplete]
    names = names if len(names) <= 3 else [*names[:2], f"{words.number(len(names) - 2)} more"]
    start = volume.timeline.start(volume.incomplete[-1].step)
    yield Finding("caveat", f"The data covers only part of {joined(names)}.", None, start)


def _coopetition(content: Content, powers: Series, words: Wording) -> Iterator[Finding]:
    """For each topic that beats chance by itself, its strongest run of one sign."""
    assert content.model and powers.leaders
    net, runs = powers.leaders.cooperation - powers.leaders.competition, []
    for topic in map(powers.topics.index, content.model.credible):
        values = powers.values[:, topic]
        parts = np.split(np.arange(len(values)), np.flatnonzero(np.diff(np.sign(values))) + 1)
        run = max(parts, key=lambda times: abs(values[times].sum()))
        if total := values[run].sum():
            runs.append((total, topic, run))
    runs.sort(key=lambda found: -abs(found[0]))
    # The strongest comes first, and then the strongest of the other sign.
    runs[1:] = sorted(runs[1:], key=lambda found: found[0] * runs[0][0] > 0)
    for total, topic, run in runs:
        name, peak = powers.topics[topic], run[np.abs(powers.values[run, topic]).argmax()]
        group = powers.leaders.groups[int((net[run, topic].sum(axis=0) * total).argmax())]
        verb, how = ("cooperates", "with another") if total > 0 else ("competes", "alone")
        moves = "rises" if content.model.raising else "moves"
        span = words.span(powers.spans[run[0]][0], powers.spans[run[-1]][1])
        said = (
            f"{abridge(name, _NAME)} {verb} beyond chance in {span}: attention {moves} after "
            f"{abridge(group, _NAME)} take it up {how}, which explains up to "
            f"{words.percent(abs(powers.values[peak, topic]))} of its variance."
        )
        yield Finding("unusual", said, name, powers.times[peak], powers.values[peak, topic])
    if not runs:
        said = f"Leaders foretell attention beyond chance: {captions.tested(content, words)}."
        yield Finding("summary", said, value=content.model.chance)


def _of_values(series: Series, options: RiverOptions, words: Wording) -> Iterator[Finding]:
    names, unit = captions.time_names(series, words), f" {options.unit}" if options.unit else ""
    values = np.where(series.known, series.values, np.nan)
    levels = series.sides == (1,) and not options.change and len(names) > 1
    ends = [np.flatnonzero(known)[[0, -1]] if known.any() else [0, 0] for known in series.known.T]
    rises = np.array([np.diff(series.values[end, topic])[0] for topic, end in enumerate(ends)])
    if levels and rises.any():
        for topic, verb, way in ((rises.argmax(), "rose", 1), (rises.argmin(), "fell", -1)):
            if rises[topic] * way > 0:
                (first, last), name = ends[topic], series.topics[topic]
                before, after = (words.compact(values[time, topic]) for time in (first, last))
                said = (
                    f"{abridge(name, _NAME)} {verb} most: from {before}{unit} in {names[first]} to "
                    f"{after} in {names[last]}."
                )
                day = series.spans[last if way > 0 else first][0]
                yield Finding("summary", said, name, day, rises[topic])
        return
    for extreme, word, way in ((np.nanargmax, "highest", 1), (np.nanargmin, "lowest", -1)):
        time, topic = np.unravel_index(extreme(values), values.shape)
        if (value := values[time, topic]) * way > 0:
            name, what = series.topics[topic], "value"
            if options.change:
                word, what = "largest", "rise" if way > 0 else "fall"
            figure = (
                captions.signed(value, words) if len(series.sides) > 1 else words.compact(value)
            )
            said = (
                f"{abridge(name, _NAME)} has the {word} {what}: {figure}{unit}, in {names[time]}."
            )
            yield Finding("summary", said, name, series.spans[time][0], value)
