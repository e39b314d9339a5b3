import io
import json
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import InputError, Session, preset, report, solve
from fuzzyport_core._storage import data_folder
from fuzzyport_core.cli import main
from fuzzyport_core.market.dataset import Edit
from fuzzyport_core.model.examples import EXAMPLES
from fuzzyport_core.session.edits.data import editing
from fuzzyport_core.session.edits.goals import pinning, typing
from fuzzyport_core.session.edits.problems import stating
from fuzzyport_core.session.reporting import tables
from fuzzyport_core.session.reporting.csv_text import shown_as_csv
from fuzzyport_core.session.reporting.rounds_table import rounds_csv
from fuzzyport_core.session.state.rounds import changes, comparability
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.session.storage.autosave import Autosave
from tests.setups import of_example
from tests.support import PATIENCE, ROOT, problem, sample_prices


@pytest.fixture
def session(sample):
    """Two rounds on pinned levels, then one on other data."""
    session = Session.start(preset("aryanezhad", sample), sample=True, resample="monthly")
    session.setup = pinning(session.setup, True)
    session.keep("First", "A note")
    session.setup = typing(session.setup, 0, delta=0.9)
    session.keep()
    session.setup = editing(session.setup, [Edit(asset="KO", column="return_high", value=0.9)])
    session.keep("Edited")
    session.accept("Round 2")
    return session


def test_rounds_say_what_changed_and_whether_scores_compare(session):
    first, second, edited = session.rounds
    assert changes(first.setup, second.setup) == ["Possible return: possibility δ 80% → 90%"]
    assert changes(second.setup, edited.setup) == ["Data: 1 table cell"]
    assert comparability([first, second]) == [
        "These rounds have the same levels, so their scores compare. But their δ, ρ or "
        "probabilities differ, and a surer round scores less for it."
    ]
    assert "their data differs" in comparability([first, edited])[0]
    session.setup = pinning(second.setup, False)
    assert "the levels of possible return differ" in comparability([first, session.keep()])[0]


def test_unpinning_keeps_the_levels_that_were_typed():
    setup = Setup.starting()
    typed = stating(setup, setup.problem.with_goal(0, aspiration=0.25))
    assert pinning(pinning(typed, True), False).problem == typed.problem


def test_renaming_restoring_and_removing(session):
    session.rename("Round 2", "Final")
    session.restore("First")
    assert (session.accepted, session.setup.problem.goals[0].criterion.delta) == ("Final", 0.8)
    with pytest.raises(InputError, match="already a round"):
        session.rename("Final", "First")
    session.remove("Final")
    assert (session.accepted, [each.name for each in session.rounds]) == (None, ["First", "Edited"])


def test_a_session_file_gives_the_same_numbers(session):
    for example in EXAMPLES:
        session.setup = of_example(example)
        session.keep(example.folder)
    opened = Session.from_json(session.to_json())
    assert opened.to_json() == session.to_json()
    for before, after in zip(session.rounds, opened.rounds, strict=True):
        assert solve(after.setup.universe, after.problem).to_dict() == before.solution.to_dict()


def test_the_format_1_file_opens_whole():
    content = (ROOT / "tests" / "fixtures" / "session-format-1.json").read_bytes()
    stored, opened = json.loads(content), Session.from_json(content)
    assert [(r.name, r.note) for r in opened.rounds] == [
        ("Paper", ""),
        ("Pinned", "Café ☕"),
        ("Edited", ""),
    ]
    assert opened.accepted == "Pinned" and opened.scenarios == ((0.6, 0.7),)
    assert (opened.setup.universe.ledger.cash, opened.setup.universe.assets.at["KO", "shares"]) == (
        25_000,
        10,
    )
    assert opened.setup.pinned and opened.setup.universe.assets.at["KO", "max_weight"] == 0.1
    for kept, written in zip(opened.rounds, stored["rounds"], strict=True):
        again = solve(kept.setup.universe, kept.problem)
        assert kept.solution.weights.to_dict() == written["result"]["weights"]
        assert again.weights.to_dict() == pytest.approx(written["result"]["weights"], abs=1e-4)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[: len(text) // 2], "incomplete"),
        (lambda text: text.replace("16.814", "16.815"), "damaged"),
        (lambda text: text.replace('"format":4', '"format":5', 1), "format 5.*Upgrade"),
        (lambda text: problem("return").to_json(), "not a FuzzyPort session"),
        (lambda text: b"\x80\x04pickle", "not JSON"),
    ],
)
def test_a_damaged_or_newer_file_is_refused(session, spoil, message):
    with pytest.raises(InputError, match=message):
        Session.from_json(spoil(session.to_json()))


def test_autosave_resumes_only_under_the_issued_id(session):
    saver = Autosave()
    saver.save(session)
    assert Autosave().resume(saver.id).to_json() == session.to_json()
    for guess in ("0" * 32, f"../sessions/{saver.id}", ""):
        stranger = Autosave()
        assert stranger.resume(guess) is None and stranger.id != guess


def test_two_tabs_on_one_id_do_not_overwrite_each_other(session):
    first, second = Autosave(), Autosave()
    first.save(session)
    copy = second.resume(first.id)
    for saver, own, name in ((first, session, "Left"), (second, copy, "Right")):
        own.keep(name)
        saver.step_aside()
        saver.save(own)
    assert [Autosave().resume(each.id).rounds[-1].name for each in (first, second)] == [
        "Left",
        "Right",
    ]


def test_a_failed_save_leaves_the_last_one_whole(session, monkeypatch):
    saver = Autosave()
    saver.save(session)
    session.keep("Lost")
    with monkeypatch.context() as patch, pytest.raises(OSError, match="disk full"):
        patch.setattr("os.fsync", lambda _: (_ for _ in ()).throw(OSError("disk full")))
        saver.save(session)
    assert len(Autosave().resume(saver.id).rounds) == 3


def test_old_sessions_are_dropped(session):
    saver = Autosave()
    saver.save(session)
    os.utime(data_folder() / "sessions" / saver.id, (0, 0))
    assert Autosave().resume(saver.id) is None


def test_rounded_weights_add_up():
    for weights in np.random.default_rng(0).dirichlet(np.ones(37), 50):
        rounded = tables.rounded(pd.Series(weights), 3)
        assert round(1000 * rounded.sum(), 9) == 1000 and np.abs(rounded - weights).max() < 1e-3


def test_the_csv_of_all_rounds(session):
    session.rename("First", "=cmd()")
    table = pd.read_csv(io.StringIO(rounds_csv(session.rounds)), index_col=0)
    assert table.filter(session.setup.dataset.names).sum(axis=1).to_dict() == pytest.approx(
        {"'=cmd()": 1, "Round 2": 1, "Edited": 1}, abs=1e-12
    )


def test_the_command_line_reproduces_an_exported_round(session, tmp_path, capfd, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("problem.json").write_text(session.round("First").problem.to_json(), "utf-8")
    Path("session.json").write_text(session.to_json())
    main(
        [
            "solve",
            "problem.json",
            "--session",
            "session.json",
            "--round",
            "First",
            "--format",
            "json",
        ]
    )
    assert json.loads(capfd.readouterr().out) == session.round("First").solution.to_dict()


def test_the_report_keeps_names_as_text(tmp_path):
    hostile = "</script><img src=x>"
    sample_prices()[["KO", "PG"]].set_axis([hostile, "PG"], axis=1).to_csv(tmp_path / "prices.csv")
    session = Session.start(problem("return", "variance"), prices=tmp_path / "prices.csv")
    session.keep(hostile, hostile)
    html = report(session, hostile)
    assert "<img src=x" not in html and html.count("&lt;/script&gt;&lt;img src=x&gt;") >= 4


def test_one_visitors_slow_solve_does_not_block_anothers(monkeypatch):
    both_solving = threading.Barrier(2, timeout=PATIENCE)
    monkeypatch.setattr(Setup, "_solve", lambda *_, **__: both_solving.wait())
    with ThreadPoolExecutor(2) as visitors:
        assert set(
            visitors.map(lambda setup: setup.outcome, [Setup.starting(), Setup.starting()])
        ) == {0, 1}


def test_a_column_typed_on_the_page_can_be_a_goal():
    setup = editing(
        editing(Setup.starting(), [Edit(asset="AAPL", column="ESG")]),
        [Edit(asset="KO", column="ESG", value=70)],
    )
    assert "ESG" in setup.universe.assets.select_dtypes("number")
    with pytest.raises(InputError, match="There is no ESG for AAPL, AMD"):
        solve(setup.universe, problem({"criterion": "column", "column": "ESG", "sense": "max"}))


def test_a_tables_file_has_figures_to_add_and_text_that_stays_text():
    table = pd.DataFrame(
        {"Asset": ["-5", "=A1"], "Move": ["−1,234.5", "-3.2%"], "Name": ["-1+1", ""]}
    )
    assert shown_as_csv(table) == "Asset,Move,Name\n'-5,-1234.5,'-1+1\n'=A1,-3.2%,\n"
