import pytest

import wakeline
from tests.support import shared
from wakeline import pipeline
from wakeline.compilers.marks.river.data import RiverData
from wakeline.compilers.marks.river.options import RiverOptions
from wakeline.sources.synthetic.posts import STORY, post_counts, post_log


def transformed(frame, *transforms, **spec):
    """The dataset after the transforms, with no mark's needs in the way."""
    job = pipeline.Job({"transforms": list(transforms), "mark": "river", **spec}, frame)
    program = pipeline.load(job)
    with pytest.MonkeyPatch.context() as patch:
        from wakeline.transforms.step import Contract

        patch.setattr(type(program.mark.options), "contract", lambda *_: Contract())
        plan = pipeline.validate(program, job)
    return pipeline.transform(plan, pipeline.read(plan))


def river(frame, model=None, mark=None, **spec):
    transforms = [] if model is None else [{"coopetition": model}]
    whole = {"transforms": transforms, "mark": {"type": "river", **(mark or {})}, **spec}
    return wakeline.compile(whole, frame)


PAPER = {"calibrate": False, "outcome": "all", "sign": "any"}
STORY_MODEL = {"step": "1d", "window": 90, "stride": 30}


@pytest.fixture(scope="session")
def story():
    return post_log(post_counts(8, 480, 200, STORY))


@pytest.fixture(scope="session")
def rails():
    return wakeline.compile(shared("examples/river.yaml"))


@pytest.fixture(scope="session")
def noisy_rails():
    """By the paper's rules, which make a river with much in it."""
    rules = {f"coopetition.{key}": value for key, value in PAPER.items()}
    settings = {**rules, "mark.show": "coopetition", "mark.details": False}
    return wakeline.compile(shared("examples/river.yaml"), params=settings)


def series_of(chart):
    return RiverData.of(chart._data.tables, RiverOptions(show="coopetition")).series


def assert_tidy(page):
    assert not page.overlapping_text()
    assert not page.clipped_text()
