"""Only the shared mechanism and each package's protection know the threshold."""

import re
from fnmatch import fnmatchcase

from tests.support import ROOT

MAY_NAME_THRESHOLD = (
    "grammar/privacy.py",
    "transforms/dataset.py",  # `Run.min_users`
    "transforms/privacy/*",
    "transforms/*/protection.py",
    "transforms/loyalty/suppressed.py",
    "transforms/loyalty/stored.py",  # the cache must restore a protected history as one
    "app/pipeline/privacy.py",
    "app/pipeline/differencing.py",
)


def files_with(pattern, *folders):
    paths = (path for folder in folders for path in (ROOT / folder).rglob("*.py"))
    found = (path for path in paths if re.search(pattern, path.read_text("utf-8")))
    return sorted(path.relative_to(ROOT).as_posix() for path in found)


def test_few_files_name_the_threshold():
    found = files_with("min_users", "grammar", "sources", "transforms", "compilers", "app")
    assert "transforms/privacy/counting.py" in found
    assert [n for n in found if not any(fnmatchcase(n, one) for one in MAY_NAME_THRESHOLD)] == []


def test_no_mark_asks_whether_privacy_is_on_or_words_what_it_hid():
    asking = r"\.privacy\b|counts_users|[fF]or privacy"
    assert "app/pipeline/privacy.py" in files_with(asking, "app")
    assert files_with(asking, "compilers") == []
