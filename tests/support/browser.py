"""Chromium at a phone's size, driven by its DevTools protocol over a pipe. It resolves no name."""

import base64
import contextlib
import json
import os
import select
import shutil
import signal
import subprocess

import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
needs_browser = pytest.mark.skipif(not CHROMIUM, reason="needs chromium")
PATIENCE_SECONDS = 120
_FLAGS = (
    *("--headless", "--remote-debugging-pipe", "--disable-gpu", "--disable-dev-shm-usage"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    *("--no-first-run", "--no-proxy-server", "--disable-extensions", "--password-store=basic"),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-sandbox",  # it cannot have one as root, and sees only our own files
)
_ON_3_AND_4 = 'exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null'


class Browser:
    def __init__(self, process):
        self.process, self.unread, self.count = process, b"", 0
        self.events, self.session = [], {}
        tab = self.send("Target.createTarget", url="about:blank")
        self.session = self.send("Target.attachToTarget", flatten=True, **tab)
        for domain in ("Page", "Network", "Log"):
            self.send(f"{domain}.enable")

    def _receive(self):
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], PATIENCE_SECONDS)[0], "no answer"
            more = self.process.stdout.read(1 << 16)
            assert more, "the browser has ended"
            self.unread += more
        message, _, self.unread = self.unread.partition(b"\0")
        self.events.append(json.loads(message))
        return self.events[-1]

    def send(self, method, **params):
        self.count += 1
        message = {"id": self.count, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        while (answer := self._receive()).get("id") != self.count:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def heard(self, method):
        """Return the events of a kind since the page was opened."""
        return [event["params"] for event in self.events if event.get("method") == method]

    def open(self, file, width=360, scheme="light"):
        size = {"width": width, "height": 640, "deviceScaleFactor": 1, "mobile": True}
        self.send("Emulation.setDeviceMetricsOverride", **size)
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        self.send("Emulation.setEmulatedMedia", features=features)
        self.events.clear()
        self.send("Page.navigate", url=file.as_uri())
        while not self.heard("Page.loadEventFired"):
            self._receive()

    def value(self, script):
        answer = self.send("Runtime.evaluate", expression=script, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def each(self, selector, script):
        """Return the script's value for each element, which it knows as `e`."""
        return self.value(f"[...document.querySelectorAll({selector!r})].map(e => {script})")

    def tap(self, selector):
        middle = "(e.scrollIntoView(), (r => [r.x + r.width / 2, r.y + r.height / 2])"
        x, y = self.each(selector, f"{middle}(e.getBoundingClientRect()))")[-1]
        for kind in ("mousePressed", "mouseReleased"):
            self.send("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)

    def screenshot(self):
        whole = self.send("Page.getLayoutMetrics")["cssContentSize"] | {"scale": 1}
        taken = self.send("Page.captureScreenshot", clip=whole, captureBeyondViewport=True)
        return base64.b64decode(taken["data"])


@contextlib.contextmanager
def browsing(home):
    with subprocess.Popen(
        ["sh", "-c", _ON_3_AND_4, CHROMIUM, *_FLAGS, f"--user-data-dir={home}"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={"PATH": os.environ["PATH"], "HOME": str(home), "LANG": "C.UTF-8"},
        bufsize=0,
        start_new_session=True,
    ) as process:
        try:
            yield Browser(process)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
