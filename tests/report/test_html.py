"""Opens the HTML report in Chromium, and acts on it through the browser's debugging pipe."""

import json
import os
import subprocess

import pytest

import support
from boundwise.report.html_page import render_html
from report.samples import REPORT, SOURCE, sources


class Browser:
    def __init__(self, process):
        self._process = process
        self._session = {}
        self._unread = b""

    def call(self, method, **params):
        self._process.stdin.write(
            json.dumps({"id": 1, "method": method, "params": params} | self._session).encode()
        )
        self._process.stdin.write(b"\0")
        return self._next(lambda message: "id" in message)["result"]

    def open(self, url):
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **target)
        self.call("Page.navigate", url=url)
        self.value("document.readyState == 'complete' || new Promise(done => addEventListener('load', done))")

    def value(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer
        return answer["result"].get("value")

    def texts(self, selector):
        shown = f"[...document.querySelectorAll({selector!r})].filter(e => e.checkVisibility())"
        return self.value(f"{shown}.map(e => e.textContent)")

    def _next(self, wanted):
        while True:
            while b"\0" not in self._unread:
                chunk = os.read(self._process.stdout.fileno(), 1 << 16)
                assert chunk, "Chromium ended"
                self._unread += chunk
            text, _, self._unread = self._unread.partition(b"\0")
            if wanted(message := json.loads(text)):
                return message


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    flags = ["--headless", "--no-sandbox", "--disable-background-networking", "--remote-debugging-pipe"]
    flags.append(f"--user-data-dir={tmp_path_factory.mktemp('profile')}")
    # Chromium speaks on descriptors 3 and 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 >/dev/null 2>&1', "sh", support.require("chromium"), *flags]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        try:
            yield Browser(process)
        finally:
            process.terminate()


@pytest.fixture
def page(browser, tmp_path):
    path = tmp_path / "report.html"
    path.write_text(render_html(REPORT, sources()), "ascii")
    browser.open(path.as_uri())
    return browser


def test_source_text_stays_text(page):
    assert page.texts(".source > div") == SOURCE.splitlines()
    assert page.value("document.title") == "boundwise report"
    assert page.value("performance.getEntriesByType('resource').length") == 0


def test_code_takes_the_colour_of_its_worst_check(page):
    assert "".join(page.texts(".source .alarm")) == "slots[head + 1]"
    assert page.texts(".source .unreachable") == ["n = 1;"]
    tone = "getComputedStyle(document.querySelector('.source .alarm')).textDecorationStyle"
    assert page.value(tone) == "wavy"


def test_hovering_explains(page):
    def hover(selector):
        page.value(
            f"document.querySelector({selector!r}).dispatchEvent(new Event('mouseover', {{bubbles: true}}))"
        )
        return page.texts("#tip p")

    assert hover(".source .invariant") == ["invariant 0 <= i <= n"]
    assert "conditional i < n </script><b> [out-of-bounds]" in hover(".source .suppressed")
    assert hover("h1") == []


def test_filters(page):
    assert len(page.texts("#findings tr")) == 4
    page.value("document.querySelector('input[value=alarm]').click()")
    assert len(page.texts("#findings tr")) == 3
    assert (page.texts(".source .alarm"), page.texts(".source .proved")) == ([], ["head + 1"])
    page.value("kind.value = 'memory-leak'; kind.dispatchEvent(new Event('change', {bubbles: true}))")
    assert page.texts("#findings b") == ["error", "information"]


def test_totals(page):
    assert page.texts(".per-file td:not(.remark)") == ["1"] * 5
    assert page.texts(".per-function th") == ["put", "fill"]
    assert page.texts(".per-function:nth-child(3) td:not(.remark)") == ["1", "", "", "", "1"]
