import pytest

import wakeline
from tests.support import shared
from wakeline import pipeline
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


STORY_MODEL = {"step": "1d", "window": 90, "stride": 30}


@pytest.fixture(scope="session")
def story():
    return post_log(post_counts(8, 480, 200, STORY))


@pytest.fixture(scope="session")
def rails():
    return wakeline.compile(shared("examples/river.yaml"))
