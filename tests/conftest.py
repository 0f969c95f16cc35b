import os
from contextlib import ExitStack

import pytest

os.environ["WAKELINE_CACHE_SIZE"] = "0"  # tests of the cache turn it on, in a folder of their own
pytest.register_assert_rewrite("tests.support")

from tests.support import ChartPage, Chromium  # noqa: E402
from tests.support.machine import NO_SHARED  # noqa: E402


@pytest.fixture(scope="session")
def chromium():
    browser = Chromium.shared()
    yield browser
    browser.close()


@pytest.fixture
def open_chart(chromium):
    """Opens a `ChartPage`, with the same arguments, and closes it after the test."""
    with ExitStack() as pages:
        yield lambda chart, **options: pages.enter_context(ChartPage(chart, **options))


def _fail_skips_in_ci(report):
    """CI installs everything, so a skip there is a test that has silently stopped running.

    The real data cannot be installed, so a clone that has none of it may skip those tests.
    """
    is_skip = report.skipped and not hasattr(report, "wasxfail")
    if os.environ.get("CI") == "true" and is_skip and NO_SHARED not in report.longrepr[-1]:
        report.outcome = "failed"
        report.longrepr = f"no test may skip in CI. {report.longrepr[-1]}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _fail_skips_in_ci((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _fail_skips_in_ci((yield))
