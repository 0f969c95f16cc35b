"""Headless Chromium that reaches nothing beyond this machine."""

import re
from functools import cache

from tests.support.machine import program

LOCAL = re.compile(r"(file|data|blob|about):|(http|ws)://(localhost|127\.0\.0\.1|\[::1\])[:/]")
ELSEWHERE = re.compile(rf"^(?!{LOCAL.pattern})")


class Chromium:
    """A running browser. Playwright allows one to a thread, so take it from `Chromium.shared()`."""

    def __init__(self):
        from playwright.sync_api import sync_playwright

        path = program("chromium", "chromium-browser", "google-chrome")
        self._playwright = sync_playwright().start()
        self._browser = self._playwright.chromium.launch(
            executable_path=path,
            args=[
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-gpu",
                "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
            ],
        )

    @staticmethod
    @cache
    def shared():
        return Chromium()

    def new_page(self, problems, width=1600, height=1400, **options):
        """A Playwright page that adds its errors, warnings and outside requests to `problems`.

        `options` are those of a Playwright context, such as `timezone_id`.
        """

        def logged(message):
            if message.type in ("error", "warning"):
                problems.append(f"console {message.type}: {message.text}")

        def refuse(route):
            problems.append(f"request for {route.request.url}")
            route.abort()

        page = self._browser.new_page(viewport={"width": width, "height": height}, **options)
        page.context.route(ELSEWHERE, refuse)
        page.on("console", logged)
        page.on("pageerror", lambda error: problems.append(f"uncaught: {error}"))
        return page

    def close(self):
        Chromium.shared.cache_clear()
        self._browser.close()
        self._playwright.stop()
