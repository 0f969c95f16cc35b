import markdown
import pytest

from tests.publish.conftest import SPEC
from wakeline import WakelineError
from wakeline.publish.fences import replace_fences


def replaced(text):
    found = []
    lines = replace_fences(text.split("\n"), lambda *fence: found.append(fence) or "CHART")
    return found, markdown.markdown("\n".join(lines), extensions=["admonition"]).replace("\n", "")


@pytest.mark.parametrize(
    ("text", "title", "html"),
    [
        ("Text\n```wakeline\na:\n\n  b\n```\nMore", None, "<p>Text</p><p>CHART</p><p>More</p>"),
        ('~~~ wakeline title="A `b`"\na:\n\n  b\n~~~~', "A `b`", "<p>CHART</p>"),
        ("```{ .wakeline title='A' }\r\na:\r\n\r\n  b\r\n```\r", "A", "<p>CHART</p>"),
        ("> ```wakeline\n> a:\n>\n>   b\n> ```", None, "<blockquote><p>CHART</p></blockquote>"),
        ("- ```wakeline\n  a:\n\n    b\n  ```", None, "<ul><li>CHART</li></ul>"),
        ("!!! note\n    ```wakeline\n    a:\n\n      b\n    ```", None, "<p>CHART</p></div>"),
    ],
)
def test_a_fence_is_found_wherever_it_stands(text, title, html):
    found, made = replaced(text)
    assert found == [("a:\n\n  b", title)]
    assert made.endswith(html)


@pytest.mark.parametrize(
    "text",
    [
        "````\n```wakeline\na\n```\n````",
        "~~~md\n> ```wakeline\n> a\n> ```\n~~~",
        "```wakeline-log\na\n```",
        "```wakeline\nnever closed",
    ],
)
def test_other_fences_are_left_alone(text):
    assert replace_fences(text.split("\n"), None) == text.split("\n")


def test_a_fault_has_the_line_and_column_of_the_page(folder):
    quoted = "".join(f"> {line}\n" for line in f"```wakeline\n{SPEC}theme: drak\n```".split("\n"))
    (folder / "page.md").write_text(f"---\ntitle: x\n---\n\n{quoted}")
    options = {"wakeline.markdown": {"base_path": str(folder)}}
    with pytest.raises(WakelineError, match=r"page\.md:10:10: `theme` cannot be 'drak'"):
        markdown.markdown(quoted, extensions=list(options), extension_configs=options)
