"""Eight visitors on one real server, with and without two proofs running behind others."""

import os
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from statistics import median
from unittest.mock import patch

import pandas as pd
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect

from benchmarks import data
from benchmarks.measure import Result, agree, within
from benchmarks.rules import with_rules
from fuzzyport_core import Session
from fuzzyport_core.market.dataset import Dataset
from fuzzyport_core.session.answers.answers import Answers
from fuzzyport_core.session.edits.data import selecting
from fuzzyport_core.session.edits.goals import weighing
from fuzzyport_core.session.edits.problems import stating
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.session.storage.autosave import Autosave
from fuzzyport_core.sources.sources import Sources
from tests.browser.dashboard import serving

VISITORS, MOVES, PROOFS = 8, 12, 2


class Visitor:
    """It speaks the browser's protocol, since eight browsers would take the cores themselves."""

    def __init__(self, socket: ClientConnection, session: str = "") -> None:
        self._socket, self._session, self._slider = socket, session, ""
        self.move(None)

    def move(self, weight: float | None) -> tuple[float, str]:
        """The seconds until the page is drawn, and its score."""
        asked, started, score = BackMsg(), time.perf_counter(), ""
        asked.rerun_script.query_string = self._session and f"session={self._session}"
        if weight:
            widget = asked.rerun_script.widget_states.widgets.add(id=self._slider)
            widget.double_array_value.data.append(weight)
        self._socket.send(asked.SerializeToString())
        while (message := ForwardMsg.FromString(self._socket.recv(120, False))).WhichOneof(
            "type"
        ) != "script_finished":
            element = message.delta.new_element
            score = score or element.metric.body
            if element.slider.label == "Weight *Return*":
                self._slider = element.slider.id
        return time.perf_counter() - started, score


def _slow_to_prove(home: str) -> str:
    returns = pd.DataFrame(data.history(data.sp457()))
    dataset, asked = Dataset("457 stocks", "returns", returns), with_rules("volatility", 15)
    asked = asked.changed(method=asked.method.changed(time_limit=600))
    setup = stating(
        selecting(Setup.of(Answers(sources=Sources(dataset))), periods_per_year=52), asked
    )
    with patch.dict(os.environ, FUZZYPORT_HOME=home):
        (saver := Autosave()).save(Session(setup))
    return saver.id


def _busy_workers() -> int:
    workers = [p for p in psutil.Process().children(True) if "LokyProcess" in " ".join(p.cmdline())]
    return sum(worker.cpu_percent(0.3) > 20 for worker in workers)


def visitors() -> Iterator[Result]:
    start = Setup.starting()
    weights = [0.25 * k for k in range(5, 5 + VISITORS + 1)]
    expected = {w: f"{weighing(start, 0, w).solution.score:.1%}" for w in weights}

    def moves(place: int, visitor: Visitor) -> list[float]:
        times = []
        for weight in weights[place : place + 2] * (MOVES // 2):
            seconds, score = visitor.move(weight)
            agree("Its own answer", score == expected[weight], True, 0)
            times.append(seconds)
        return times

    with ExitStack() as stack:
        home = stack.enter_context(tempfile.TemporaryDirectory())
        address = stack.enter_context(serving(home)).replace("http", "ws") + "/_stcore/stream"

        def arrive(session: str = "") -> Visitor:
            return Visitor(
                stack.enter_context(connect(address, proxy=None, max_size=None)), session
            )

        crowd, threads = (
            [arrive() for _ in range(VISITORS)],
            stack.enter_context(ThreadPoolExecutor(VISITORS)),
        )

        def typical() -> float:
            return median(t for times in threads.map(moves, range(VISITORS), crowd) for t in times)

        alone = typical()
        for _ in range(PROOFS):
            arrive(_slow_to_prove(home))
        for _ in range(60):
            if _busy_workers() >= PROOFS:
                break
            time.sleep(0.5)
        beside = typical()
        agree("Proofs still running", min(_busy_workers(), PROOFS), PROOFS, 0)
    yield within(
        "Eight visitors' sliders while two proofs run", (beside, alone), "without the proofs", 3
    )
