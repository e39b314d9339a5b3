import io
import json
import re
import subprocess
import sys

import pandas as pd
import pytest

from fuzzyport_core.cli import main
from fuzzyport_core.cli.launch import streamlit_arguments
from tests.support import BUNDLED, ROOT, problem

ISLAM = ["--returns", BUNDLED / "islam" / "returns.csv"]


@pytest.fixture
def run(capfd, tmp_path):
    """Run a command, with a Problem standing for its file."""

    def run(*words):
        file = tmp_path / "problem.json"
        for word in words:
            if hasattr(word, "goals"):
                file.write_text(word.to_json())
        code = main([str(file if hasattr(word, "goals") else word) for word in words])
        return code, *capfd.readouterr()

    return run


def test_solve_in_each_format(run):
    asked = problem("return", "variance")
    result = json.loads(run("solve", asked, *ISLAM, "--format", "json")[1])
    assert list(result) == [
        "status",
        "score",
        "gap",
        "engine",
        "weights",
        "goals",
        "limits",
        "exposure",
        "payoff",
        "notes",
    ]
    assert result["score"] == pytest.approx(0.61815, abs=1e-5)
    table = pd.read_csv(io.StringIO(run("solve", asked, *ISLAM, "--format", "csv")[1]), index_col=0)
    assert table["weight"].to_dict() == pytest.approx(
        {"UNL": 0.7748, "HHM": 0.2021, "MML": 0.0232}, abs=1e-4
    )
    code, out, _ = run("solve", asked, *ISLAM)
    assert code == 0 and "Overall satisfaction: 61.8%" in out


def test_the_stored_problem_file_solves_on_the_sample(run):
    code, out, _ = run("solve", ROOT / "tests" / "fixtures" / "problem-format-1.json", "--sample")
    assert code == 0 and "Proven best" in out and "demonstration data" in out


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        (["absent.json", "--sample"], 2, "Cannot open absent.json"),
        ([problem("return")], 2, "There is no data"),
        ([problem("return"), "--prices", "absent.csv"], 2, "absent.csv"),
        ([problem("beta"), *ISLAM], 2, "market series"),
        ([problem("return"), "--sample", "--risk-free-rate", "3"], 2, "0.03 for 3%"),
        ([problem("return", max_weight=0.02), "--sample"], 3, "add up to only 36%"),
    ],
)
def test_errors_are_one_sentence_and_an_exit_code(run, words, code, message):
    found, out, error = run("solve", *words)
    assert (found, out) == (code, "")
    assert message in error and error.count("\n") == 1


def test_help_imports_no_solver():
    command = [sys.executable, "-X", "importtime", "-m", "fuzzyport_core", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=True)
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "fuzzyport_core.cli" in imported
    assert not imported & {"cvxpy", "scipy", "numpy", "pandas", "streamlit"}


def test_the_dashboard_is_local_unless_told_otherwise(run, monkeypatch):
    monkeypatch.setattr("runpy.run_module", lambda *_, **__: None)
    monkeypatch.setattr("socket.create_server", lambda *_, **__: io.StringIO())
    monkeypatch.setattr("sys.argv", [])
    assert run()[2] == "" and "--server.address=127.0.0.1" in sys.argv
    assert not any("key" in argument for argument in sys.argv)


@pytest.mark.parametrize(
    ("address", "named", "more"),
    [
        ("127.0.0.1", "", set()),
        ("127.0.0.2", "", {"127.0.0.2"}),
        ("192.0.2.7", "", {"192.0.2.7"}),
        ("127.0.0.1", "a.example, b.example", {"a.example", "b.example"}),
        ("0.0.0.0", "a.example", {"a.example"}),
    ],
)
def test_the_dashboard_answers_only_to_its_own_names(monkeypatch, address, named, more):
    monkeypatch.setenv("STREAMLIT_SERVER_ALLOWED_HOSTS", named)
    options = [each.partition("=") for each in streamlit_arguments(None, address, browser=True)]
    hosts = {value for name, _, value in options if name == "--server.allowedHosts"}
    assert hosts == {"127.0.0.1", "localhost", "::1"} | more


@pytest.mark.slow
def test_the_readmes_commands_need_nothing_of_one_shell(command, monkeypatch):
    monkeypatch.chdir(ROOT)
    lines = re.findall(
        r"^\./run ((?:solve|backtest) .*)$", (ROOT / "README.md").read_text("utf-8"), re.M
    )
    assert len(lines) == 2
    for line in lines:
        assert re.fullmatch(r"[\w ./-]+", line) and command(*line.split())[0] == 0
