"""A spec that was copied from a wiki or a chat."""

import pytest

import wakeline
from wakeline import pipeline

SPEC = (
    "data: {sample: loyalty}\ntransforms:\n  - sessionize\n  - loyalty-bin\nmark:\n  type: flow\n"
)


@pytest.mark.parametrize(
    ("plain", "copied", "line"),
    [
        ("  type", "\xa0\xa0type", 6),
        ("type: ", "type:\xa0", 6),
        ("data: ", "data:\xa0", 1),
        ("sample: ", "sample:\xa0", 1),
        ("- loyalty", "-\xa0loyalty", 4),
        ("  - sessionize", "\xa0\xa0- sessionize", 3),
        ("flow", "flow\xa0", 6),
        (" ", "\xa0", 1),
    ],
)
def test_a_no_break_space_is_named(tmp_path, plain, copied, line):
    (tmp_path / "spec.yaml").write_text(SPEC.replace(plain, copied))
    with pytest.raises(wakeline.WakelineError, match=r"no-break space \(U\+00A0\)") as caught:
        wakeline.compile(tmp_path / "spec.yaml")
    assert line in [f.position.line for f in caught.value.faults if "no-break" in f.message]


def test_one_in_a_title_is_kept(tmp_path):
    (tmp_path / "spec.yaml").write_text(SPEC + "title: Ventes\xa0:\xa010\xa0km\n")
    program = pipeline.load(pipeline.Job(tmp_path / "spec.yaml"))
    assert (program.spec.title, program.faults) == (
        "Ventes\xa0:\xa010\xa0km",
        type(program.faults)(),
    )
