"""Notes are facts, and a page never gives advice that is meant for a program."""

import importlib
import inspect
import itertools
import json
import pickle
import pkgutil
import re
import types
import typing
from collections.abc import Iterable

import numpy as np
import pandas as pd
import pytest

import fuzzyport_core.notes
from fuzzyport_core import InputError, Problem, Session, solve
from fuzzyport_core.notes import (
    Note,
    Severity,
    as_note,
    for_page,
    gravest_first,
    market_data,
    solver,
)
from fuzzyport_core.notes.note import KINDS
from fuzzyport_core.session.storage import stored_notes
from fuzzyport_core.sources.read import File, read_file
from tests.support import problem, random_universe

for module in pkgutil.iter_modules(fuzzyport_core.notes.__path__):
    importlib.import_module(f"fuzzyport_core.notes.{module.name}")

FOR_PROGRAMS = re.compile(
    r"(?i)fraction(?!al share)|python|json|\bkeys?\b|[{}]|\b[a-z]+_[a-z]+\b|--[a-z]|\w=\w"
    r"|\b0\.\d+ for \d|write \d+\.\d|\baspiration\b|\bsense\b"
)
#: These speak of what is in a user's file, where figures may well be fractions.
ABOUT_A_FILE = {"covariance_scale", "mixed_units", "read_as_percent"}
SAMPLES = {str: ["Word"], object: ["Word"], float: [0.85, 1.5], int: [3], bool: [False, True]}
SAMPLES |= {Note: [as_note("It failed.")], type(None): [None]}
OWN_SAMPLES = {"end": ["ge", "gt", "le", "lt"], "column": ["max_weight"], "gaps": [[("A", 2)]]}


def samples(kind):
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):
        return [each for part in parts for each in samples(part)]
    if origin is typing.Literal:
        return list(parts)
    if origin is not None and issubclass(origin, Iterable):
        return [tuple(samples(parts[0]))]
    return SAMPLES[kind]


def worded(code):
    """The kind's notes, for every mix of sample values."""
    choices = []
    for name, parameter in inspect.signature(KINDS[code]).parameters.items():
        own = KINDS[code].__module__.endswith("refusals") or name == "gaps"
        choices.append((own and OWN_SAMPLES.get(name)) or samples(parameter.annotation))
    return [KINDS[code](*values) for values in itertools.product(*choices)]


def test_no_note_gives_a_page_the_advice_for_a_program():
    notes = [note for code in KINDS.keys() - ABOUT_A_FILE for note in worded(code)]
    assert [for_page(note) for note in notes if FOR_PROGRAMS.search(for_page(note))] == []
    assert len({note.code for note in notes if FOR_PROGRAMS.search(str(note))}) > 15


def test_every_note_crosses_to_a_worker_and_into_a_file():
    for note in (note for code in KINDS for note in worded(code)):
        assert pickle.loads(pickle.dumps(note)) == note
        assert Note.from_dict(json.loads(json.dumps(note.to_dict()))) == note
        assert for_page(note).startswith(note.finding)


def test_values_are_plain_data():
    note = market_data.constant_series(pd.Index(["A", "B"]))
    assert note.values == {"assets": ("A", "B")}
    assert note == market_data.constant_series(name for name in "AB")
    assert type(market_data.covariance_scale(np.float64(9)).values["ratio"]) is float


def test_a_solution_words_its_facts_for_each_reader():
    asked = problem({"criterion": "return", "aspiration": 18, "limit": 1.5}, "volatility")
    solution = solve(random_universe(), asked)
    assert solution.notes == tuple(map(str, solution.facts))
    assert gravest_first(solution.facts)[0].is_a(solver.limit_missed)
    typed = [note for note in solution.facts if note.is_a(solver.level_beyond_assets)][-1]
    assert str(typed).endswith("write 0.015.") and "0.015" not in for_page(typed)


@pytest.mark.parametrize(
    ("given", "program", "page"),
    [
        (
            {"constraints": {"max_weight": 1.5}},
            "In constraints max_weight: The value should be less than or equal to 1, not 1.5.",
            "The value should be less than or equal to 100%.",
        ),
        (
            {"tax": {"rate": 15}},
            "In tax rate: A rate of 15 cannot be. Give a fraction: 0.15 for 15%.",
            "A rate of 1500% cannot be. Give one from 0% to 100%.",
        ),
        (
            {"forecast": {"risk_aversion": 200}},
            "In forecast risk_aversion: The value should be less than or equal to 100, not 200.",
            "The value should be less than or equal to 100.",
        ),
    ],
)
def test_an_error_has_both_wordings_even_from_a_worker(given, program, page):
    with pytest.raises(InputError) as caught:
        Problem.from_dict({"goals": [{"criterion": "return"}], **given})
    error = pickle.loads(pickle.dumps(caught.value))
    assert (str(error), for_page(error)) == (program, page)


def test_a_doubt_names_its_flag_to_a_program_alone():
    with pytest.raises(InputError, match="--date-order") as caught:
        read_file(File("KO.csv", b"Date,A\n01/02/2024,5\n01/03/2024,6\n01/04/2024,7\n"))
    assert for_page(caught.value).endswith("is unclear.")


def test_a_session_keeps_its_facts():
    asked = problem({"criterion": "return", "aspiration": 18, "limit": 1.5}, "volatility")
    session = Session.start(asked, sample=True, resample="monthly")
    facts = session.setup.solution.facts
    assert Session.from_json(session.to_json()).setup.solution.facts == facts
    assert Severity.GRAVE in {note.severity for note in facts}


def test_the_sentences_of_older_sessions_become_notes():
    known = market_data.constant_series(["A"])
    old = [
        "The limit of 150.0% on return is missed. Lower it to 40.0%.",
        "A level of 1.5 for return means 150.0%, far beyond any asset. For 1.5%, write 0.015.",
        str(known),
    ]
    missed, typed, same = stored_notes.unpacked(old, [known])
    assert list(map(str, (missed, typed, same))) == old and same == known
    assert missed.is_a(solver.limit_missed) and missed.severity == Severity.GRAVE
    assert missed.finding == "The limit of 150.0% on return is missed."
    assert for_page(typed).endswith("far beyond any asset.")
