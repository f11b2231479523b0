"""A real `paleonet serve`, and a real Chromium to look at it."""

import csv
import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from defusedxml import ElementTree
from playwright.sync_api import expect, sync_playwright

from tests.servers import required

PATIENCE = 60_000
#: Nothing is on its way from the server, and every figure has been drawn.
SETTLED = """() => document.querySelector('.view') && !document.querySelector(
    '[data-dash-is-loading], .waiting, .chart:not([data-drawn]), '
    + ':is(.layer, .frame, #result):empty')"""
#: The quickest first.
_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]

expect.set_options(timeout=PATIENCE)


def serve_command(location, *arguments):
    return [sys.executable, "-m", "paleonet", "serve", "--db", str(location), *arguments]


@contextmanager
def serving(location, **environment):
    """Gives the URL, less its last slash. The server must print nothing else, and stop cleanly."""
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        with log.open("w") as file:
            server = subprocess.Popen(
                serve_command(location, "--port", "0"), env=os.environ | environment, stdout=file, stderr=file
            )
        try:
            deadline = time.monotonic() + PATIENCE / 1000
            while not (found := re.search(r"(http://\S+)/ .*\n", log.read_text())):
                assert server.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.05)
            yield found[1]
        finally:
            server.terminate()
            server.wait()
        assert (server.returncode, log.read_text()) == (0, found.string)


@contextmanager
def chromium():
    path = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if not path:
        required("no Chromium on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_QUIET)
        try:
            yield browser
        finally:
            browser.close()


class Tab:
    """A page that notes every console error, dialog, and request for anything but `origin`."""

    def __init__(self, context, origin):
        self.origin, self.problems = origin, []
        self.page = page = context.new_page()
        page.set_default_timeout(PATIENCE)
        own = (origin, "blob:", "data:")
        page.on("console", lambda line: line.type == "error" and self.problems.append(line.text))
        page.on("pageerror", lambda error: self.problems.append(error.stack))
        page.on("dialog", lambda dialog: (self.problems.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda asked: asked.url.startswith(own) or self.problems.append(asked.url))

    def open(self, path):
        self.page.goto(self.origin + path)
        self.page.wait_for_function(SETTLED)

    def follow(self, action):
        """Do something that leads to another view, and wait for that view."""
        self.page.evaluate("() => { window.viewBefore = document.querySelector('.view') }")
        action()
        self.page.wait_for_function(f"() => !window.viewBefore.isConnected && ({SETTLED})()")

    def card(self, name):
        return self.page.locator(f"[data-card={name}]")

    def slide(self, step):
        self.page.locator("#step").fill(str(step))
        expect(self.page.locator(".network")).to_have_attribute("data-step", str(step))

    def set_threshold(self, threshold):
        self.page.locator("#threshold").fill(str(threshold))
        expect(self.page.locator(".modulemap, .fates")).to_have_attribute("data-threshold", str(threshold))

    def strokes(self, selector):
        """How many lines these paths have."""
        return "".join(
            self.page.locator(selector).evaluate_all("(all) => all.map((e) => e.getAttribute('d'))")
        ).count("M")

    def step(self):
        return int(self.page.locator("#step").input_value())

    def places(self, selector):
        """Name -> the centre of its node, once the twins have parted."""
        read = """(nodes) => nodes.map((node) => [node.dataset.name, node.getBBox()])
            .map(([name, box]) => [name, [box.x + box.width / 2, box.y + box.height / 2]])"""
        found = self.page.locator(f"{selector} [data-name]").evaluate_all(read)
        return {name: (round(x, 1), round(y, 1)) for name, (x, y) in found}

    def click_node(self, selector, name):
        node = self.page.locator(f"{selector} [data-name='{name}']")
        node.scroll_into_view_if_needed()
        box = node.bounding_box()
        self.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

    def click_between(self, selector, *names):
        boxes = [self.page.locator(f"{selector} [data-name='{name}']").bounding_box() for name in names]
        self.page.mouse.click(
            *(
                sum(box[at] + box[size] / 2 for box in boxes) / 2
                for at, size in (("x", "width"), ("y", "height"))
            )
        )

    def url_values(self):
        return parse_qs(urlsplit(self.page.url).query)

    def download(self, card, tool):
        with self.page.expect_download() as waiting:
            self.card(card).locator(f"[data-tool={tool}]").click()
        return Path(waiting.value.path()).read_bytes()

    def image_text(self, card):
        return " ".join(ElementTree.fromstring(self.download(card, "svg")).itertext())

    def is_inside(self, inner, outer):
        """Whether all that these selectors find lies within the other, from left to right."""
        edges = "(all) => all.map((e) => e.getBoundingClientRect()).map((box) => [box.left, box.right])"
        found, ((left, right),) = (self.page.locator(own).evaluate_all(edges) for own in (inner, outer))
        return bool(found) and all(left <= start and end <= right for start, end in found)

    def data(self, card):
        return csv_rows(self.download(card, "csv").decode())

    def run(self, cypher, parameters="{}"):
        """Run a query in the open console, and give what the result says."""
        self.page.locator("#cypher").fill(cypher)
        self.page.locator("#parameters").fill(parameters)
        with self.page.expect_response(lambda response: '"result"' in (response.request.post_data or "")):
            self.page.get_by_role("button", name="Run").click()
        self.page.wait_for_function(SETTLED)
        return self.page.locator("#result").inner_text()


def csv_rows(text):
    return list(csv.reader(io.StringIO(text, newline="")))
