"""A real server, a real Chromium, and the moves that an investor makes."""

import contextlib
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path
from urllib.parse import urlsplit

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.support import PATIENCE, ROOT

#: Chromium asks nothing by itself, and no page can reach another host.
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
#: The upper end of the slider of that goal's two levels.
HOPED_RETURN = "*Return* — end"
#: The key that each running server has printed, by its port.
KEYS = {}
#: With no GPU, drawing the frames of a spinner or a fade costs more than all the rest.
NO_MOTION = """
const still = new CSSStyleSheet();
still.replaceSync(`*, ::before, ::after {
    animation-duration: 0s !important; animation-iteration-count: 1 !important;
    transition-duration: 0s !important; caret-animation: manual !important;
}`);
document.adoptedStyleSheets.push(still);
const animate = Element.prototype.animate;
Element.prototype.animate = function (frames, options) {
    return animate.call(this, frames, {...options, duration: 0});
};
"""
#: The script has run to its end, and has stayed there for a moment. Each kind of element has code
#: of its own, and is a blank until that has loaded.
SETTLED = """look => {
    const all = id => [...document.querySelectorAll(`[data-testid=${id}]`)];
    const last = all("stCaptionContainer").some(e => /not investment advice/.test(e.textContent));
    const resting = document.querySelector("[data-test-script-state=notRunning]");
    look.calm = resting && (last || all("stException").length) ? look.calm + 1 : 0;
    return look.calm > 6 && !all("stSkeleton").length;
}"""


def chromium_path(*preferred):
    names = (*preferred, "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, (os.environ.get("CHROMIUM", ""), *names))), None)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextlib.contextmanager
def serving(home, port=None, command=(sys.executable, "-m", "fuzzyport_core"), **environment):
    """Run the dashboard from `home`, where it also keeps its data, and give its address."""
    port = port or free_port()
    flags = ["--port", str(port), "--no-browser"]
    if "streamlit" in command:
        flags = [f"--server.port={port}", "--server.headless=true"]
    elif "uvicorn" in command:
        flags = [f"--port={port}"]
        environment["STREAMLIT_SERVER_HEADLESS"] = "true"
    environment = os.environ | {"FUZZYPORT_HOME": str(home), "PYTHONPATH": str(ROOT)} | environment
    with Path(home, "server.log").open("a") as log:
        server = subprocess.Popen(
            [*command, *flags],
            cwd=home,
            env=environment,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    try:
        address = f"http://127.0.0.1:{port}"
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        health = f"{address}{environment.get('STREAMLIT_SERVER_BASE_URL_PATH', '')}/_stcore/health"
        for _ in range(10 * PATIENCE):
            assert server.poll() is None, Path(home, "server.log").read_text()
            with contextlib.suppress(OSError), direct.open(health, timeout=1):
                break
            time.sleep(0.1)
        printed = re.findall(r"\?key=(\w+)", Path(home, "server.log").read_text())
        KEYS[port] = printed[-1] if printed else None
        yield address
    finally:
        KEYS.pop(port, None)
        # The server leads its own group, so this also ends the workers that it started.
        with contextlib.suppress(ProcessLookupError):
            os.killpg(server.pid, signal.SIGKILL) if os.name == "posix" else server.kill()
        server.wait()


def rows_of(table, by=0):
    """Their other cells, by the cell in this column."""
    rows = table.locator("tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.children].map(cell => cell.innerText))"
    )
    return {row[by]: row[:by] + row[by + 1 :] for row in rows}


class Dashboard:
    def __init__(
        self,
        browser,
        address,
        width=1440,
        height=900,
        scheme="light",
        has_key=True,
        motion=False,
        context=None,
    ):
        self.page = (context or browser.new_context()).new_page()
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.emulate_media(color_scheme=scheme)
        if not motion:
            self.page.add_init_script(NO_MOTION)
        # A busy machine makes a move slow, and does not make it wrong.
        self.page.context.set_default_timeout(1000 * PATIENCE)
        self.strays = []
        self.page.on("request", self._note)
        self.runs = 0
        #: Each click, typed figure, upload and choice from a list counts as one.
        self.actions = 0
        self.page.on("websocket", lambda socket: socket.on("framereceived", self._count))
        self.enter(address, has_key)

    def enter(self, address, has_key):
        if has_key and (key := KEYS.get(urlsplit(address).port)):
            address += f"{'&' if '?' in address else '?'}key={key}"
        self.page.goto(address)
        self.settle()

    def _count(self, frame):
        # The page never shows a quick run as running, so the server's messages are counted.
        self.runs += ForwardMsg.FromString(frame).WhichOneof("type") == "script_finished"

    def _note(self, request):
        if not re.match(r"(blob:)?http://127\.0\.0\.1:|data:", request.url):
            self.strays.append(request.url)

    def settle(self):
        self.page.wait_for_function(SETTLED, arg={"calm": 0}, polling=50)
        assert not self.page.get_by_test_id("stException").count()

    @contextlib.contextmanager
    def rerunning(self):
        """Around a move that makes the script run again."""
        self.actions += 1
        before, deadline = self.runs, time.monotonic() + PATIENCE
        yield
        while self.runs == before:
            assert time.monotonic() < deadline, "The page did not respond."
            self.page.wait_for_timeout(30)
        self.settle()

    def reload(self):
        self.page.reload()
        self.settle()

    def table(self, about):
        return rows_of(self.page.get_by_role("group", name=about, exact=True))

    def go(self, title):
        with self.rerunning():
            self.page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()

    def click(self, name, role="button", nth=0, exact=False):
        with self.rerunning():
            self.page.get_by_role(role, name=name, exact=exact).nth(nth).click()

    def unfold(self, title):
        with self.rerunning():
            self.page.locator("summary").filter(has_text=title).click()

    def toggle(self, label):
        with self.rerunning():
            self.page.get_by_text(label, exact=True).click()

    def choose(self, label, option):
        wanted = self.offered(label, option)
        with self.rerunning():
            wanted.click()

    def offered(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        wanted = self.page.get_by_role("option", name=option).first
        # A scroll, or a fold that is still opening, closes the list again.
        box.scroll_into_view_if_needed()
        for _ in range(5):
            box.click()
            box.fill(option)
            self.page.wait_for_timeout(300)
            if wanted.is_visible():
                break
            box.fill("")
            box.blur()
        return wanted

    def box(self, label, nth=0):
        """By the label that is shown. Twins go on with their owner's name."""
        name = re.compile(rf"^{re.escape(label)}( \*.*)?$")
        return (
            self.page.get_by_label(name).and_(self.page.locator("input:not([type=range])")).nth(nth)
        )

    def type(self, label, value, nth=0):
        box = self.box(label, nth)
        box.fill(str(value))
        with self.rerunning():
            box.press("Enter")

    def slider(self, label, nth=0):
        return self.page.get_by_role("slider", name=label).nth(nth)

    def position(self, label, nth=0):
        return float(self.slider(label, nth).input_value())

    def nudge(self, label, steps, nth=0):
        """Move a slider with the arrow keys, and return where it ends."""
        self.slider(label, nth).focus()
        for _ in range(abs(steps) - 1):
            self.page.keyboard.press("ArrowRight" if steps > 0 else "ArrowLeft")
        with self.rerunning():
            self.page.keyboard.press("ArrowRight" if steps > 0 else "ArrowLeft")
        return self.position(label, nth)

    def upload(self, *paths, nth=0):
        with self.rerunning():
            self.page.locator("input[type=file]").nth(nth).set_input_files(paths)

    def edit_cell(self, row, right, value, nth=0):
        """Type into a table's cell, found by its row and its steps right of the first column."""
        table = self.page.get_by_test_id("stDataFrame").nth(nth)
        table.scroll_into_view_if_needed()
        table.click(position={"x": 20, "y": 50 + 33 * row})
        for key in ["ArrowRight"] * right + ["Enter"]:
            self.page.wait_for_timeout(150)
            self.page.keyboard.press(key)
        self.page.locator("#portal input, #portal textarea").fill(value)
        self.page.wait_for_timeout(150)
        with self.rerunning():
            self.page.keyboard.press("Enter")

    def download(self, name):
        self.actions += 1
        with self.page.expect_download() as event:
            self.page.get_by_role("button", name=name).click()
        return Path(event.value.path())

    def traces(self, key):
        chart = self.page.locator(f".st-key-{key} .js-plotly-plot")
        chart.wait_for()
        return chart.evaluate("plot => plot.data")

    @property
    def figures(self):
        """The headline's, by their labels."""
        parts = (self.page.get_by_test_id(f"stMetric{part}") for part in ("Label", "Value"))
        return dict(zip(*(each.all_inner_texts() for each in parts), strict=True))

    def pies(self):
        return [dict(zip(t["labels"], t["values"], strict=True)) for t in self.traces("pie")]

    @property
    def score(self):
        return self.page.get_by_test_id("stMetricValue").first.inner_text()

    @property
    def text(self):
        return self.page.get_by_test_id("stMain").inner_text().replace("\u2060", "")
