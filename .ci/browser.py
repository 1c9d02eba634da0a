"""Tries the built web folder in Chromium, as a user would: browser.py SITE PHOTOS."""

import functools
import json
import shutil
import sys
import threading
import time
import zlib
from collections.abc import Callable
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, BrowserContext, Page, sync_playwright

LARGEST_DOWNLOAD = 4_700_000
# Seconds. WebGL in software on a busy machine is slow, and this only keeps a failure from hanging.
PATIENCE = 120
FLAGS = [
    "--enable-unsafe-swiftshader",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
DUOPOLY = """(format: 1, name: "Duopoly",
    leader: (variables: {"Q": (0, 12)}, objective: Maximize("Q*(12 - Q - q)")),
    followers: [(variables: {"q": (0, 12)}, objective: Maximize("q*(12 - Q - q)"))])"""

# The canvas has no elements to ask for, so these are places in a window of 1280 x 720.
EDIT_GAME = (1112, 16)
NAME_FIELD = (130, 110)
RESTORE = (1140, 703)
PLAY = (102, 700)
LESSONS = [(305, 18), (340, 65)]
EXPORT_PLOT = (527, 58)

# Notes how each job of the page's workers ends.
LISTEN_TO_JOBS = """() => {
    const start = host.pool.start.bind(host.pool);
    globalThis.endings = [];
    host.pool.start = (kind, bytes, onAnswer, onEnd) => start(kind, bytes, onAnswer, (failure, isCrash) => {
        endings.push([kind.split("::").pop(), failure ?? null]);
        onEnd(failure, isCrash);
    });
}"""
REFUSE_THE_CLIPBOARD = """() => {
    navigator.clipboard.writeText = () => Promise.reject(new Error("refused"));
    document.execCommand = () => false;
}"""
IS_F5_TAKEN = "!dispatchEvent(new KeyboardEvent('keydown', { key: 'F5', cancelable: true }))"
JOBS_OF_THE_LESSONS = {"Answering", "Auditing", "Computation", "LookInside", "Order", "Recording", "Survey", "Trying"}
MOST_LESSON_STEPS = 70


class QuietHandler(SimpleHTTPRequestHandler):
    """Serves files with no header of its own, as the plainest host would."""

    def log_message(self, format: str, *args: object) -> None:
        pass


def check(what: str, holds: bool) -> None:
    if not holds:
        sys.exit(f"web: it is not true that {what}")
    print(f"web: {what}", flush=True)


class Visit:
    """One user's tab, with storage of its own."""

    def __init__(self, context: BrowserContext, address: str, photos: Path) -> None:
        self.page: Page = context.new_page()
        self.page.set_default_timeout(1000 * PATIENCE)
        self.photos = photos
        self.faults: list[str] = []
        origin = "/".join(address.split("/")[:3])
        context.on("request", lambda sent: None if origin in sent.url else self.faults.append(sent.url))
        self.page.on("pageerror", lambda error: self.faults.append(error.message))
        # Listening begins a moment after it is asked for, and a key press could be sooner.
        self.page.on("filechooser", lambda _: None)
        self.page.goto(address)
        self.wait_for_start()

    def wait_for_start(self) -> None:
        self.page.locator("#status").wait_for(state="hidden")
        self.frames()

    def frames(self) -> None:
        """Lets the window take in what was just done."""
        for _ in range(4):
            self.page.evaluate("new Promise(requestAnimationFrame)")

    def press(self, *keys: str) -> None:
        for key in keys:
            self.page.keyboard.press(key)
            self.frames()

    def click(self, *places: tuple[int, int]) -> None:
        for place in places:
            self.page.mouse.click(*place)
            self.frames()

    def until(self, holds: Callable[[], bool]) -> bool:
        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            if holds():
                return True
            self.frames()
        return False

    def is_moving(self) -> bool:
        before = self.page.screenshot()
        self.page.wait_for_timeout(700)
        return self.page.screenshot() != before

    def settle(self) -> None:
        if not self.until(lambda: not self.is_moving() and not self.is_moving()):
            self.photograph("restless")
            check("the picture comes to rest", holds=False)

    def download(self, *keys: str) -> bytes:
        with self.page.expect_download() as download:
            self.press(*keys)
        return Path(download.value.path()).read_bytes()

    def result(self) -> dict[str, Any]:
        """Skips to the end of the run, and exports its result."""
        self.press("End")
        self.settle()
        outcome: dict[str, Any] = json.loads(self.download("Control+e", "Enter"))
        del outcome["seconds"]
        return outcome

    def photograph(self, name: str) -> None:
        self.page.screenshot(path=self.photos / f"chromium-{name}.png")

    def leave(self) -> None:
        is_whole = self.page.locator("#status").is_hidden()
        check(f"nothing failed, or was fetched from elsewhere {self.faults or ''}", is_whole and not self.faults)
        self.page.context.close()


def at_a_desk(browser: Browser, address: str, photos: Path) -> Visit:
    permissions = ["clipboard-read", "clipboard-write"]
    return Visit(browser.new_context(viewport={"width": 1280, "height": 720}, permissions=permissions), address, photos)


def watch_and_share(browser: Browser, address: str, photos: Path) -> None:
    lecturer = at_a_desk(browser, address, photos)
    check("it moves at load", lecturer.until(lambda: lecturer.is_moving() and lecturer.is_moving()))
    lecturer.press("2")
    outcome = lecturer.result()
    payoff = outcome["solutions"][0]["leader_value"]
    check("its swarms end within 0.1% on Example 2", abs(payoff - 6600) < 6.6 and outcome["proof"] == "proved")
    lecturer.photograph("example2")
    lecturer.press("c")
    link = lecturer.page.evaluate("navigator.clipboard.readText()")
    lecturer.leave()

    student = at_a_desk(browser, link, photos)
    check("a copied link reopens the very same run", student.result() == outcome)
    student.page.goto(link[:-20])
    student.frames()
    student.photograph("cut-link")
    check("a cut link leaves the run as it was", student.result() == outcome)
    student.leave()


def edit_and_reload(browser: Browser, address: str, photos: Path) -> None:
    user = at_a_desk(browser, address, photos)
    with user.page.expect_file_chooser() as chooser:
        user.press("Control+o")
    chooser.value.set_files({"name": "duopoly.ron", "mimeType": "text/plain", "buffer": DUOPOLY.encode()})
    user.frames()
    check("an uploaded game is solved", abs(user.result()["solutions"][0]["leader_value"] - 18) < 1e-6)
    user.click(EDIT_GAME, NAME_FIELD)
    user.page.keyboard.type(" retyped")
    user.frames()
    user.photograph("editor")
    user.page.reload()
    user.wait_for_start()
    user.photograph("reloaded")
    user.click(RESTORE)
    check("unsaved work survives a reload", b"Duopoly retyped" in user.download("Control+s", "Enter"))
    user.leave()


def when_refused(browser: Browser, address: str, photos: Path) -> None:
    user = at_a_desk(browser, address, photos)
    user.page.evaluate(REFUSE_THE_CLIPBOARD)
    user.press("c")
    user.photograph("clipboard-refused")
    check("a link that cannot be copied is in the address bar", "#ipso" in user.page.url)
    check("F5 is the window's own key", user.page.evaluate(IS_F5_TAKEN))
    user.page.evaluate("host.crash('on purpose')")
    check("after a crash F5 is left to the browser", not user.page.evaluate(IS_F5_TAKEN))
    user.page.context.close()


def export_and_teach(browser: Browser, address: str, photos: Path) -> None:
    user = at_a_desk(browser, address, photos)
    user.page.evaluate(LISTEN_TO_JOBS)
    user.press("End")
    user.settle()
    user.click(EXPORT_PLOT)
    check("a plot is exported", user.download("Enter").startswith(b"%PDF"))
    user.click(*LESSONS)
    for _ in range(MOST_LESSON_STEPS):
        user.page.wait_for_timeout(1000)
        user.press("n")
    user.photograph("last-lesson")
    endings = user.page.evaluate("endings")
    missed = JOBS_OF_THE_LESSONS - {kind for kind, _ in endings}
    faults = [*missed, *(ending for ending in endings if ending[1])]
    check(f"the lessons and their comparisons run in workers {faults or ''}", not faults)
    user.leave()


def on_a_tablet(browser: Browser, address: str, photos: Path) -> None:
    context = browser.new_context(viewport={"width": 1280, "height": 720}, has_touch=True, is_mobile=True)
    user = Visit(context, address, photos)
    user.press("End")
    user.settle()
    before = user.page.screenshot()
    fingers = context.new_cdp_session(user.page)
    for kind, reach in [("touchStart", 40), *(("touchMove", reach) for reach in (60, 90, 130)), ("touchEnd", 0)]:
        points = [{"x": 640 + side * reach, "y": 330 + side * reach} for side in (-1, 1) if reach]
        fingers.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        user.frames()
    user.settle()
    user.photograph("pinched")
    check("two fingers zoom a plot", user.page.screenshot() != before)
    user.page.touchscreen.tap(*PLAY)
    check("a tap plays the run again", user.until(lambda: user.is_moving() and user.is_moving()))
    user.page.set_viewport_size({"width": 768, "height": 1024})
    user.frames()
    user.photograph("upright")
    user.leave()


def main(site: Path, photos: Path) -> None:
    size = sum(min(len(data), len(zlib.compress(data))) for data in map(Path.read_bytes, site.iterdir()))
    check(f"its {size:,} bytes compressed are at most {LARGEST_DOWNLOAD:,}", size <= LARGEST_DOWNLOAD)
    photos.mkdir(parents=True, exist_ok=True)
    # From the folder above, since a host seldom gives a site its root.
    server = ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(QuietHandler, directory=str(site.parent)))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        for scene in (watch_and_share, edit_and_reload, when_refused, export_and_teach, on_a_tablet):
            scene(browser, f"http://127.0.0.1:{server.server_port}/{site.name}/", photos)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
