"""A short run of each stress, in a child process, so that a signal shows as a failure."""

import ast
import subprocess
import sys

import pytest

from tests.support import ROOT


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "count"), [("files", 500), ("problems", 80), ("households", 6)])
def test_only_a_result_or_a_clear_error_comes_of_any_input(kind, count):
    words = [sys.executable, "-m", "tests.stress", kind, "--count", str(count)]
    done = subprocess.run(words, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr[-2000:]
    tally = ast.literal_eval(done.stdout.splitlines()[-1])
    assert tally["results"] > count / 5 and (kind == "households" or tally["InputError"])
