import json
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import program
from wakeline.compilers.expr import Expr
from wakeline.compilers.expr.events import parse_events
from wakeline.compilers.expr.tree import PRECEDENCE, Scope


def test_an_expression_knows_what_it_refers_to():
    code = "datum.a.b + zoom[0] * PI + length(data('picked')) + 'step, data(x)' + {k: step}.k"
    parsed = Expr(code).parsed
    assert (parsed.signals, parsed.tables, parsed.fields) == ({"zoom", "step"}, ("picked",), {"a"})


def test_a_scope_renames_and_moves_only_the_charts_own():
    code = Expr("x() > zoom && data('rows')[0].zoom === 'zoom' ? datum.zoom : y()")
    assert code.written(Scope("a_", 10, 0)) == (
        "(x() - 10)>a_zoom&&data('a_rows')[0].zoom==='zoom'?datum.zoom:y()"
    )


def test_a_scope_reaches_into_event_selectors():
    selector = (
        "[@bar:pointerdown[y() > top[0]], window:pointerup] > window:pointermove!, wheel{0,9}"
    )
    assert [event.written(Scope("a_", 0, 5)) for event in parse_events(selector)] == [
        "[@a_bar:pointerdown[(y() - 5)>a_top[0]], window:pointerup] > window:pointermove!",
        "wheel{0,9}",
    ]


@pytest.mark.parametrize("code", ["", "a +", "(a", "a b", "a ? b", "data(name)", "a = 1", "'open"])
def test_what_is_not_an_expression_is_refused(code):
    with pytest.raises(ValueError, match="unexpected"):
        Expr(code).written()


def test_writing_a_tree_keeps_the_meaning_that_javascript_gives_its_text():
    def grow(inner):
        infix = st.tuples(inner, st.sampled_from(sorted(PRECEDENCE)), inner).map(" ".join)
        return st.one_of(
            infix,
            infix.map("({})".format),
            st.tuples(st.sampled_from("-!+~"), inner).map(" ".join),
            st.tuples(inner, inner, inner).map(lambda p: "({} ? {} : {})".format(*p)),
        )

    texts = []

    @settings(max_examples=300, derandomize=True, database=None)
    @given(st.recursive(st.sampled_from(["0", "1.5", "7", "'3'", "[2, 5][1]", "1e-1"]), grow))
    def gather(text):
        texts.append(text)

    gather()
    pairs = [(text, Expr(text).written()) for text in texts]
    assert sum(text != written for text, written in pairs) > 50
    differ = "([a, b]) => !Object.is(eval(a), eval(b))"
    script = f"console.log(JSON.stringify({json.dumps(pairs)}.filter({differ})))"
    assert json.loads(subprocess.check_output([program("node")], input=script.encode())) == []
