"""Checks every report.html under a folder in headless Chromium, which it drives over a pipe."""

import base64
import fcntl
import json
import os
import re
import select
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

SCREENS = {"phone": (360, 740), "larger phone": (390, 844), "desktop": (1280, 800)}
# The width of the text on an A4 page, in CSS pixels.
PRINTED_WIDTH = 665
MOST_BYTES = 2_000_000
MOST_SHEET_PAGES = 5
SECONDS = 120
INSPECTION = Path(__file__).with_name("browser.js").read_text(encoding="utf-8")


class Browser:
    """One tab, through the DevTools protocol. Chromium reads descriptor 3 and writes descriptor 4."""

    def __init__(self, profile):
        (its_input, self.requests), (self.replies, its_output) = os.pipe(), os.pipe()

        def connect():
            ends = [fcntl.fcntl(end, fcntl.F_DUPFD, 10) for end in (its_input, its_output)]
            os.dup2(ends[0], 3)
            os.dup2(ends[1], 4)

        flags = ["--headless", "--remote-debugging-pipe", f"--user-data-dir={profile}", "--no-first-run"]
        flags += ["--disable-gpu", "--disable-dev-shm-usage", "--disable-background-networking", "--disable-sync"]
        # No name resolves, so neither a report nor the browser itself can reach another machine.
        flags += ["--disable-component-update", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"]
        flags += ["--no-sandbox"] if os.geteuid() == 0 else []
        self.log = tempfile.TemporaryFile()
        self.process = subprocess.Popen(
            ["chromium", *flags, "about:blank"], preexec_fn=connect, close_fds=False, stdout=self.log, stderr=self.log
        )
        os.close(its_input)
        os.close(its_output)
        self.count, self.buffer, self.events, self.session = 0, b"", [], {}

    def open_tab(self):
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = {"sessionId": self.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]}
        for domain in ["Page", "Runtime", "Network", "Log"]:
            self.call(f"{domain}.enable")

    def receive(self):
        while b"\0" not in self.buffer:
            chunk = os.read(self.replies, 1 << 20) if select.select([self.replies], [], [], SECONDS)[0] else b""
            if not chunk:
                self.log.seek(0)
                sys.exit("Chromium stopped answering:\n" + self.log.read().decode(errors="replace"))
            self.buffer += chunk
        message, self.buffer = self.buffer.split(b"\0", 1)
        message = json.loads(message)
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method, **params):
        self.count += 1
        request = {"id": self.count, "method": method, "params": params, **self.session}
        os.write(self.requests, json.dumps(request).encode() + b"\0")
        while (reply := self.receive()).get("id") != self.count:
            pass
        if "error" in reply:
            sys.exit(f"{method}: {reply['error']}")
        return reply["result"]

    def load(self, url):
        self.events.clear()
        self.call("Page.navigate", url=url)
        while not any(event["method"] == "Page.loadEventFired" for event in self.events):
            self.receive()

    def evaluate(self, script):
        reply = self.call("Runtime.evaluate", expression=script, returnByValue=True, awaitPromise=True)
        if "exceptionDetails" in reply:
            sys.exit(f"a check is broken: {reply['exceptionDetails']}")
        return reply["result"].get("value")

    def resize(self, width, height, media="screen"):
        self.call("Emulation.setEmulatedMedia", media=media)
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)

    def close(self):
        """Chromium exits when its pipe closes."""
        os.close(self.requests)
        try:
            self.process.wait(20)
        except subprocess.TimeoutExpired:
            self.process.kill()


def complaints(events, url):
    """Console errors and requests for anything but the page itself."""
    for event in events:
        method, params = event["method"], event["params"]
        if method == "Network.requestWillBeSent":
            asked = params["request"]["url"]
            if asked != url and not asked.startswith("data:"):
                yield f"it requests {asked}"
        elif method == "Runtime.exceptionThrown":
            yield f"a script fails: {params['exceptionDetails'].get('exception', {}).get('description')}"
        elif method == "Runtime.consoleAPICalled" and params["type"] in ("error", "warning", "assert"):
            yield f"the console says {[argument.get('value') for argument in params['args']]}"
        elif method == "Log.entryAdded" and params["entry"]["level"] in ("error", "warning"):
            yield f"the console says {params['entry']['text']}"


def dark_faults(browser: Browser) -> Iterator[str]:
    """Looks at the pixels of the first panel, since a browser darkens a page without changing its styles."""
    dark = {"name": "prefers-color-scheme", "value": "dark"}
    schemes = {
        "the automatic dark theme": (True, [dark]),
        "a dark high-contrast scheme": (False, [dark, {"name": "forced-colors", "value": "active"}]),
    }
    for name, (is_automatic, features) in schemes.items():
        browser.call("Emulation.setAutoDarkModeOverride", enabled=is_automatic)
        browser.call("Emulation.setEmulatedMedia", media="screen", features=features)
        if clip := browser.evaluate("labelArea()"):
            picture = browser.call("Page.captureScreenshot", clip=clip)["data"]
            if browser.evaluate(f"contrastIn('{picture}')") < 0.4:
                yield f"under {name}, the labels of the figures cannot be read"
    browser.call("Emulation.setAutoDarkModeOverride")
    browser.call("Emulation.setEmulatedMedia", media="screen", features=[])


def faults(browser, path):
    if path.stat().st_size > MOST_BYTES:
        yield f"it has {path.stat().st_size:,} bytes"
    browser.load(path.as_uri())
    browser.evaluate(INSPECTION)
    for name, size in SCREENS.items():
        browser.resize(*size)
        yield from (f"on a {name}, {fault}" for fault in browser.evaluate("layoutFaults()"))
    yield from browser.evaluate("contentFaults()")

    if point := browser.evaluate("hoverPoint()"):
        browser.call("Input.dispatchMouseEvent", type="mouseMoved", **point)
        if not re.search(r"\d", browser.evaluate("shownTip()")):
            yield "hovering over a figure shows no values"

    yield from dark_faults(browser)

    browser.resize(PRINTED_WIDTH, 1000, "print")
    yield from (f"in print, {fault}" for fault in browser.evaluate("layoutFaults()"))
    pdf = base64.b64decode(browser.call("Page.printToPDF", preferCSSPageSize=True)["data"])
    pages = len(re.findall(rb"/Type\s*/Page\b", pdf))
    if not re.search(rb"/MediaBox \[0 0 59[45][.\d]* 84[12]", pdf):
        yield "it does not print on A4"
    if pages > MOST_SHEET_PAGES and browser.evaluate("document.body.matches('.sheet')"):
        yield f"the advice sheet takes {pages} pages"
    yield from complaints(browser.events, path.as_uri())


def main():
    folder = Path(sys.argv[1]).resolve()
    reports, failed = sorted(folder.rglob("report.html")), False
    if not reports:
        sys.exit(f"there is no report.html under {folder}")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        browser = Browser(profile)
        try:
            browser.open_tab()
            for report in reports:
                found = list(dict.fromkeys(faults(browser, report)))
                print("FAILED" if found else "ok    ", report.relative_to(folder), flush=True)
                print("".join(f"    {fault}\n" for fault in found[:30]), end="")
                failed |= bool(found)
        finally:
            browser.close()
    sys.exit(int(failed))


if __name__ == "__main__":
    main()
